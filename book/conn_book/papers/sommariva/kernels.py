"""The inner loops of the surrogate test, for four channels or fewer.

tests/benchmarks/surrogate_thresholds.py times them against the library.
"""

from typing import Any

import numpy as np

from conn_lib.compiling import kernel
from conn_lib.typedefs import Array


@kernel
def imaginary_coherence(z: Array, out: Array) -> None:
    """Fill (source, target, freq) from (channel, segment, freq)."""
    n_channels, n_segments, n_freqs = z.shape
    power = np.zeros((n_channels, n_freqs), out.dtype)
    out[:] = 0.0
    for segment in range(n_segments):
        for i in range(n_channels):
            x = z[i, segment]
            for f in range(n_freqs):
                power[i, f] += x[f].real * x[f].real + x[f].imag * x[f].imag
            for j in range(i):
                y, total = z[j, segment], out[i, j]
                for f in range(n_freqs):
                    total[f] += x[f].imag * y[f].real - x[f].real * y[f].imag
    for i in range(n_channels):
        for j in range(i):
            for f in range(n_freqs):
                out[i, j, f] /= np.sqrt(power[i, f] * power[j, f])
                out[j, i, f] = -out[i, j, f]


@kernel
def lagged_products(series: Array, out: Array) -> None:
    """Fill ``out[k, i, l, j]`` with the sum of ``x[i, t - k] x[j, t - l]``.

    Here x is `series` less its means, and the sum is over all t that have
    every lag. Raising both lags by one gains a product at the start and loses
    one at the end, so only the sums with lag 0 need a pass over the data.
    """
    n, end = series.shape
    order = len(out) - 1
    x = np.empty((n, end), series.dtype)
    for i in range(n):
        mean = 0.0
        for t in range(end):
            mean += series[i, t]
        mean /= end
        for t in range(end):
            x[i, t] = series[i, t] - mean
    for i in range(n):
        for j in range(n):
            now = x[i, order:]
            for lag in range(order + 1):
                past = x[j, order - lag : end - lag]
                common = x.dtype.type(0)
                for t in range(end - order):
                    common += now[t] * past[t]
                total = np.float64(common)
                out[0, i, lag, j] = out[lag, j, 0, i] = total
                for k in range(1, order + 1 - lag):
                    total += x[i, order - k] * x[j, order - k - lag]
                    total -= x[i, end - k] * x[j, end - k - lag]
                    out[k, i, k + lag, j] = out[k + lag, j, k, i] = total


@kernel
def autoregress(
    coefs: Array, deviation: Any, noise: Array, out: Array
) -> None:
    """Fill (run, time) with the end of an autoregression on (time, run)."""
    order, (n_steps, n_runs) = len(coefs), noise.shape
    skipped = n_steps - out.shape[1]
    recent = np.zeros((order + 1, n_runs), noise.dtype)
    for t in range(n_steps):
        now = recent[t % (order + 1)]
        for run in range(n_runs):
            now[run] = deviation * noise[t, run]
        for lag in range(1, order + 1):
            weight, past = coefs[lag - 1], recent[(t - lag) % (order + 1)]
            for run in range(n_runs):
                now[run] += weight * past[run]
        if t >= skipped:
            for run in range(n_runs):
                out[run, t - skipped] = now[run]


@kernel
def invert(real: Array, imag: Array) -> None:
    """Invert complex matrices, (model, row, column, freq), in place.

    This is Gauss-Jordan elimination at all frequencies at once, so without
    pivoting. That suits models of weak links, which are nearly diagonal.
    """
    n_models, n, _, n_freqs = real.shape
    u, v = np.empty(n_freqs), np.empty(n_freqs)
    for model in range(n_models):
        a, b = real[model], imag[model]
        for k in range(n):
            for f in range(n_freqs):
                square = a[k, k, f] ** 2 + b[k, k, f] ** 2
                u[f], v[f] = a[k, k, f] / square, -b[k, k, f] / square
                a[k, k, f], b[k, k, f] = 1.0, 0.0
            for j in range(n):
                x, y = a[k, j], b[k, j]
                for f in range(n_freqs):
                    x[f], y[f] = (
                        u[f] * x[f] - v[f] * y[f],
                        u[f] * y[f] + v[f] * x[f],
                    )
            for i in range(n):
                if i == k:
                    continue
                for f in range(n_freqs):
                    u[f], v[f] = a[i, k, f], b[i, k, f]
                    a[i, k, f] = b[i, k, f] = 0.0
                for j in range(n):
                    p, q, x, y = a[i, j], b[i, j], a[k, j], b[k, j]
                    for f in range(n_freqs):
                        p[f] -= u[f] * x[f] - v[f] * y[f]
                        q[f] -= u[f] * y[f] + v[f] * x[f]
