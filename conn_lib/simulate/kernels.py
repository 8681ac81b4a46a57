"""The compiled loops of the Jansen-Rit and the Kuramoto networks."""

import numpy as np

from conn_lib.compiling import kernel
from conn_lib.typedefs import Array

# Gains (mV) and rates (1/s) of the excitatory and inhibitory synapses.
_A, _RATE_A, _B, _RATE_B = 3.25, 100.0, 22.0, 50.0
# The sigmoid: half its ceiling (1/s), its midpoint (mV), its slope (1/mV).
_E0, _V0, _RHO = 2.5, 6.0, 0.56
_C1, _C2, _C3, _C4 = 135.0, 108.0, 33.75, 33.75
_INPUT = 220.0


@kernel
def _firing(potential: float) -> float:
    return float(2 * _E0 / (1 + np.exp(_RHO * (_V0 - potential))))


@kernel
def integrate(
    kicks: Array, wake: Array, routes: Array, strengths: Array, step: float
) -> Array:
    """The potential x2 - x3 before each step, as (step, column).

    `kicks` holds the Wiener increments as (step, column). A column stays at
    zero until the step `wake`. Each row of `routes` is the source, target
    and delay in steps of the link with that entry of `strengths`.
    """
    n_steps, n = kicks.shape
    state = np.zeros((n, 6))
    past, out = np.zeros((n_steps, n)), np.empty((n_steps, n))
    drive = np.empty(n)
    for t in range(n_steps):
        for i in range(n):
            past[t, i], out[t, i] = state[i, 0], state[i, 1] - state[i, 2]
            drive[i] = _INPUT
        for link in range(len(routes)):
            then = t - routes[link, 2]
            if then >= 0:
                heard = past[then, routes[link, 0]]
                drive[routes[link, 1]] += strengths[link] * heard
        for i in range(n):
            if t < wake[i]:
                continue
            x1, x2, x3 = state[i, 0], state[i, 1], state[i, 2]
            x4, x5, x6 = state[i, 3], state[i, 4], state[i, 5]
            pyramidal = _A * _firing(x2 - x3)
            excitatory = _A * (drive[i] + _C2 * _firing(_C1 * x1))
            inhibitory = _B * _C4 * _firing(_C3 * x1)
            a, b = _RATE_A, _RATE_B
            state[i, 0] = x1 + step * x4
            state[i, 1] = x2 + step * x5
            state[i, 2] = x3 + step * x6
            state[i, 3] = x4 + step * a * (pyramidal - 2 * x4 - a * x1)
            state[i, 4] = x5 + step * a * (excitatory - 2 * x5 - a * x2)
            state[i, 4] += _A * a * kicks[t, i]
            state[i, 5] = x6 + step * b * (inhibitory - 2 * x6 - b * x3)
    return out


@kernel
def advance_phases(theta: Array, pull: Array, lags: Array, past: int) -> None:
    """Turn the free steps in the rows after `past` into phases, in place."""
    n_rows, count = theta.shape
    for t in range(past, n_rows - 1):
        for i in range(count):
            step = theta[t + 1, i]
            for j in range(count):
                if pull[i, j] != 0:
                    gap = theta[t - lags[i, j], j] - theta[t, i]
                    step += pull[i, j] * np.sin(gap)
            theta[t + 1, i] = theta[t, i] + step
