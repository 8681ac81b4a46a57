"""Windowed Fourier coefficients of segments, in blocks of bounded size."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals
from conn_lib.threads import for_each
from conn_lib.typedefs import Array

if TYPE_CHECKING:
    import xarray as xr

BLOCK_BYTES = 2**27

_WINDOWS: dict[str, Callable[[int], Array]] = {
    "hann": np.hanning,
    "hamming": np.hamming,
    "blackman": np.blackman,
    "bartlett": np.bartlett,
    "boxcar": np.ones,
}


def unit_scale(peak: Array) -> Array:
    """The power of two that brings a magnitude to between 1/2 and 1.

    Multiplying by it changes no digit, and keeps fourth powers of data in
    any unit far from overflow and underflow.
    """
    return np.asarray(np.ldexp(1.0, -np.clip(np.frexp(peak)[1], -1000, 1000)))


def frequency_bins(
    freqs: Array, fmin: float | None, fmax: float | None
) -> slice:
    """The bins of a regular axis from `fmin` to `fmax`, both included."""
    low, high = 0.0, math.inf
    if fmin is not None:
        low = checks.real("fmin", fmin, 0)
    if fmax is not None and fmax != math.inf:
        high = checks.real("fmax", fmax, 0)
    step = freqs[1] - freqs[0]
    slack = 1e-9 * step
    inside = np.flatnonzero((freqs >= low - slack) & (freqs <= high + slack))
    if not inside.size:
        raise InputError(
            f"No frequency lies from fmin={fmin!r} to fmax={fmax!r}: the "
            f"axis runs from 0 to {freqs[-1]:g} Hz in steps of {step:g} Hz. "
            "Widen the band, or lengthen `segment` for finer steps."
        )
    return slice(int(inside[0]), int(inside[-1]) + 1)


class Fourier:
    """The transform of some segments, computed block by block on demand.

    Each channel is multiplied by its entry of `scale`; no measure notices.
    """

    def __init__(self, segments: Segments, window: str) -> None:
        self.segments = segments
        self.window = checks.known_name("window", window, _WINDOWS)
        n = segments.n_samples
        self.taper = _WINDOWS[window](n)
        self.freqs = np.arange(n // 2 + 1) * segments.signals.sfreq / n
        self.scale = unit_scale(segments.peak)

    @property
    def rounding_power(self) -> float:
        """Power that rounding of the samples can add to a scaled channel."""
        error = 4 * self.segments.signals.precision
        return float(error**2 * np.sum(self.taper**2))

    @property
    def attrs(self) -> dict[str, Any]:
        """The settings, in types that netCDF can store."""
        segments, signals = self.segments, self.segments.signals
        return {
            "sfreq": signals.sfreq,
            "segment": segments.n_samples / signals.sfreq,
            "overlap": segments.overlap,
            "window": self.window,
            "n_observations": segments.count,
            "n_dropped": segments.n_dropped,
            "channels_left_out": ", ".join(signals.left_out),
        }

    def blocks(self, bins: slice) -> Iterator[Array]:
        """Yield coefficients as (freq, channel, observation) blocks."""
        count = self.segments.count
        n_bytes = 16 * len(self.freqs[bins]) * len(self.scale)
        size = max(1, BLOCK_BYTES // n_bytes)
        for first in range(0, count, size):
            yield self._block(bins, first, min(first + size, count))

    def _block(self, bins: slice, first: int, stop: int) -> Array:
        from scipy.fft import rfft

        taper = self.scale[:, np.newaxis] * self.taper
        # With channels last, each segment is written in long runs.
        shape = len(self.freqs[bins]), stop - first, len(self.scale)
        block = np.empty(shape, complex)

        def fill(part: slice) -> None:
            samples = np.asarray(self.segments.samples(part), float, order="C")
            batch = samples - samples.mean(axis=-1, keepdims=True)
            batch *= taper
            # What demeaning leaves of a constant is rounding, not signal.
            batch[self.segments.constant[part]] = 0
            spectra = rfft(batch)[..., bins].transpose(2, 0, 1)
            block[:, part.start - first : part.stop - first] = spectra

        for_each(fill, self.segments.parts(first, stop))
        return block.mT


def fourier_coefficients(
    data: Any,
    *,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    segment: float | None = None,
    overlap: float = 0.5,
    window: str = "hann",
    fmin: float | None = None,
    fmax: float | None = None,
) -> xr.DataArray:
    """Fourier coefficients of every segment: demean, window, transform.

    The arguments are those of :func:`conn_lib.connectivity`.

    Returns
    -------
    xarray.DataArray
        Complex, with dimensions (channel, freq, observation), in the units
        of the data and with no normalisation, as from ``numpy.fft.rfft``.
    """
    import xarray as xr

    segments = Segments(as_signals(data, sfreq, ch_names), segment, overlap)
    fourier = Fourier(segments, window)
    bins = frequency_bins(fourier.freqs, fmin, fmax)
    freqs, names = fourier.freqs[bins], segments.signals.ch_names
    checks.fits_in_memory(
        2 * 16 * len(names) * len(freqs) * segments.count,
        f"Keeping {len(names)} channels x {len(freqs)} frequencies x "
        f"{segments.count} segments",
        "Narrow fmin and fmax, or reduce the overlap or the channels.",
    )
    segments.warn_if_flat()
    values = np.empty((len(freqs), len(names), segments.count), complex)
    np.concatenate(list(fourier.blocks(bins)), axis=-1, out=values)
    values /= fourier.scale[:, np.newaxis]
    return xr.DataArray(
        values.swapaxes(0, 1),
        dims=("channel", "freq", "observation"),
        coords={"channel": names, "freq": ("freq", freqs, {"units": "Hz"})},
        attrs=fourier.attrs,
    )
