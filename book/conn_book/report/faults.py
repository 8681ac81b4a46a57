"""What is wrong with each channel in each segment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from conn_lib.errors import InputError
from conn_lib.signals.segments import Segments
from conn_lib.typedefs import Array

KEPT = "kept"
#: Why a segment is left out; it is counted under the first that applies.
FAULTS = ("gap", "BAD annotation", "flat span", "artefact", "overlap")
#: A signal that does not change for this long is flat, in s.
FLAT_SECONDS = 0.1
MAINS = (50, 60)
_BATCH_VALUES = 2**19


@dataclass(frozen=True)
class Survey:
    """The arrays are (channel, place), but `typical`, which is (channel,)."""

    places: Segments
    missing: Array
    flat: Array
    #: The range without drift and hum, in multiples of its median `typical`.
    ranges: Array
    typical: Array

    def fault_of(self, row: int) -> str:
        """Why a whole channel is of no use; "" if it is of use."""
        counted = _unmarked(self.places)
        missing, flat = self.missing[row, counted], self.flat[row, counted]
        if np.mean(missing | flat) <= 0.5:
            return ""
        fault = "missing" if missing.sum() > flat.sum() else "flat"
        return f"{fault} in most segments"

    def status(self, rows: Sequence[int], reject: float) -> Array:
        """`KEPT` or the first fault of each place, judged by some channels."""
        if 0 < reject <= 1:
            raise InputError(
                f"reject is {reject:g}, which would drop at least half of "
                "each channel's segments. Give a factor above 1, or 0 to keep "
                "all."
            )
        faults = [
            self.places.at_seam | self.missing[rows].any(axis=0),
            self.places.in_bad_span,
            self.flat[rows].any(axis=0),
            (self.ranges[rows] > (reject or np.inf)).any(axis=0),
        ]
        return np.select(faults, FAULTS[: len(faults)], KEPT)


def batches(places: Segments, chosen: Array) -> Iterator[tuple[slice, Array]]:
    """Parts of `chosen`, each with a copy of its (place, channel, time)."""
    each = len(places.signals.ch_names) * places.n_samples
    size = max(1, _BATCH_VALUES // each)
    for first in range(0, len(chosen), size):
        part = slice(first, first + size)
        yield part, np.array(places.read(chosen[part]), float)


def survey(places: Segments) -> Survey:
    """Look at every channel in every place."""
    n, sfreq = places.n_samples, places.signals.sfreq
    shape = len(places.starts), len(places.signals.ch_names)
    missing, flat = np.zeros((2, *shape), bool)
    ranges = np.zeros(shape)
    width = min(n - 1, max(8, round(FLAT_SECONDS * sfreq)))
    # Drift and hum would hide an artefact.
    basis = steady_parts(n, sfreq, 1, MAINS if n >= 32 else ())
    for part, x in batches(places, np.arange(len(ranges))):
        missing[part] = ~np.isfinite(x).all(axis=-1)
        x[missing[part]] = 0
        steps = np.cumsum(np.diff(x, prepend=x[..., :1]) != 0, -1, np.int32)
        flat[part] = (steps[..., width:] == steps[..., :-width]).any(axis=-1)
        ranges[part] = np.ptp(without(basis, x), axis=-1)
    unfit = missing | flat | ~_unmarked(places)[:, np.newaxis]
    usable = (r[~out] for r, out in zip(ranges.T, unfit.T, strict=True))
    typical = np.array([np.median(r) if r.size else 0.0 for r in usable])
    ranges /= np.where(typical > 0, typical, 1)
    return Survey(places, missing.T, (flat & ~missing).T, ranges.T, typical)


def _unmarked(places: Segments) -> Array:
    """The places with no seam and no BAD span; all, if there are none."""
    marked = places.at_seam | places.in_bad_span
    return np.asarray(~marked | marked.all())


def steady_parts(
    n: int, sfreq: float, degree: int, mains: Sequence[int], swell: int = 0
) -> Array:
    """An orthonormal basis (time, part) of a polynomial and of mains hum.

    The hum's amplitude and phase may change as a polynomial of degree `swell`.
    """
    from scipy.linalg import orth

    ramp, times = np.linspace(-1, 1, n), np.arange(n) / sfreq
    columns = [ramp**power for power in range(degree + 1)]
    for hertz in (hertz for hertz in mains if hertz <= sfreq / 2):
        for wave in (np.cos, np.sin):
            hum = wave(2 * np.pi * hertz * times)
            columns += [hum * ramp**power for power in range(swell + 1)]
    return np.asarray(orth(np.transpose(columns), 1e-8))


def without(basis: Array, x: Array) -> Array:
    """Series, with time last, less their parts in an orthonormal basis."""
    rows = x.reshape(-1, x.shape[-1])
    return np.asarray(rows - rows @ basis @ basis.T).reshape(x.shape)
