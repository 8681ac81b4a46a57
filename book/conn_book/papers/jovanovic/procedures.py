"""The published spectral maxima, and three ways to compare their graphs."""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.typedefs import Array

#: The common thresholds that the paper tries, the original one first.
THRESHOLDS = (0.2, 0.1, 0.06)
#: The threshold of DTF that it takes from Kamiński et al. (2001).
DTF_THRESHOLD = 0.0045


def published_maxima() -> pd.DataFrame:
    """Tables 1 to 4 of Jovanović et al. (2013), one row a link and slice.

    The maxima were first published by Baccalá and Sameshima (2001).

    Returns
    -------
    pandas.DataFrame
        ``time_slice`` (1 or 2), ``source``, ``target``, ``pdc_max``,
        ``dtf_max``, and ``printed_difference`` with its misprints.

    Examples
    --------
    >>> published_maxima().loc[0, ["source", "target"]].tolist()
    ['A3', 'A10']
    """
    path = files("conn_book.papers.jovanovic") / "spectral_maxima.csv"
    with path.open(encoding="utf-8") as stream:
        return pd.read_csv(stream)


def published_slices() -> dict[int, pd.DataFrame]:
    """The rows of `published_maxima` for each slice of time."""
    return dict(list(published_maxima().groupby("time_slice")))


def misprinted_differences() -> pd.DataFrame:
    """The rows whose printed difference is not the ``recomputed`` one."""
    rows = published_maxima()
    rows["recomputed"] = (rows.pdc_max - rows.dtf_max).round(2)
    return rows[rows.recomputed != rows.printed_difference]


def grades(values: ArrayLike, threshold: float) -> Array:
    """Grade 0 up to and including the threshold, 1 up to twice it, ..."""
    step = _millionths("threshold", checks.real("threshold", threshold, 1e-6))
    return np.asarray(np.maximum(_millionths("values", values) - 1, 0) // step)


def disagreements(
    pdc: ArrayLike,
    dtf: ArrayLike,
    threshold: float,
    *,
    dtf_threshold: float | None = None,
    unify: bool = False,
) -> Array:
    """Where just one measure exceeds its threshold.

    The defaults give the paper's procedure ``(*)``, `unify` gives ``(**)``,
    and `dtf_threshold` gives ``(***)``. Values are compared to six decimal
    places, so that rounding error never decides a tie.

    Parameters
    ----------
    pdc, dtf : array_like
        The two measures' values for the same links.
    threshold : float
        A link is present if its value exceeds this.
    dtf_threshold : float
        A threshold for DTF alone.
    unify : bool
        Whether values that differ by no more than `threshold` agree.

    Returns
    -------
    ndarray of int
        1 where only PDC finds a link, -1 where only DTF does, and else 0.

    Examples
    --------
    >>> disagreements([0.18, 0.11], [0.25, 0.38], 0.2)
    array([-1, -1])
    >>> disagreements([0.18, 0.11], [0.25, 0.38], 0.2, unify=True)
    array([ 0, -1])
    """
    if unify and dtf_threshold is not None:
        raise InputError(
            f"unify needs one common threshold, but dtf_threshold is "
            f"{dtf_threshold!r}. Leave one of them out."
        )
    first, second = _millionths("pdc", pdc), _millionths("dtf", dtf)
    if first.shape != second.shape:
        raise InputError(
            f"pdc has the shape {first.shape} and dtf {second.shape}. Give "
            "both for the same links."
        )
    zero = dtf_zero = _millionths("threshold", threshold)
    if dtf_threshold is not None:
        dtf_zero = _millionths("dtf_threshold", dtf_threshold)
    sign = (first > zero).astype(int) - (second > dtf_zero)
    return np.where(unify & (abs(first - second) <= zero), 0, sign)


def n_disputed(rows: pd.DataFrame, threshold: float, **options: Any) -> int:
    """The number of `disagreements` among some published maxima."""
    signs = disagreements(rows.pdc_max, rows.dtf_max, threshold, **options)
    return int(np.count_nonzero(signs))


def link_counts() -> pd.DataFrame:
    """Links and disagreements in each slice, at each common threshold."""
    return pd.DataFrame(
        {
            "Slice": k,
            "Threshold": zero,
            "PDC links": (rows.pdc_max > zero).sum(),
            "DTF links": (rows.dtf_max > zero).sum(),
            "Disagree": n_disputed(rows, zero),
            "After unification": n_disputed(rows, zero, unify=True),
        }
        for k, rows in published_slices().items()
        for zero in THRESHOLDS
    )


def _millionths(name: str, values: ArrayLike) -> Array:
    array = checks.numeric_array(name, values)
    if np.iscomplexobj(array) or not ((array >= 0) & (array <= 1)).all():
        raise InputError(
            f"{name} must lie from 0 to 1, like PDC and DTF; got "
            f"{values!r:.60}."
        )
    return np.asarray(np.rint(array * 1e6).astype(int))
