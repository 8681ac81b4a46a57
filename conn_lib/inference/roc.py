"""How well a measure ranks true links above false ones, at any threshold."""

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import scipy
from conn_lib.typedefs import Array


def roc_curve(scores: ArrayLike, truth: ArrayLike) -> tuple[Array, Array]:
    """The receiver operating characteristic, with every possible threshold.

    Parameters
    ----------
    scores : array_like, shape (link,)
        Larger for a link that is more likely to be true. Take the modulus
        of a signed measure first.
    truth : array_like of bool, shape (link,)
        Which links are true.

    Returns
    -------
    false_rate, true_rate : ndarray, shape (threshold,)
        The shares of the false and of the true links that pass, from (0, 0)
        to (1, 1). Links of equal score pass together.

    Examples
    --------
    >>> roc_curve([0.9, 0.6, 0.7], [True, True, False])
    (array([0., 0., 1., 1.]), array([0. , 0.5, 0.5, 1. ]))
    """
    scores, truth = _checked(scores, truth)
    order = np.argsort(scores)[::-1]
    ranked = scores[order]
    last_of_tie = np.append(ranked[1:] != ranked[:-1], True)
    false, true = (
        np.append(0, np.cumsum(kind[order])[last_of_tie]) / kind.sum()
        for kind in (~truth, truth)
    )
    return false, true


def roc_area(scores: ArrayLike, truth: ArrayLike) -> float:
    """The area under :func:`roc_curve`.

    Parameters
    ----------
    scores, truth
        As in :func:`roc_curve`.

    Returns
    -------
    float
        The chance that a true link outscores a false one, with a tie counted
        as half: 1 for a perfect ranking and 1/2 for a blind one.

    Examples
    --------
    >>> roc_area([0.9, 0.6, 0.7, 0.1], [True, True, False, False])
    0.75
    """
    return float(rank_areas(*_checked(scores, truth)))


def rank_areas(scores: Array, truths: Array) -> Array:
    """Areas for any number of (..., link) truths, from one ranking.

    The rank of a true link counts the links that it beats. Take away the
    contests among true links, and those with false links remain.
    """
    n_true = truths.sum(axis=-1)
    won = truths @ scipy.stats.rankdata(scores) - n_true * (n_true + 1) / 2
    return np.asarray(won / (n_true * (len(scores) - n_true)))


def _checked(scores: ArrayLike, truth: ArrayLike) -> tuple[Array, Array]:
    values = checks.numeric_array("scores", scores)
    try:
        labels = np.asarray(truth)
    except ValueError:
        labels = np.asarray(truth, object)
    if values.ndim != 1 or labels.shape != values.shape:
        raise InputError(
            f"scores has the shape {values.shape} and truth {labels.shape}. "
            "Give one entry for each link; of a symmetric matrix take "
            "matrix[numpy.triu_indices(len(matrix), 1)]."
        )
    if np.iscomplexobj(values) or np.isnan(values).any():
        raise InputError(
            "scores holds complex numbers or NaN, which cannot be ranked. "
            "Take the modulus, and leave out self-pairs and flat channels."
        )
    if labels.dtype.kind not in "biuf" or not np.isin(labels, (0, 1)).all():
        raise InputError(
            f"truth must hold only True and False; got {truth!r:.60}."
        )
    if labels.all() or not labels.any():
        raise InputError(
            f"truth marks {int(labels.sum())} of {labels.size} links as true. "
            "Ranking needs at least one true and one false link."
        )
    return values, labels.astype(bool)
