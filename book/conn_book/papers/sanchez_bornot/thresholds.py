"""Section 3.2: the largest value among surrogates with shuffled trials.

`z` holds the coefficients of two channels on the whole frequency axis, as
(channel, freq, trial). Each row of `orders` is a surrogate, and lists the
trial of the second channel that meets each trial of the first.
"""

from collections.abc import Sequence

import numpy as np

from conn_lib.compiling import kernel
from conn_lib.measures import MEASURES
from conn_lib.measures.across_frequency import envelope, hilbert_matrix
from conn_lib.measures.moments import Moments, pair_sums, ratio
from conn_lib.typedefs import Array

# Terms for this many pairs of trials stay in the processor's cache.
_PAIRS_AT_ONCE = 500


def bin_thresholds(
    z: Array, names: Sequence[str], index: int, orders: Array
) -> dict[str, float]:
    """The thresholds in one bin, for measures that need no other bin."""
    x, y = z[:, index]
    groups = {"cross"}.union(*(MEASURES[name].needs for name in names))
    moments = Moments(len(x), pair_sums(x, y[orders], groups))
    return {n: abs(MEASURES[n].estimate(moments)).max() for n in names}


def eic_thresholds(z: Array, orders: Array) -> Array:
    """The threshold of EIC in every bin, in single precision.

    A trial can only meet N others, so its terms are computed N times and
    looked up for any number of surrogates. The benchmark `sensor_maps` times
    this against :func:`conn_lib.significance`.
    """
    _, n_freqs, n_trials = z.shape
    unit = (z / abs(z).max()).swapaxes(1, 2)
    re, im = (np.array(p, "f4", order="C") for p in (unit.real, unit.imag))
    matrix = np.array(hilbert_matrix(n_freqs).T, "f4", order="C")
    terms = np.empty(
        (max(1, _PAIRS_AT_ONCE // n_trials), n_trials, 2 * n_freqs), "f4"
    )
    sums = np.zeros((len(orders), 2 * n_freqs), "f4")
    _add_terms(re, im, matrix, orders, terms, sums)
    icoh2 = ratio(sums[:, :n_freqs], sums[:, n_freqs:])
    return np.asarray(envelope(icoh2.T).max(axis=1))


@kernel
def _add_terms(
    re: Array,
    im: Array,
    matrix: Array,
    orders: Array,
    terms: Array,
    sums: Array,
) -> None:
    """Add d = Im(x y*) and then its envelope to each surrogate's row."""
    _, n_trials, n_freqs = re.shape
    d = np.empty((n_trials, n_freqs), np.float32)
    turned = np.empty_like(d)
    for first in range(0, n_trials, len(terms)):
        count = min(len(terms), n_trials - first)
        for i in range(count):
            a, b = im[0, first + i], re[0, first + i]
            for j in range(n_trials):
                for f in range(n_freqs):
                    d[j, f] = a[f] * re[1, j, f] - b[f] * im[1, j, f]
            np.dot(d, matrix, turned)
            for j in range(n_trials):
                own, sizes = terms[i, j, :n_freqs], terms[i, j, n_freqs:]
                for f in range(n_freqs):
                    own[f] = d[j, f]
                for f in range(n_freqs):
                    sizes[f] = np.sqrt(
                        d[j, f] * d[j, f] + turned[j, f] * turned[j, f]
                    )
        for surrogate in range(len(orders)):
            total = sums[surrogate]
            for i in range(count):
                term = terms[i, orders[surrogate, first + i]]
                for f in range(2 * n_freqs):
                    total[f] += term[f]
