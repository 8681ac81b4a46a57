"""From a study's tables to one curve for each data set.

The data set is the unit of every error bar: frequencies and pairs within one
are far from independent.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd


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


def reconstructed_alarms(
    links: pd.DataFrame, listeners: bool = True
) -> pd.DataFrame:
    """False alarms in percent, over the pairs in the caption of Figure 12.

    Those are the three pairs into the control and, unless `listeners` is
    False, the pair from source 2 to source 3.
    """
    alarms = percent_passed(links, "independent")
    if not listeners:
        return alarms
    between = percent_passed(links[links.source == 2], "common input")
    return (3 * alarms + between) / 4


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


def found_near(counts: pd.DataFrame, measure: str, value: float) -> pd.Series:
    """The share detected, by length, of true values within 0.05 of `value`.

    `counts` is from `histograms`, and `value` an edge of its bins.
    """
    offset = (counts.strength - value).round(6)
    near = offset.between(-0.05, 0.05, inclusive="left")
    groups = counts[near & (counts.measure == measure)].groupby("n_times")
    return groups.n_passed.sum() / groups.n_true.sum()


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
