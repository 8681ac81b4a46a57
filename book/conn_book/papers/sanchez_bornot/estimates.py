"""Intervals for statements about many cells of a study at once.

A table of `cells` has a row for each condition, and a column for each
independent data set.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import CONFIDENCE, Estimate, Region
from conn_book.papers.sanchez_bornot.open_choices import DEFAULT
from conn_lib.typedefs import Array

PAPER = "sanchezbornot2018"


def smallest(cells: pd.DataFrame) -> Estimate:
    """The smallest of the rows' true means.

    To be above a limit, every row must clear it, which needs no correction.
    To be below, one row is enough, so that end has Bonferroni's.
    """
    means, plain = _means(cells)
    _, corrected = _means(cells, len(cells))
    low, high = (means - plain).min(), (means + corrected).min()
    return Estimate(means.min(), low, high)


def largest(cells: pd.DataFrame) -> Estimate:
    """The largest of the rows' true means."""
    least = smallest(-cells)
    return Estimate(-least.value, -least.high, -least.low)


def smallest_pooled(tables: Sequence[pd.DataFrame]) -> Estimate:
    """The smallest of some `pooled` means, corrected as in `smallest`."""
    plain = [pooled(cells) for cells in tables]
    return Estimate(
        min(one.value for one in plain),
        min(one.low for one in plain),
        min(pooled(cells, len(tables)).high for cells in tables),
    )


def pooled(cells: pd.DataFrame, n_tests: int = 1) -> Estimate:
    """The mean over independent rows, with Welch's degrees of freedom."""
    counts = cells.count(axis=1).to_numpy()
    parts = cells.var(axis=1).to_numpy() / counts
    mean = cells.mean(axis=1).mean()
    if not parts.any():
        return Estimate.exact(mean)
    df = parts.sum() ** 2 / (parts**2 / (counts - 1)).sum()
    factor = stats.t.isf((1 - CONFIDENCE) / 2 / n_tests, df)
    return Estimate.exact(mean, factor * np.sqrt(parts.sum()) / len(parts))


def share_positive(cells: pd.DataFrame) -> Estimate:
    """The share of rows whose true mean is positive.

    The interval runs from those that surely are to those that may be.
    """
    means, reach = _means(cells)
    ends = means, means - reach, means + reach
    return Estimate(*(float(np.mean(end > 0)) for end in ends))


def swept_claim(
    text: str,
    region: Region,
    table: pd.DataFrame,
    estimate: Callable[[pd.DataFrame], Estimate],
    **fields: Any,
) -> Claim:
    """A claim with `estimate` of the default rows, and of each variation.

    `sentence`, if given, makes the headline from the default estimate.
    """
    sweep: dict[str, dict[Any, Estimate]] = {}
    for (choice, setting), rows in table.groupby(
        ["choice", "setting"], sort=False
    ):
        sweep.setdefault(str(choice), {})[setting] = estimate(rows)
    own = sweep.pop(DEFAULT)[DEFAULT]
    if sentence := fields.pop("sentence", None):
        fields["headline"] = sentence(own)
    # The criteria for this paper were fixed with some of its reruns in sight.
    fields.setdefault("chosen_afterwards", True)
    return Claim(PAPER, text, region, own, sweep=sweep, **fields)


def at_defaults(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of a study in which no open choice was changed."""
    return table[table.choice == DEFAULT]


def _means(cells: pd.DataFrame, n_tests: int = 1) -> tuple[Array, Array]:
    """Each row's mean, and how far its interval reaches to either side."""
    tail = (1 - CONFIDENCE) / 2 / n_tests
    reach = stats.t.isf(tail, cells.count(axis=1) - 1) * cells.sem(axis=1)
    return cells.mean(axis=1).to_numpy(), reach.fillna(np.inf).to_numpy()
