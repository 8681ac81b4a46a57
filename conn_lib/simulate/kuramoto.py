"""Noisy phase oscillators with delayed coupling."""

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.typedefs import Array, Seed


def kuramoto_phases(
    coupling: ArrayLike,
    delays: ArrayLike,
    n_times: int,
    *,
    sfreq: float = 100.0,
    freq: float = 10.0,
    diffusion: float = 0.25,
    rng: Seed = None,
) -> Array:
    """Simulate the Kuramoto model with delays and noise, by Euler steps.

    In each step of ``dt = 1 / sfreq`` seconds, the phase θᵢ(t) gains::

        dt (2π freq + Σⱼ coupling[i, j] sin(θⱼ(t - delays[i, j]) - θᵢ(t)))

    and Gaussian noise of the variance ``diffusion * dt``. This is Eq. 32 of
    Nolte et al. (2020), with ``coupling = -a`` and ``diffusion = σ² dt``,
    and the defaults are theirs.

    Parameters
    ----------
    coupling : array_like, shape (target, source)
        In rad/s. A positive entry pulls the target towards the source. Euler
        steps follow the continuous model only if it is far below `sfreq`.
    delays : int or array_like of int, shape (target, source)
        In samples.
    n_times : int
        Samples to return.
    sfreq, freq : float
        Sampling rate, and the frequency of a free oscillator, in Hz.
    diffusion : float
        Variance that the phase of a free oscillator gains, in rad²/s.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    ndarray, shape (channel, time)
        Unwrapped phases in radians; their sines are the signals. Up to the
        first sample the oscillators turn evenly from independent, uniform
        phases. Drop the start if you need the stationary state.

    Examples
    --------
    The second oscillator settles 20 ms, a fifth of a turn, behind the first.

    >>> theta = kuramoto_phases([[0, 0], [5, 0]], 2, 1000, diffusion=0, rng=0)
    >>> round(float((theta[0, -1] - theta[1, -1]) / (2 * np.pi) % 1), 3)
    0.2
    """
    from conn_lib.simulate.kernels import advance_phases

    strengths = checks.finite_array("coupling", coupling)
    if strengths.ndim != 2 or not 0 < len(strengths) == strengths.shape[1]:
        raise InputError(
            "coupling must be a square matrix, (target, source); got the "
            f"shape {strengths.shape}."
        )
    lags = _checked_delays(delays, strengths.shape)
    n_times = checks.whole("n_times", n_times, 1)
    dt = 1 / checks.positive("sfreq", sfreq)
    turn = 2 * np.pi * dt * checks.real("freq", freq, 0, sfreq / 2)
    spread = np.sqrt(checks.real("diffusion", diffusion, 0) * dt)
    source = checks.generator(rng)
    count, past = len(strengths), int(lags.max())
    checks.fits_in_memory(
        24 * count * (past + n_times),
        f"Simulating {count} oscillators x {past + n_times} samples",
        "Reduce n_times or the delays.",
    )
    theta = np.empty((past + n_times, count))
    start = source.uniform(0, 2 * np.pi, count)
    theta[: past + 1] = start + turn * np.arange(-past, 1)[:, np.newaxis]
    theta[past + 1 :] = source.normal(turn, spread, (n_times - 1, count))
    advance_phases(theta, dt * strengths, lags.astype(np.int64), past)
    return np.ascontiguousarray(theta[past:].T)


def _checked_delays(delays: ArrayLike, shape: tuple[int, ...]) -> Array:
    array = checks.numeric_array("delays", delays)
    if array.shape not in ((), shape):
        raise InputError(
            f"delays has the shape {array.shape}. Give one number, or a "
            f"matrix of the shape of coupling, {shape}."
        )
    for delay in np.unique(array).tolist():
        checks.whole("Each of delays, in samples,", delay, 0)
    return np.full(shape, array)
