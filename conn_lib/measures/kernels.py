"""Compiled sums over observations for all pairs of channels.

They hold the sums of `moments.pair_sums` that no matrix product gives.
Inputs are contiguous (freq, channel, observation) arrays, so that the inner
loops vectorise.
"""

import numpy as np

from conn_lib.compiling import kernel
from conn_lib.measures.moments import TIE
from conn_lib.typedefs import Array


@kernel
def lag_sums(re: Array, im: Array) -> Array:
    """The five `lag` sums, as (sum, freq, source, target)."""
    n_freqs, n_channels, n = re.shape
    out = np.zeros((5, n_freqs, n_channels, n_channels))
    for f in range(n_freqs):
        for i in range(n_channels):
            for j in range(i):
                total = magnitude = square = 0.0
                leads = untied = 0
                for k in range(n):
                    first = im[f, i, k] * re[f, j, k]
                    d = first - re[f, i, k] * im[f, j, k]
                    bound = TIE * abs(first)
                    leads += d > bound
                    untied += abs(d) > bound
                    d = d if abs(d) > bound else 0.0
                    total += d
                    magnitude += abs(d)
                    square += d * d
                out[0, f, i, j], out[0, f, j, i] = total, -total
                out[1, f, i, j] = out[1, f, j, i] = magnitude
                out[2, f, i, j] = out[2, f, j, i] = square
                out[3, f, i, j] = out[4, f, j, i] = leads
                out[4, f, i, j] = out[3, f, j, i] = untied - leads
    return out


@kernel
def orthogonalised_sums(
    re: Array, im: Array, u: Array, slope: Array, local: bool, kind: int
) -> Array:
    """Sums of v, v² and u v, as (sum, freq, source, target).

    `u` is the source's envelope, and v that of the target once it is
    orthogonalised: per observation if `local`, else by `slope`. `kind`
    indexes `moments.KINDS`.
    """
    n_freqs, n_channels, n = re.shape
    out = np.zeros((3, n_freqs, n_channels, n_channels))
    v = np.empty(n)
    for f in range(n_freqs):
        for i in range(n_channels):
            xr, xi = re[f, i], im[f, i]
            for j in range(n_channels):
                yr, yi = re[f, j], im[f, j]
                if local:
                    for k in range(n):
                        first = xi[k] * yr[k]
                        d = first - xr[k] * yi[k]
                        left = d * d / (xr[k] ** 2 + xi[k] ** 2)
                        v[k] = left if abs(d) > TIE * abs(first) else 0.0
                else:
                    a = slope[f, i, j]
                    for k in range(n):
                        dr, di = yr[k] - a * xr[k], yi[k] - a * xi[k]
                        v[k] = dr * dr + di * di
                if kind == 1:
                    for k in range(n):
                        v[k] = np.sqrt(v[k])
                elif kind == 2:
                    for k in range(n):
                        v[k] = np.log(v[k]) if v[k] > 0 else np.nan
                total = square = product = 0.0
                for k in range(n):
                    total += v[k]
                    square += v[k] * v[k]
                    product += v[k] * u[f, i, k]
                out[0, f, i, j] = total
                out[1, f, i, j] = square
                out[2, f, i, j] = product
    return out
