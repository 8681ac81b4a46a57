"""Tests of claims by a tolerance, for the notebooks of release 0.1."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

#: The chance with which noise alone may decide a claim.
RISK = 0.01

_REMARKS = {
    "contradicted": "**Contradicted.** These differ by more than Monte Carlo "
    "error can explain:",
    "not shown": "**Too few data sets to tell.** These read *differs* only "
    "because the effect is within Monte Carlo error of zero. It may be small, "
    "or absent:",
    "not excluded": "**Too few data sets to tell, the other way.** These read "
    "*reproduced*, but the error leaves room for a gap beyond the margin:",
}


def rise(table: pd.DataFrame) -> pd.DataFrame:
    """The mean over the longer half of the lengths, less that over the rest.

    `table` is as from `by_dataset`. The result has a column for each measure.
    """
    lengths = table.columns.get_level_values("n_times")
    longer = lengths > np.median(lengths)
    late, early = (
        table.loc[:, half].T.groupby("measure").mean().T
        for half in (longer, ~longer)
    )
    return late - early


def excess(differences: pd.DataFrame | pd.Series) -> dict[str, Any]:
    """Arguments of a claim that every column has a mean above zero.

    Rows are data sets. The column with the least to spare speaks for all.
    The ``outcome`` is "shown", "not shown", or "contradicted" if some mean
    is clearly below zero.
    """
    count = pd.DataFrame(differences).shape[1]
    mean, error = _means(differences, RISK)
    highest = mean + _means(differences, RISK / count)[1]
    if (highest < 0).any():
        worst, outcome = np.nanargmin(highest), "contradicted"
    else:
        worst = np.argmin(mean - error)
        outcome = "shown" if (mean > error).all() else "not shown"
    return _claim("above", mean[worst], error[worst], outcome)


def agreement(
    differences: pd.DataFrame | pd.Series, margin: float = 0.0
) -> dict[str, Any]:
    """Arguments of a claim that every column's mean is within a margin of 0.

    The tolerance is the margin plus the Monte Carlo error, corrected for the
    number of columns. The column with the least to spare speaks for all.
    Scarce data make that easy to meet, so the ``outcome`` is "shown" only if
    every mean is clearly inside the margin, and else "not excluded" or
    "contradicted".
    """
    count = pd.DataFrame(differences).shape[1]
    mean, error = _means(differences, RISK / (2 * count))
    worst = np.argmax(abs(mean) - error)
    if (abs(mean) - error > margin).any():
        outcome = "contradicted"
    elif (abs(mean) + _means(differences, RISK)[1] < margin).all():
        outcome = "shown"
    else:
        outcome = "not excluded"
    return _claim("equal", mean[worst], margin + error[worst], outcome)


def remarks(outcomes: Mapping[str, str]) -> str:
    """Markdown that lists, by outcome, the claims that were not shown."""
    blocks = []
    for outcome, lead in _REMARKS.items():
        if items := [
            f"- {text.rsplit(' (', 1)[0]}."
            for text in outcomes
            if outcomes[text] == outcome
        ]:
            blocks += [lead, "\n".join(items)]
    return "\n\n".join(blocks) or "Every claim clears its Monte Carlo error."


def _means(differences: Any, tail: float) -> tuple[Any, Any]:
    frame = pd.DataFrame(differences)
    error = stats.t.isf(tail, frame.count() - 1) * frame.sem()
    return frame.mean().to_numpy(), error.to_numpy()


def _claim(
    relation: str, measured: float, tolerance: float, outcome: str
) -> dict[str, Any]:
    return {
        "outcome": outcome,
        "published": 0,
        "relation": relation,
        "measured": float(measured),
        "tolerance": float(tolerance),
    }
