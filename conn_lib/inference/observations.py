"""Coefficients held in memory, and measures of rearrangements of them."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np

from conn_lib import checks
from conn_lib.inference.engine import NullBlock
from conn_lib.measures.definition import Measure
from conn_lib.measures.estimation import drawn_on, estimate_block
from conn_lib.measures.matrices import lay_out
from conn_lib.spectra.bands import Bands
from conn_lib.spectra.coefficients import Coefficients, Transformed
from conn_lib.spectra.request import Request
from conn_lib.typedefs import Array

# Resamples are estimated together, in batches of about this many numbers.
_BATCH_SIZE = 2**17
# The chance that data without an evoked response are said to have one.
_EVOKED_LEVEL = 1e-4


class Observations:
    """All that one measure needs of some coefficients.

    Attributes
    ----------
    z : ndarray, shape (cell, channel, taper, observation)
        At all the frequencies on which the measure draws.
    keep : slice
        The cells that were asked for.
    value : ndarray, shape (cell asked for, pair)
        The measure in the data.
    """

    def __init__(
        self,
        row: Measure,
        coefficients: Coefficients,
        request: Request,
        limits: tuple[float | None, float | None],
        bands: Bands | None,
    ) -> None:
        self.row, self.coefficients = row, coefficients
        bins, self.layout = lay_out(
            [row], coefficients, request, limits, bands
        )
        self._wide, keep = drawn_on([row], bins)
        n_times, n = coefficients.n_times, coefficients.n_observations
        self.keep = slice(keep.start * n_times, keep.stop * n_times)
        n_cells = len(coefficients.freqs[self._wide]) * n_times
        checks.fits_in_memory(
            4 * coefficients.n_bytes(self._wide, n)
            + 256 * n_cells * len(self.layout.pairs),
            f"Resampling {len(coefficients.ch_names)} channels x {n_cells} "
            f"frequencies and times x {n} segments",
            "Narrow fmin and fmax, raise decim, or name fewer sources and "
            "targets, and check that time is on the last axis.",
        )
        self.z = self.held(coefficients)
        self.value = self._estimate(self.z)[self.keep]

    def held(self, coefficients: Coefficients) -> Array:
        """The like of `z`, from other coefficients."""
        return np.concatenate(list(coefficients.blocks(self._wide)), axis=-1)

    def estimates(
        self, draw: Callable[[], Array], n_resamples: int
    ) -> Iterator[NullBlock]:
        """Yield the measure of `draw()`, for all pairs.

        Resamples are laid end to end along the cells, unless the measure
        would then draw on its neighbour's bins.
        """
        n_cells, n_pairs = len(self.z), len(self.layout.pairs)
        size = _BATCH_SIZE // max(self.z.size, 2 * n_cells * n_pairs)
        size = 1 if self.row.bins_above else max(1, size)
        for first in range(0, n_resamples, size):
            drawn = [draw() for _ in range(min(size, n_resamples - first))]
            z = np.concatenate(drawn) if len(drawn) > 1 else drawn[0]
            values = self._estimate(z).reshape(-1, n_cells, n_pairs)
            yield NullBlock(
                np.moveaxis(values[:, self.keep], 0, -1),
                slice(None),
                slice(first, first + len(drawn)),
            )

    def shuffled(self, rng: np.random.Generator) -> Array:
        """`z` with each channel's observations in an order of its own."""
        n_cells, n_channels, n_tapers, n = self.z.shape
        order = rng.permuted(np.tile(np.arange(n), (n_channels, 1)), axis=1)
        rows = n * np.arange(n_channels * n_tapers).reshape(n_channels, -1, 1)
        return self.z.reshape(n_cells, -1).take(rows + order[:, None], axis=1)

    def bootstrapped(self, rng: np.random.Generator) -> Array:
        """`z` with observations drawn with replacement, channels together."""
        n = self.z.shape[-1]
        return np.asarray(self.z.take(rng.integers(n, size=n), axis=-1))

    def warn_if_evoked(self) -> None:
        """Say so if Epochs around events plainly share a response to them."""
        from scipy.special import stdtr

        if not isinstance(self.coefficients, Transformed):
            return
        segments = self.coefficients.segments
        codes = segments.signals.conditions
        if codes is None or (segments.signals.tmin == 0 and not np.ptp(codes)):
            return
        kinds = np.c_[codes[segments.epochs], segments.starts][segments.keep]
        group = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
        for members in (
            group == g for g in np.flatnonzero(np.bincount(group) > 3)
        ):
            z, n = self.z[..., members], members.sum()
            spread = z.std(axis=-1, ddof=1)
            t = abs(z.mean(axis=-1)) / np.where(spread > 0, spread, np.inf)
            tests = 2 * t.size * (group.max() + 1)
            if tests * stdtr(n - 1, -t.max() * np.sqrt(n)) < _EVOKED_LEVEL:
                warnings.warn(
                    "These epochs hold an evoked response, which makes "
                    "unconnected channels look coupled. To test what is left, "
                    "pass conn_lib.signals.remove_evoked(epochs).",
                    RuntimeWarning,
                    stacklevel=4,
                )
                return

    def _estimate(self, z: Array) -> Array:
        rounding = self.coefficients.rounding_power
        return estimate_block([self.row], z, self.layout.pairs, rounding)[0]
