"""From a recording to clean segments, counting all that is left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from conn_book.report.segmenting import (
    FEWEST_SEGMENTS,
    Grid,
    lay_grid,
)
from conn_book.report.selection import (
    choose_channels,
    find_channels,
    require_pair,
)
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.typedefs import Array

KEPT = "kept"
#: Why a segment is left out; it is counted under the first that applies.
FAULTS = ("gap", "BAD annotation", "flat span", "artefact")
#: A signal that does not change for this long is flat, in s.
FLAT_SECONDS = 0.1


@dataclass(frozen=True)
class Screened:
    """The segments that a report analyses."""

    contents: RecordingWithNotes
    grid: Grid
    #: (segment, channel, time), each segment less its mean.
    samples: Array
    names: list[str]
    left_out: dict[str, str]
    #: For each place of the grid, `KEPT` or one of `FAULTS`.
    status: Array
    #: (channel, place): the range, in multiples of the channel's median.
    ranges: Array
    #: The median range of each channel, before any new reference.
    typical: Array
    reference: list[str]
    evoked_removed: bool

    @property
    def sfreq(self) -> float:
        """The sampling rate in Hz."""
        return float(self.contents.recording.info["sfreq"])

    @property
    def seconds(self) -> float:
        """The length of a segment."""
        return self.grid.n_samples / self.sfreq

    @property
    def options(self) -> dict[str, Any]:
        """The arguments with which the library takes `samples`."""
        return {"sfreq": self.sfreq, "ch_names": self.names}

    def spread(self, count: int) -> Array:
        """At most `count` segments, spread evenly over the recording."""
        if count >= len(self.samples):
            return self.samples
        places = np.linspace(0, len(self.samples) - 1, count).round()
        return np.asarray(self.samples[places.astype(int)])

    def tally(self) -> pd.DataFrame:
        """The counts of the segments, by what became of them."""
        return tally(self.status, self.seconds)


def tally(status: Any, seconds: float) -> pd.DataFrame:
    """How many segments were kept, and how many lost to each fault."""
    kinds = (KEPT, *FAULTS)
    counts = np.array([np.sum(status == kind) for kind in kinds])
    return pd.DataFrame(
        {"Status": kinds, "Segments": counts, "Seconds": counts * seconds}
    )


def screen(
    contents: RecordingWithNotes,
    *,
    channels: Sequence[str] = (),
    exclude: Sequence[str] = (),
    segment: float = 0.0,
    reference: Sequence[str] = (),
    event: str = "",
    window: Sequence[float] = (),
    remove_evoked: bool = True,
    reject: float = 5.0,
) -> Screened:
    """Choose channels, cut segments, drop faulty ones, and re-reference.

    The arguments are the parameters of the chapter ``your_recording``. A
    segment is an artefact if, in any channel, its range without drift and
    mains hum exceeds `reject` times that channel's median; 0 keeps all.
    """
    if 0 < reject <= 1:
        raise InputError(
            f"reject is {reject:g}, which would drop at least half of each "
            "channel's segments. Give a factor above 1, or 0 to keep all."
        )
    recording = contents.recording
    chosen, left_out = choose_channels(contents, channels, exclude)
    require_pair(chosen, left_out)
    electrodes = _reference_channels(recording, chosen, reference)
    grid = lay_grid(recording, segment, event, window)
    broken, marked = grid.touched(recording)
    surveys = {}
    for name in dict.fromkeys([*chosen, *electrodes]):
        missing, flat, ranges = _survey(
            grid.cut(recording, name), recording.info["sfreq"]
        )
        if np.mean(missing | flat) <= 0.5:
            typical = np.median(ranges[~(missing | flat)])
            surveys[name] = missing, flat, ranges / (typical or 1), typical
        elif name in electrodes:
            raise InputError(
                f"The reference {name!r} is flat or missing in most segments. "
                "If it was the reference in recording, leave reference empty."
            )
        else:
            fault = "missing" if missing.sum() > flat.sum() else "flat"
            left_out[name] = f"{fault} in most segments"
    if len(electrodes) == 1 and electrodes[0] in chosen:
        left_out[electrodes[0]] = "the new reference"
    names = [name for name in chosen if name not in left_out]
    require_pair(names, left_out)
    missing, flat, ranges, _ = map(
        np.array, zip(*surveys.values(), strict=True)
    )
    large = (ranges > (reject or np.inf)).any(axis=0)
    faults = [broken | missing.any(axis=0), marked, flat.any(axis=0), large]
    status = np.select(faults, FAULTS, KEPT)
    keep = status == KEPT
    if keep.sum() < FEWEST_SEGMENTS:
        lost = (f"{f} {np.sum(status == f)}" for f in FAULTS if f in status)
        raise InputError(
            f"Only {keep.sum()} of {len(keep)} segments are usable, and a "
            f"report needs {FEWEST_SEGMENTS}. Left out: {', '.join(lost)}. "
            "Shorten segment, raise reject, or exclude faulty channels."
        )

    samples = _gathered(recording, grid, names, keep)
    if electrodes:
        new = _gathered(recording, grid, electrodes, keep)
        samples -= new.mean(axis=1, keepdims=True)
    elif reference:
        samples -= samples.mean(axis=1, keepdims=True)
    evoked = remove_evoked and grid.per_trial > 0
    if evoked:
        _subtract_evoked(samples, np.flatnonzero(keep) % grid.per_trial)
    return Screened(
        contents,
        grid,
        samples,
        names,
        left_out,
        status,
        np.array([surveys[name][2] for name in names]),
        np.array([surveys[name][3] for name in names]),
        electrodes or ["average"] * bool(reference),
        evoked,
    )


def _reference_channels(
    recording: Any, chosen: Sequence[str], reference: Sequence[str]
) -> list[str]:
    if reference and {"mag", "grad"} & set(
        recording.get_channel_types(list(chosen))
    ):
        raise InputError(
            f"reference is {', '.join(reference)}, but MEG has no reference. "
            "Leave it empty."
        )
    if [word.lower() for word in reference] != ["average"]:
        return find_channels("reference (or 'average')", reference, recording)
    if len(chosen) < 3:
        raise InputError(
            "The average reference makes two channels mirror images of each "
            "other. Leave reference empty, or analyse more channels."
        )
    return []


def _survey(x: Array, sfreq: float) -> tuple[Array, Array, Array]:
    """For each segment: is it incomplete, has it a flat span, its range."""
    missing = np.asarray(~np.isfinite(x).all(axis=1))
    x[missing] = 0
    n = x.shape[1]
    width = min(n - 1, max(8, round(FLAT_SECONDS * sfreq)))
    changes = np.cumsum(np.diff(x, prepend=x[:, :1]) != 0, axis=1)
    flat = (changes[:, width:] == changes[:, :-width]).any(axis=1)
    basis = _steady_parts(n, sfreq)
    x -= x @ basis @ basis.T
    return missing, flat & ~missing, np.ptp(x, axis=1)


def _steady_parts(n: int, sfreq: float) -> Array:
    """An orthonormal basis of offset, drift and hum, which hide artefacts."""
    times = np.arange(n) / sfreq
    columns = [np.ones(n), times]
    for mains in (50, 60):
        if mains < sfreq / 2 and n >= 32:
            angles = 2 * np.pi * mains * times
            columns += [np.cos(angles), np.sin(angles)]
    return np.linalg.qr(np.transpose(columns)).Q


def _gathered(
    recording: Any, grid: Grid, names: Sequence[str], keep: Array
) -> Array:
    shape = int(keep.sum()), len(names), grid.n_samples
    checks.fits_in_memory(
        10 * np.prod(shape, dtype=float),
        "Keeping the segments",
        "Analyse fewer channels, or a part of the recording with window.",
    )
    samples = np.empty(shape)
    for place, name in enumerate(names):
        x = grid.cut(recording, name)[keep]
        samples[:, place] = x - x.mean(axis=1, keepdims=True)
    return samples


def _subtract_evoked(samples: Array, place_in_trial: Array) -> None:
    for place in np.unique(place_in_trial):
        same = place_in_trial == place
        if same.sum() < FEWEST_SEGMENTS:
            raise InputError(
                f"Only {same.sum()} trial(s) are usable, too few to estimate "
                "an evoked response. Set remove_evoked to false."
            )
        samples[same] -= samples[same].mean(axis=0)
