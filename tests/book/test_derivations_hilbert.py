"""The algebra of the chapter `hilbert_versus_fourier`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import conn_lib as cl
from conn_book.papers.nolte.route_deviation import (
    deviation,
    expected_deviation,
    wavelet_gain,
)
from conn_lib.spectra import hilbert_coefficients

SFREQ, N = 40, 401
LAGS = np.arange(-20, 21)
WINDOW = np.hanning(41)
FREQS = np.fft.fftfreq(N, 1 / SFREQ)


def convolve(taps, series):
    return series[(np.arange(N)[:, np.newaxis] - LAGS) % N] @ taps


def wavelet(freq):
    return WINDOW * np.exp(2j * np.pi * freq * LAGS / SFREQ)


def hann_gain(u):
    return np.sinc(u) + (np.sinc(u - 1) + np.sinc(u + 1)) / 2


@given(freq=st.floats(0.5, 19.5), seed=st.integers(0, 100))
def test_the_routes_differ_by_the_negative_frequencies(freq, seed):
    series = np.random.default_rng(seed).standard_normal(N)
    series -= series.mean()
    y = convolve(wavelet(freq), series)
    z = signal.hilbert(convolve(wavelet(freq).real, series))
    gain = np.cos(2 * np.pi * np.outer(FREQS - freq, LAGS) / SFREQ) @ WINDOW
    negative = np.fft.ifft((FREQS < 0) * gain * np.fft.fft(series))
    np.testing.assert_allclose(y - z, 2j * negative.imag, atol=1e-10)
    ratio = np.linalg.norm(negative.imag) / np.linalg.norm(y.imag)
    assert deviation(y) == pytest.approx(2 * ratio)


@given(freq=st.floats(0.5, 19.5))
def test_the_expected_deviation_is_exact_for_a_flat_spectrum(freq):
    impulse = np.eye(N)[0]
    assert deviation(convolve(wavelet(freq), impulse)) == pytest.approx(
        expected_deviation(wavelet_gain(WINDOW, freq, SFREQ, N))
    )


def test_eq_24_as_printed_passes_the_negative_frequencies():
    response = np.fft.fft(convolve(wavelet(10).conj(), np.eye(N)[0]))
    assert FREQS[abs(response).argmax()] == pytest.approx(-10, abs=0.1)


@pytest.mark.parametrize("cycles", [6, 10, 20])
def test_the_deviation_falls_as_a_power_of_the_cycles(cycles):
    gain = wavelet_gain(np.hanning(501), cycles, 500, 20_000)
    stated = 2 / (np.pi * np.sqrt(15) * cycles**2.5)
    assert expected_deviation(gain) == pytest.approx(stated, rel=0.03)


@given(rate=st.floats(0.1, 4))
def test_a_modulation_is_scaled_by_the_gain(rate):
    def envelope(time, depth):
        return 1 + depth * np.cos(2 * np.pi * rate * time)

    time = np.arange(1000) / 200
    wave = envelope(time, 0.5) * np.cos(2 * np.pi * 30 * time)
    z = hilbert_coefficients([wave], (30, 30), sfreq=200, segment=1.005)
    stated = envelope(z.time, 0.5 * hann_gain(rate))
    np.testing.assert_allclose(abs(z[0, 0]), stated, atol=1e-3)


def test_dense_observations_are_worth_duration_times_bandwidth():
    noise = np.random.default_rng(0).standard_normal((60, 61 * SFREQ))
    z = hilbert_coefficients(noise, (10, 10), sfreq=SFREQ, segment=1.025)
    gain = hann_gain(np.arange(-800, 800) / 100)
    stated = 60 * np.sum(gain**2) ** 2 / np.sum(gain**4) / 100
    worth = 1 / float((cl.connectivity(z, "coh").coh ** 2).mean())
    assert worth == pytest.approx(stated, rel=4 / np.sqrt(60 * 59 / 2))
