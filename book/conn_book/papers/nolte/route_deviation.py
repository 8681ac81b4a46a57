"""Section 2.5: how far the Fourier route is from the Hilbert route."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.fft import fft, ifft
from scipy.signal import get_window, hilbert

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.typedefs import Array

_WINDOWS = ("hann", "hamming", "blackman", "boxcar")


def route_deviation(
    window: str = "hann",
    *,
    sfreq: int = 100,
    seconds: int = 60,
    n_repeats: int = 10,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """The deviation Δ of Eq. 30 for periodic white noise.

    The window lasts 1 s between its end points and visits every sample. The
    frequencies are the multiples of 0.5 Hz between 0 Hz and the Nyquist
    frequency; at those two the coefficients are real and Δ is 0 / 0.

    Returns
    -------
    pandas.DataFrame
        For each ``repeat`` and ``freq``, the measured ``deviation``, and the
        value ``expected`` from the window's spectrum alone.
    """
    checks.known_name("window", window, _WINDOWS)
    sfreq = checks.whole("sfreq", sfreq, 4)
    n_times = sfreq * checks.whole("seconds", seconds, 2)
    return run_study(
        partial(_one_noise, sfreq, n_times),
        [{"window": window}],
        n_repeats=n_repeats,
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def wavelet_gain(
    taper: Array, freq: float, sfreq: float, n_times: int
) -> Array:
    """W(ν - freq) on the axis of ``fft``: Eq. 25. `taper` has odd length."""
    lags = np.arange(len(taper)) - len(taper) // 2
    wavelet = np.zeros(n_times, complex)
    wavelet[lags] = taper * np.exp(2j * np.pi * freq * lags / sfreq)
    return np.asarray(fft(wavelet).real)


def deviation(y: Array) -> float:
    """Eq. 30: how far Im y is from the Hilbert transform of Re y."""
    missed = y.imag - hilbert(y.real).imag
    return float(np.linalg.norm(missed) / np.linalg.norm(y.imag))


def expected_deviation(gain: Array) -> float:
    """Eq. 30 with both squared norms replaced by their white-noise means."""
    positive = np.arange(1, (len(gain) + 1) // 2)
    wanted, mirror = gain[positive], gain[-positive]
    return float(2 * np.linalg.norm(mirror) / np.linalg.norm(wanted - mirror))


def _one_noise(
    sfreq: int, n_times: int, window: str, rng: np.random.Generator
) -> list[dict[str, float]]:
    taper = get_window(window, 2 * (sfreq // 2) + 1, fftbins=False)
    spectrum = fft(rng.standard_normal(n_times))
    rows = []
    for freq in np.arange(1, sfreq) / 2:
        gain = wavelet_gain(taper, freq, sfreq, n_times)
        rows.append(
            {
                "freq": freq,
                "deviation": deviation(ifft(gain * spectrum)),
                "expected": expected_deviation(gain),
            }
        )
    return rows
