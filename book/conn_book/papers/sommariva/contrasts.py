"""Intervals for the claims, from one number for each data set.

The data set is the unit of every interval: frequencies, pairs and lengths
within one are far from independent. Differences are taken within data sets,
and one that is missing on either side is left out.
"""

import math

import numpy as np
import pandas as pd
from scipy import stats

from conn_book.chapter.intervals import CONFIDENCE, NOT_MEASURED, Estimate

#: The least differences that would matter to a user: in percentage points
#: of misses and of false alarms, and in correlation distance.
MISS_MARGIN, ALARM_MARGIN, DISTANCE_MARGIN = 5.0, 1.0, 0.1


def models(table: pd.DataFrame) -> pd.Series:
    """The mean of gPDC and fGC, which reach nearly the same decisions."""
    return (table["gpdc"] + table["fgc"]) / 2


def families(table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """ImCoh, and the mean of the two model-based measures."""
    return table["imcoh"], models(table)


def mean(samples: pd.Series) -> Estimate:
    """The mean over the data sets that have a value."""
    return Estimate.of_mean(samples.dropna())


def smallest(*samples: pd.Series) -> Estimate:
    """The smallest of several means, for a claim that all are large.

    Any of them could be the lowest by chance, so the upper end allows for
    their number. The lower end need not.
    """
    plain = [mean(x) for x in samples]
    if any(estimate.missing for estimate in plain):
        return NOT_MEASURED
    return Estimate(
        min(estimate.value for estimate in plain),
        min(estimate.low for estimate in plain),
        min(x.mean() + _joint_error(x, len(samples)) for x in samples),
    )


def largest_gap(*samples: pd.Series) -> Estimate:
    """The largest modulus of several means, for a claim that all are small."""
    plain = [mean(x) for x in samples]
    if any(estimate.missing for estimate in plain):
        return NOT_MEASURED
    sure = [abs(x.mean()) - _joint_error(x, len(samples)) for x in samples]
    return Estimate(
        max(abs(estimate.value) for estimate in plain),
        max(0, *sure),
        max(max(-estimate.low, estimate.high) for estimate in plain),
    )


def deviations(table: pd.DataFrame) -> pd.DataFrame:
    """Values whose mean is each column's standard deviation over data sets.

    They are its influence values, so their scatter gives its standard error,
    and two deviations can be compared within data sets like two means.
    """
    spread, count = table.std(), len(table)
    squares = (table - table.mean()) ** 2 * count / max(count - 1, 1)
    return ((squares + spread**2) / (2 * spread)).mask(
        np.broadcast_to(spread == 0, table.shape), 0.0
    )


def _joint_error(samples: pd.Series, n_means: int) -> float:
    if samples.count() < 2:
        return math.inf
    tail = (1 - CONFIDENCE) / 2 / n_means
    return float(stats.t.isf(tail, samples.count() - 1) * samples.sem())
