"""The shuffle test of six statistics at once, compiled.

Arrays are (trial, realisation). A shuffle then only picks rows, and the inner
loops run over realisations, which lie side by side and vectorise.
"""

import numpy as np

from conn_lib.compiling import kernel
from conn_lib.inference.engine import TIE_MARGIN
from conn_lib.typedefs import Array


@kernel
def shuffle_counts(
    xr: Array, xi: Array, yr: Array, yi: Array, powers: Array, orders: Array
) -> Array:
    """How many orders of y give at least the statistic of the first order.

    Returns (statistic, realisation) for ImCoh, LagCoh, PLI, wPLI, sImCov and
    CdPLI from a dPLI in single precision. Each is replaced by an increasing
    function of its modulus, which leaves its test as it is. `powers` is the
    product of the two signals' summed powers. No Im(x y*) may be exactly 0.
    """
    n, width = xr.shape
    real, total = np.empty(width), np.empty(width)
    magnitude, square = np.empty(width), np.empty(width)
    leads = np.empty(width)
    now, threshold = np.empty((6, width)), np.empty((6, width))
    counts = np.zeros((6, width), np.int64)
    for shuffle in range(len(orders)):
        for r in range(width):
            real[r] = total[r] = magnitude[r] = square[r] = leads[r] = 0.0
        for k in range(n):
            j = orders[shuffle, k]
            a, b, c, e = xr[k], xi[k], yr[j], yi[j]
            for r in range(width):
                d = b[r] * c[r] - a[r] * e[r]
                real[r] += a[r] * c[r] + b[r] * e[r]
                total[r] += d
                magnitude[r] += abs(d)
                square[r] += d * d
                leads[r] += 1.0 if d > 0 else 0.0
        for r in range(width):
            now[0, r] = abs(total[r])
            now[1, r] = total[r] ** 2 / (powers[r] - real[r] ** 2)
            now[2, r] = abs(2 * leads[r] - n)
            now[3, r] = abs(total[r]) / magnitude[r]
            now[4, r] = total[r] ** 2 / square[r]
            now[5, r] = abs(np.float32(leads[r] / n) - np.float32(0.5))
        for s in range(6):
            if shuffle == 0:
                for r in range(width):
                    threshold[s, r] = now[s, r] * (1 - TIE_MARGIN)
            for r in range(width):
                counts[s, r] += now[s, r] >= threshold[s, r]
    return counts
