"""From the values of resamples to p-values, corrected or not."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from conn_lib.typedefs import Array

CORRECTIONS = ("fdr", "bonferroni", "max")
# Statistics that are equal on paper come out of different sums, and so can
# differ by rounding. This relative margin makes them ties again.
TIE_MARGIN = 1e-10


class NullBlock(NamedTuple):
    """Values (cell, pair, resample) for some of the pairs and resamples."""

    values: Array
    pairs: slice
    resamples: slice


def tie_threshold(observed: Array) -> Array:
    """The least value that counts as being at least `observed`."""
    return np.asarray(observed * (1 - TIE_MARGIN * np.sign(observed)))


def resampled_p_values(
    observed: Array,
    blocks: Iterable[NullBlock],
    statistic: Callable[[Array], Array],
    n_resamples: int,
) -> tuple[Array, Array]:
    """p = (1 + count) / (1 + resamples), for each test and by the maximum.

    `observed` is the statistic of the data, as (cell, pair); NaN marks what
    is not tested. The first count is of the resamples whose statistic is at
    least as large in the same place, the second of those in which it is so
    anywhere. A resample that has no value counts against significance.
    """
    threshold, untested = tie_threshold(observed), np.isnan(observed)
    smaller = np.zeros(observed.shape, int)
    largest = np.full(n_resamples, -np.inf)
    for values, pairs, resamples in blocks:
        null = statistic(values)
        below = null < threshold[:, pairs, np.newaxis]
        smaller[:, pairs] += below.sum(axis=-1, dtype=np.int32)
        if untested[:, pairs].any():
            null = np.where(untested[:, pairs, np.newaxis], -np.inf, null)
        largest[resamples] = np.maximum(largest[resamples], null.max((0, 1)))
    # Sorting puts NaN last, above every threshold.
    all_smaller = np.searchsorted(np.sort(largest), threshold)
    each, by_maximum = (
        np.where(untested, np.nan, (1 + n_resamples - n) / (1 + n_resamples))
        for n in (smaller, all_smaller)
    )
    return each, by_maximum


def adjusted(p: Array, correction: str) -> Array:
    """Correct over all entries that are not NaN, by "fdr" or "bonferroni"."""
    from statsmodels.stats.multitest import multipletests

    out, tested = p.copy(), ~np.isnan(p)
    if tested.any():
        method = "fdr_bh" if correction == "fdr" else correction
        out[tested] = multipletests(p[tested], method=method)[1]
    return out
