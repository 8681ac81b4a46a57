"""The loops over samples in Welch's method and in least squares."""

import numpy as np

from conn_lib.compiling import kernel
from conn_lib.typedefs import Array


@kernel
def cut(series: Array, window: Array, step: int, out: Array) -> None:
    """Fill (segment, channel, time) with demeaned, windowed segments."""
    n_segments, n_channels, size = out.shape
    for segment in range(n_segments):
        for channel in range(n_channels):
            piece = series[channel, segment * step : segment * step + size]
            total = 0.0
            for t in range(size):
                total += piece[t]
            mean = total / size
            for t in range(size):
                out[segment, channel, t] = (piece[t] - mean) * window[t]


@kernel
def imaginary_coherence(z: Array, out: Array) -> None:
    """Fill (source, target, freq) from (segment, channel, freq)."""
    n_segments, n_channels, n_freqs = z.shape
    power = np.zeros((n_channels, n_freqs))
    out[:] = 0.0
    for segment in range(n_segments):
        for i in range(n_channels):
            x = z[segment, i]
            for f in range(n_freqs):
                power[i, f] += x[f].real ** 2 + x[f].imag ** 2
            for j in range(i):
                y, total = z[segment, j], out[i, j]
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
    x = np.empty((n, end))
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
                total = 0.0
                for t in range(end - order):
                    total += now[t] * past[t]
                out[0, i, lag, j] = out[lag, j, 0, i] = total
                for k in range(1, order + 1 - lag):
                    total += x[i, order - k] * x[j, order - k - lag]
                    total -= x[i, end - k] * x[j, end - k - lag]
                    out[k, i, k + lag, j] = out[k + lag, j, k, i] = total
