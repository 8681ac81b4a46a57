"""From a study's tables to curves, and from curves to tests of claims.

The data set is the unit of every error bar: frequencies and pairs within one
are far from independent.
"""

import math
from collections.abc import Mapping, Sequence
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


def by_dataset(
    links: pd.DataFrame, role: str, column: str = "passed"
) -> pd.DataFrame:
    """The mean of a column over the pairs of one role.

    Rows are data sets, and columns are (measure, n_times). Select one
    analysis, kind of surrogate and noise level first.
    """
    groups = links[links.role == role].groupby(
        ["dataset", "measure", "n_times"]
    )
    return groups[column].mean().unstack(["measure", "n_times"])


def percent_passed(links: pd.DataFrame, role: str) -> pd.DataFrame:
    """`by_dataset` for the percentage of significant frequencies."""
    return 100 * by_dataset(links, role)


def first_link(links: pd.DataFrame, column: str) -> pd.DataFrame:
    """`by_dataset` for the link from source 1 to source 2 alone."""
    return by_dataset(links[links.target == 2], "coupled", column)


def at_lengths(table: pd.DataFrame, *lengths: int) -> pd.DataFrame:
    """The mean of a `by_dataset` table over some lengths, by measure."""
    chosen = table.columns.get_level_values("n_times").isin(lengths)
    return table.loc[:, chosen].T.groupby("measure").mean().T


def condensed(
    links: pd.DataFrame, keys: Sequence[str], columns: Sequence[str]
) -> pd.DataFrame:
    """The mean and deviation over data sets, to be saved beside a figure."""
    groups = [*keys, "measure", "role", "n_times"]
    means = links.groupby([*groups, "dataset"])[list(columns)].mean()
    table = means.groupby(groups).agg(["mean", "std"])
    table.columns = table.columns.map("_".join)
    return table.reset_index()


def histograms(strengths: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """The counts of all data sets, binned by each measure's own true value."""
    own = strengths[strengths.by == strengths.measure]
    groups = own.groupby([*keys, "n_times", "strength"])
    return groups[["n_true", "n_passed"]].sum().reset_index()


def length_needed(shares: pd.Series, target: float) -> float:
    """Where a curve, indexed by length, first reaches a target.

    It is interpolated in the logarithm of length. The result is 0 if the
    curve starts above the target, and infinite if it never gets there.
    """
    reached = np.flatnonzero(shares >= target)
    if not reached.size:
        return math.inf
    if reached[0] == 0:
        return 0.0
    step = shares.iloc[reached[0] - 1 : reached[0] + 1]
    return float(np.exp(np.interp(target, step, np.log(step.index))))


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
