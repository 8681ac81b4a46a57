"""From the values of resamples to p-values, corrected or not."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from conn_lib.errors import InputError
from conn_lib.lazy import scipy
from conn_lib.measures.layout import Layout
from conn_lib.typedefs import Array

CORRECTIONS = ("fdr", "bonferroni", "max")
# Statistics that are equal on paper come out of different sums, and so can
# differ by rounding. This relative margin makes them ties again.
TIE_MARGIN = 1e-10
#: A cell joins a cluster if it lies this many deviations above its mean.
THRESHOLD = 2.0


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
    counts = n_resamples - np.stack([smaller, all_smaller])
    p = np.where(untested, np.nan, (1 + counts) / (1 + n_resamples))
    return p[0], p[1]


def adjusted(p: Array, correction: str) -> Array:
    """Correct over all entries that are not NaN, by "fdr" or "bonferroni"."""
    from statsmodels.stats.multitest import multipletests

    out, tested = p.copy(), ~np.isnan(p)
    if tested.any():
        method = "fdr_bh" if correction == "fdr" else correction
        out[tested] = multipletests(p[tested], method=method)[1]
    return out


def corrected_p(p: Array, by_maximum: Array, correction: str | None) -> Array:
    """The two results of `resampled_p_values`, after any of CORRECTIONS."""
    if correction is None:
        return p
    return by_maximum if correction == "max" else adjusted(p, correction)


def cluster_p_values(
    observed: Array,
    twice: tuple[Iterable[NullBlock], Iterable[NullBlock]],
    statistic: Callable[[Array], Array],
    n_resamples: int,
    layout: Layout,
) -> tuple[Array, Array]:
    """The p-value of each cell, and that of its cluster; 1 if it is in none.

    The arguments are those of `resampled_p_values`, with the same
    blocks twice. A cluster's mass is the sum of its standardised values, and
    is compared with the largest of each resample, over all pairs. Each cell
    is standardised by its mean and spread over the data and all resamples
    together. That treats the data as one resample among the others, so the
    test stays exact.
    """
    if layout.average is not None and layout.times is None:
        raise InputError(
            "correction='cluster' joins neighbouring frequencies or times, "
            "and bands have no neighbours. Use correction='max', or leave "
            "bands out."
        )
    total, square = _finite(observed), _finite(observed) ** 2

    def summed(blocks: Iterable[NullBlock]) -> Iterator[NullBlock]:
        for values, pairs, resamples in blocks:
            null = statistic(values)
            total[:, pairs] += _finite(null).sum(axis=-1)
            square[:, pairs] += (_finite(null) ** 2).sum(axis=-1)
            yield NullBlock(null, pairs, resamples)

    first = summed(twice[0])
    each, _ = resampled_p_values(observed, first, np.asarray, n_resamples)
    mean = total / (n_resamples + 1)
    variance = square / (n_resamples + 1) - mean**2
    varies = (variance > 1e-12 * mean**2) & ~np.isnan(observed)
    spread = np.sqrt(np.where(varies, variance, np.inf))

    def masses(values: Array, pairs: slice) -> Array:
        centred = _finite(values) - mean[:, pairs, np.newaxis]
        return _masses(centred / spread[:, pairs, np.newaxis], layout)

    mass = masses(observed[..., np.newaxis], slice(None))[..., 0]
    blocks = (
        NullBlock(masses(statistic(values), pairs), pairs, resamples)
        for values, pairs, resamples in twice[1]
    )
    mass[np.isnan(observed)] = np.nan
    return each, resampled_p_values(mass, blocks, np.asarray, n_resamples)[1]


def _masses(scores: Array, layout: Layout) -> Array:
    """For each of (cell, pair, resample), the mass of its cluster or 0."""
    maps = scores.reshape(*layout.shape, -1)
    neighbours = np.zeros((3, 3, 3), bool)
    neighbours[1, :, 1] = True
    neighbours[:, 1, 1] |= layout.average is None
    inside = maps > THRESHOLD
    labels = scipy.ndimage.label(inside, neighbours)[0]
    mass = np.bincount(labels[inside], maps[inside], minlength=1)
    return np.asarray(mass[labels], float).reshape(scores.shape)


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0.0)
