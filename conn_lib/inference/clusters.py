"""Correction by clusters: connected regions of time and frequency.

Each cell is standardised by its mean and spread over the data and all
resamples together. That treats the data as one resample among the others, so
the test stays exact.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from conn_lib.errors import InputError
from conn_lib.inference import engine
from conn_lib.inference.engine import NullBlock
from conn_lib.measures.layout import Layout
from conn_lib.typedefs import Array

#: A cell joins a cluster if it lies this many deviations above its mean.
THRESHOLD = 2.0


def cluster_p_values(
    observed: Array,
    twice: tuple[Iterable[NullBlock], Iterable[NullBlock]],
    statistic: Callable[[Array], Array],
    n_resamples: int,
    layout: Layout,
) -> tuple[Array, Array]:
    """The p-value of each cell, and that of its cluster; 1 if it is in none.

    The arguments are those of `engine.resampled_p_values`, with the same
    blocks twice. A cluster's mass is the sum of its standardised values, and
    is compared with the largest of each resample, over all pairs.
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

    each, _ = engine.resampled_p_values(
        observed, summed(twice[0]), np.asarray, n_resamples
    )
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
    return each, engine.resampled_p_values(
        mass, blocks, np.asarray, n_resamples
    )[1]


def _masses(scores: Array, layout: Layout) -> Array:
    """For each of (cell, pair, resample), the mass of its cluster or 0."""
    from scipy.ndimage import label

    maps = scores.reshape(*layout.shape, -1)
    neighbours = np.zeros((3, 3, 3), bool)
    neighbours[1, :, 1] = True
    neighbours[:, 1, 1] |= layout.average is None
    inside = maps > THRESHOLD
    labels = label(inside, neighbours)[0]
    mass = np.bincount(labels[inside], maps[inside], minlength=1)
    return np.asarray(mass[labels], float).reshape(scores.shape)


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0.0)
