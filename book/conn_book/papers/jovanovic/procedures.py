"""The published spectral maxima, and three ways to compare their graphs."""

from importlib.resources import files

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.typedefs import Array


def published_maxima() -> pd.DataFrame:
    """Tables 1 to 4 of Jovanović et al. (2013), one row a link and slice.

    The maxima were first published by Baccalá and Sameshima (2001).

    Returns
    -------
    pandas.DataFrame
        ``time_slice`` (1 or 2), ``source``, ``target``, ``pdc_max``,
        ``dtf_max``, and ``printed_difference`` with its misprints.
    """
    path = files("conn_book.papers.jovanovic") / "spectral_maxima.csv"
    with path.open(encoding="utf-8") as stream:
        return pd.read_csv(stream)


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

    The defaults give the paper's procedure (*), `unify` gives (**), and
    `dtf_threshold` gives (***). Values are compared to six decimal places,
    so that rounding error never decides a tie.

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


def _millionths(name: str, values: ArrayLike) -> Array:
    array = checks.numeric_array(name, values)
    if np.iscomplexobj(array) or not ((array >= 0) & (array <= 1)).all():
        raise InputError(
            f"{name} must lie from 0 to 1, like PDC and DTF; got "
            f"{values!r:.60}."
        )
    return np.asarray(np.rint(array * 1e6).astype(int))
