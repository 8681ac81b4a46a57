"""Linear sources that hear each other late, and noise to bury them in.

Equation numbers are those of Sanchez Bornot et al. (2018).
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.directed import VarModel
from conn_lib.errors import InputError
from conn_lib.simulate.gaussian import circular_noise
from conn_lib.typedefs import Array, Seed

#: Each link is (source, target, strength, delay in seconds).
Links: TypeAlias = Iterable[Sequence[float]]

_OWN_PAST = (1.5, -0.75)
# Narrow-band noise repeats itself only after this many epoch lengths.
_PERIODS = 16


def checked_links(
    links: Links, n_sources: int, step: float
) -> list[tuple[int, int, float, int]]:
    """Links with their delays as whole numbers of steps, at least one."""
    try:
        rows = [(a, b, strength, delay) for a, b, strength, delay in links]
    except (TypeError, ValueError):
        raise InputError(
            "links must be a list of (source, target, strength, delay); got "
            f"{links!r}. For no coupling give []."
        ) from None
    return [
        (
            checks.whole("A link's source", source, 0, n_sources - 1),
            checks.whole("A link's target", target, 0, n_sources - 1),
            checks.real("A link's strength", strength),
            whole_steps("A link's delay", delay, step),
        )
        for source, target, strength, delay in rows
    ]


def whole_steps(name: str, seconds: float, step: float) -> int:
    """How many steps make a time; refuses one that falls between steps."""
    count = checks.positive(name, seconds) / step
    if abs(count - round(count)) > 1e-6 * count:
        raise InputError(
            f"{name} is {seconds:g} s, which is not a whole number of steps "
            f"of {step:g} s. Give it in seconds, as a multiple of the step."
        )
    return round(count)


def delayed_ar2_network(
    n_sources: int, links: Links, sfreq: float = 250.0
) -> VarModel:
    """Damped oscillators that drive each other after a delay (Eq. 22).

    Each source follows ``x[t] = 1.5 x[t-1] - 0.75 x[t-2]`` plus its inputs
    and white noise of unit variance. Alone, it peaks at 0.08 `sfreq`.

    Parameters
    ----------
    n_sources : int
        Number of oscillators.
    links : list of (source, target, strength, delay)
        Sources are counted from 0. The delay is in seconds, and must be a
        whole number of samples.
    sfreq : float
        Sampling rate in Hz.

    Returns
    -------
    conn_lib.VarModel
        The true model, from which data can be drawn.

    Examples
    --------
    >>> delayed_ar2_network(2, [(0, 1, 0.5, 0.02)]).order
    5
    """
    n = checks.whole("n_sources", n_sources, 1)
    rows = checked_links(links, n, 1 / checks.positive("sfreq", sfreq))
    order = max([len(_OWN_PAST), *(lag for *_, lag in rows)])
    checks.fits_in_memory(
        8 * (order * n) ** 2,
        f"A model of {n} sources with a delay of {order} samples",
        "Give the delays in seconds.",
    )
    coefs = np.zeros((order, n, n))
    coefs[: len(_OWN_PAST)] = np.multiply.outer(_OWN_PAST, np.eye(n))
    for source, target, strength, lag in rows:
        coefs[lag - 1, target, source] += strength
    return VarModel(coefs, np.eye(n), sfreq)


def delayed_band_noise(
    freq: float,
    bandwidth: float,
    delay: float,
    n_epochs: int,
    n_times: int,
    sfreq: float = 250.0,
    rng: Seed = None,
) -> Array:
    """Gaussian noise in one flat band, and a late copy of it (section 2.3).

    Each epoch is its own sum of closely spaced sinusoids, so epochs are
    independent however narrow the band, and any delay is exact.

    Parameters
    ----------
    freq, bandwidth : float
        Centre and full width of the band, in Hz.
    delay : float
        Seconds by which channel 1 follows channel 0.
    n_epochs, n_times : int
        Number of epochs, and of samples in each.
    sfreq : float
        Sampling rate in Hz.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    ndarray, shape (n_epochs, 2, n_times)
        Of unit variance.
    """
    sfreq = checks.positive("sfreq", sfreq)
    freq = checks.positive("freq", freq)
    bandwidth = checks.positive("bandwidth", bandwidth)
    delay = checks.real("delay", delay)
    n_epochs = checks.whole("n_epochs", n_epochs, 1)
    n_times = checks.whole("n_times", n_times, 1)
    low, high = freq - bandwidth / 2, freq + bandwidth / 2
    if low < 0 or high > sfreq / 2:
        raise InputError(
            f"freq={freq:g} and bandwidth={bandwidth:g} give a band from "
            f"{low:g} to {high:g} Hz. Keep it within 0 to {sfreq / 2:g} Hz."
        )
    span = n_times / sfreq + abs(delay)
    count = _PERIODS * int(np.ceil(bandwidth * span))
    checks.fits_in_memory(
        64 * (count * (n_times + n_epochs) + n_epochs * n_times),
        f"{n_epochs} epochs of {span:g} s in a band of {bandwidth:g} Hz",
        "Use shorter or fewer epochs, or a narrower band.",
    )
    freqs = low + bandwidth * (np.arange(count) + 0.5) / count
    times = np.arange(n_times) / sfreq - np.array([[0], [delay]])
    waves = np.exp(2j * np.pi * np.multiply.outer(freqs, times))
    weights = circular_noise((n_epochs, count), checks.generator(rng))
    noise = np.tensordot(weights, waves, 1).real
    return np.asarray(noise * np.sqrt(2 / count))


def mix_noise(signal: ArrayLike, noise: ArrayLike, share: float) -> Array:
    """Weigh a signal against noise, epoch by epoch (Eqs. 24 to 26).

    The result is ``share * S / |S| + (1 - share) * N / |N|``, where the norm
    is the root of the sum of squares over an epoch's channels and samples.
    The signal-to-noise ratio is ``20 log10(share / (1 - share))`` dB.

    Parameters
    ----------
    signal, noise : array_like, shape (..., channel, time)
        Of the same shape, in any units.
    share : float
        From 0 for noise alone to 1 for the signal alone.

    Returns
    -------
    ndarray, shape (..., channel, time)
    """
    share = checks.real("share", share, 0, 1)
    signal = checks.numeric_array("signal", signal)
    noise = checks.numeric_array("noise", noise)
    if signal.shape != noise.shape or signal.ndim < 2:
        raise InputError(
            f"signal has the shape {signal.shape} and noise {noise.shape}. "
            "Give both one shape, ending in (channel, time)."
        )
    mixed = signal * (share / _norm("signal", signal))
    return np.asarray(mixed + noise * ((1 - share) / _norm("noise", noise)))


def _norm(name: str, epochs: Array) -> Array:
    flat = epochs.reshape(*epochs.shape[:-2], -1)
    flat = flat.astype(np.result_type(epochs, float), copy=False)
    norm = np.sqrt(np.vecdot(flat, flat).real)
    if not (np.isfinite(norm) & (norm > 0)).all():
        raise InputError(
            f"{name} has an epoch that is all zero or holds NaN or infinity, "
            "so it cannot be scaled. Leave that epoch out."
        )
    return np.asarray(norm)[..., np.newaxis, np.newaxis]
