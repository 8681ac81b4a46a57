"""Morlet wavelets: coefficients at each time and frequency of an epoch."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import fft, mne
from conn_lib.signals.segments import Segments
from conn_lib.spectra.coefficients import Transform, Transformed
from conn_lib.typedefs import Array


class Morlet(Transform):
    """Convolve each epoch with wavelets, which adds the dimension ``time``.

    The wavelets are MNE's, as in mne-connectivity's ``cwt_morlet`` mode. Each
    is a complex wave under a Gaussian of the standard deviation
    ``n_cycles / (2 π freq)`` seconds, and reaches five of those to each side.
    The coordinate ``edge`` of a result marks the times from which it reaches
    past an end of the epoch. Times are those of the Epochs; an array starts
    at 0.

    Parameters
    ----------
    freqs : array_like
        Rising frequencies in Hz, above 0 and below half the sampling rate.
    n_cycles : float or array_like
        For all frequencies, or for each. More cycles resolve frequency
        better, and time worse.
    decim : int
        Keep only every `decim`-th time.

    Examples
    --------
    >>> import conn_lib as cl
    >>> data = np.random.default_rng(0).standard_normal((20, 2, 500))
    >>> wavelets = cl.Morlet([10, 20], n_cycles=5, decim=10)
    >>> cl.connectivity(data, "pli", sfreq=250, transform=wavelets).pli.shape
    (2, 2, 2, 50)
    """

    def __init__(
        self, freqs: ArrayLike, n_cycles: ArrayLike = 7, decim: int = 1
    ) -> None:
        self.freqs = _positive("freqs", freqs)
        if (np.diff(self.freqs) <= 0).any():
            raise InputError(
                f"freqs is {self.freqs.tolist()}. Give each frequency once, "
                "in rising order."
            )
        cycles = _positive("n_cycles", n_cycles)
        if len(cycles) not in (1, len(self.freqs)):
            raise InputError(
                f"n_cycles has {len(cycles)} values for {len(self.freqs)} "
                "frequencies. Give one value, or one for each."
            )
        self.n_cycles = cycles * np.ones_like(self.freqs)
        self.decim = checks.whole("decim", decim, 1)

    def __repr__(self) -> str:
        freqs, cycles = self.freqs.tolist(), self.n_cycles.tolist()
        return f"Morlet({freqs}, n_cycles={cycles}, decim={self.decim})"

    def __call__(self, segments: Segments) -> Transformed:
        return _WaveletCoefficients(segments, self)


class _WaveletCoefficients(Transformed):
    def __init__(self, segments: Segments, options: Morlet) -> None:
        settings = {"n_cycles": options.n_cycles, "decim": options.decim}
        super().__init__(segments, 2.0, {"transform": "morlet"} | settings)
        signals, n = segments.signals, segments.n_samples
        self.freqs, self._decim = options.freqs, options.decim
        if self.freqs[-1] >= signals.sfreq / 2:
            raise InputError(
                f"freqs goes up to {self.freqs[-1]:g} Hz. Keep it below half "
                f"the sampling rate, {signals.sfreq / 2:g} Hz."
            )
        seconds = 5 * options.n_cycles / (np.pi * self.freqs)
        if seconds.max() > (n + 1) / signals.sfreq:
            raise InputError(
                f"The wavelet at {self.freqs[seconds.argmax()]:g} Hz is "
                f"{seconds.max():.3g} s long, and an epoch or segment only "
                f"{n / signals.sfreq:g} s. Lower n_cycles, raise the lowest "
                "of freqs, or give longer epochs or a longer `segment`."
            )
        self._wavelets = mne.time_frequency.morlet(
            signals.sfreq, self.freqs, options.n_cycles, zero_mean=True
        )
        kept = np.arange(0, n, self._decim)
        # The segments of a longer stretch share only the time within them.
        start = 0.0 if segments.starts.any() else signals.tmin
        self.times = start + kept / signals.sfreq
        reach = np.array([[len(w) // 2] for w in self._wavelets])
        self.edge = (kept < reach) | (kept >= n - reach)

    def transform(self, samples: Array, bins: slice) -> Iterator[Array]:
        wavelets, n = self._wavelets[bins], samples.shape[-1]
        size = fft.next_fast_len(n + max(map(len, wavelets)) // 2, real=True)
        spectrum = fft.fft(samples * self.scale[:, np.newaxis], size)
        cells = []
        for wavelet in wavelets:
            product = spectrum * fft.fft(wavelet, size)
            full = fft.ifft(product, overwrite_x=True)
            reach = len(wavelet) // 2
            cells.append(full[..., reach : reach + n : self._decim])
        yield np.concatenate(cells, axis=-1) if len(cells) > 1 else cells[0]


def _positive(name: str, values: ArrayLike) -> Array:
    array = np.atleast_1d(checks.numeric_array(name, values))
    if array.ndim > 1 or not array.size:
        raise InputError(f"{name} must be a list of numbers; got {values!r}.")
    return np.array([checks.positive(name, x) for x in array.tolist()])
