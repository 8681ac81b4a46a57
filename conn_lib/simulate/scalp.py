"""Simple imitations of scalp EEG, at rest and around a stimulus."""

import numpy as np

from conn_lib.typedefs import Array

# Where three alpha sources sit (metres, head coordinates), and how late
# each one repeats the rhythm that they share (seconds).
_ALPHA_POSITIONS = [(-0.03, -0.06, 0.06), (0.03, -0.06, 0.06), (0, 0, 0.11)]
_ALPHA_DELAYS = (0.0, 0.008, 0.022)

# The two waves of the evoked response: position, and then peak (volts),
# latency and width (seconds).
_WAVES = [
    ((0, -0.08, 0.05), -1e-5, 0.17, 0.025),
    ((0, -0.02, 0.12), 2e-5, 0.38, 0.07),
]


def resting_scalp(
    positions: Array,
    sfreq: float,
    n_times: int,
    alpha: float,
    rng: np.random.Generator,
) -> Array:
    """Simulate (channel, time) volts at electrodes of (channel, 3) positions.

    Three lagged 10 Hz sources of relative strength `alpha`, and one 1/f
    source under each electrode, spread with a Gaussian profile of distance.
    That gives the look of volume conduction; it is no head model.
    The result is stationary and Gaussian.
    """
    freqs = np.fft.rfftfreq(n_times, 1 / sfreq)

    def noise(count: int, amplitude: Array) -> Array:
        white = np.fft.rfft(rng.standard_normal((count, n_times)))
        return np.asarray(white * amplitude / np.sqrt(np.mean(amplitude**2)))

    peak = 1 / np.sqrt(1 + ((freqs - 10) / 0.6) ** 4)
    delays = np.exp(-2j * np.pi * np.outer(_ALPHA_DELAYS, freqs))
    rhythm = alpha * (noise(1, peak) * delays + 0.7 * noise(3, peak))
    count = len(positions)
    background = noise(count, 1 / np.sqrt(1 + freqs**1.5))
    spectra = _spread(positions, np.array(_ALPHA_POSITIONS)) @ rhythm
    spectra += _spread(positions, positions) @ background
    spectra += 0.1 * noise(count, np.ones_like(freqs))
    return 1e-5 * np.fft.irfft(spectra, n_times)


def evoked_scalp(
    positions: Array, sfreq: float, n_times: int, onsets: Array
) -> Array:
    """The same evoked response after each onset, as (channel, time) volts.

    It has an occipital trough at 170 ms and a parietal peak at 380 ms.
    """
    places, peaks, latencies, widths = map(np.array, zip(*_WAVES, strict=True))
    since = (np.arange(n_times) / sfreq - onsets[:, None])[..., None]
    waves = peaks * np.exp(-0.5 * ((since - latencies) / widths) ** 2)
    return np.asarray(_spread(positions, places) @ waves.sum(axis=0).T)


def _spread(positions: Array, sources: Array) -> Array:
    distance = np.linalg.norm(positions[:, None] - sources, axis=-1)
    return np.asarray(np.exp(-0.5 * (distance / 0.05) ** 2))
