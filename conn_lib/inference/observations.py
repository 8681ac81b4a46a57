"""Coefficients held in memory, and measures of rearrangements of them."""

from collections.abc import Callable, Iterator

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures.definition import WHOLE_AXIS, Measure
from conn_lib.measures.pair_matrices import estimate_matrices
from conn_lib.measures.table import MEASURES
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import Signals
from conn_lib.spectra.fourier import Fourier, frequency_bins
from conn_lib.typedefs import Array

# Resamples are estimated together, in batches of about this many numbers.
_BATCH_SIZE = 2**17


class Observations:
    """All that one measure needs of the data, for the frequencies `bins`.

    Attributes
    ----------
    wide : slice
        The bins on which the measure draws.
    keep : slice
        The place of `bins` among them.
    z : ndarray, shape (wide freq, channel, observation)
    value : ndarray, shape (freq, source, target)
        The measure in the data.
    """

    def __init__(self, row: Measure, fourier: Fourier, bins: slice) -> None:
        self.row, self.fourier = row, fourier
        low = 0 if row.reach == WHOLE_AXIS else bins.start
        self.wide = slice(low, bins.stop + row.reach)
        self.keep = slice(bins.start - low, bins.stop - low)
        self.freqs = fourier.freqs[bins]
        n_freqs, n_channels = len(fourier.freqs[self.wide]), len(fourier.scale)
        count = fourier.segments.count
        checks.fits_in_memory(
            16 * n_freqs * n_channels * (4 * count + 8 * n_channels),
            f"Resampling {n_channels} channels x {n_freqs} frequencies x "
            f"{count} segments",
            "Narrow fmin and fmax, or use fewer channels, and check that "
            "time is on the last axis.",
        )
        self.z = self.coefficients(fourier)
        self.value = self._estimate(self.z)[self.keep]

    def coefficients(self, fourier: Fourier) -> Array:
        """The like of `z` from other signals."""
        return np.concatenate(list(fourier.blocks(self.wide)), axis=-1)

    def estimates(
        self, draw: Callable[[], Array], n_resamples: int
    ) -> Iterator[Array]:
        """Yield the measure of `draw()`, as (freq, source, target, resample).

        Resamples are laid end to end along frequency, unless the measure
        would then draw on its neighbour's bins.
        """
        n_freqs, n_channels, n = self.z.shape
        size = _BATCH_SIZE // (n_freqs * n_channels * max(n, n_channels))
        size = 1 if self.row.reach else max(1, size)
        for first in range(0, n_resamples, size):
            drawn = [draw() for _ in range(min(size, n_resamples - first))]
            z = np.concatenate(drawn) if len(drawn) > 1 else drawn[0]
            values = self._estimate(z).reshape(-1, n_freqs, *[n_channels] * 2)
            yield np.moveaxis(values[:, self.keep], 0, -1)

    def shuffled(self, rng: np.random.Generator) -> Array:
        """`z` with each channel's observations in an order of its own."""
        n_freqs, n_channels, n = self.z.shape
        places = np.arange(n_channels * n).reshape(n_channels, n)
        return self.z.reshape(n_freqs, -1).take(
            rng.permuted(places, axis=1), axis=1
        )

    def bootstrapped(self, rng: np.random.Generator) -> Array:
        """`z` with observations drawn with replacement, channels together."""
        n = self.z.shape[-1]
        return np.asarray(self.z.take(rng.integers(n, size=n), axis=-1))

    def _estimate(self, z: Array) -> Array:
        values = estimate_matrices(
            [self.row],
            lambda: [z],
            len(z),
            z.shape[1],
            self.fourier.rounding_power,
        )
        return np.moveaxis(values[self.row.name], -1, 0)


def observe(
    measure: str,
    signals: Signals,
    segment: float | None,
    overlap: float,
    window: str,
    limits: tuple[float | None, float | None],
) -> Observations:
    """Cut, transform and estimate, as :func:`conn_lib.connectivity` does."""
    if len(signals.ch_names) < 2:
        raise InputError(
            f"A pair needs at least two channels; got {signals.ch_names}. "
            "Check that channels are on the last axis but one."
        )
    fourier = Fourier(Segments(signals, segment, overlap), window)
    bins = frequency_bins(fourier.freqs, *limits)
    fourier.segments.warn_if_flat()
    return Observations(MEASURES[measure], fourier, bins)


def no_overlap(overlap: float | None, what: str, otherwise: str = "") -> float:
    """Return 0, and refuse any other overlap that was asked for."""
    if overlap is not None and checks.real("overlap", overlap, 0, 1) > 0:
        raise InputError(
            f"overlap is {overlap!r}, but {what} needs independent "
            "observations, and overlapping segments are not. Leave overlap "
            f"out{otherwise}."
        )
    return 0.0
