"""The tests that take part, and by how much one leads another."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from conn_book.papers.pascual_marqui.tables import beside_published
from conn_lib import plotting as viz

#: The seven columns of the paper's tables, and their labels.
COLUMNS = {
    name: viz.label(name)
    for name in ("imcoh", "lagcoh2", "pli", "wpli", "cdpli", "simcov")
} | {"simcov_t": "sImCov(t)"}
#: The paper's tests, by their columns in the table of p-values.
PAPER_TESTS = {
    f"shuffle:{name}": f"{label}, shuffle"
    for name, label in list(COLUMNS.items())[:6]
} | {"analytic:simcov_t": "sImCov(t), as in the paper"}
#: Tests that keep their level under mixing.
VALID_TESTS = {
    "analytic:lagcoh2": "LagCoh², Beta law",
    "gaussian:wpli": "wPLI, Gaussian null",
    "gaussian:simcov": "sImCov, Gaussian null",
    "conjugate:wpli": "Conjugation",
    "analytic:pli": "PLI, binomial",
}
ALL_TESTS = PAPER_TESTS | VALID_TESTS
#: The first and last of the paper's rows in each group.
STRONG, WEAK, LONG = (1, 5), (6, 14), (15, 19)

# A simulated null of 100,000 draws has its own error, shared by all rows.
_REFERENCE_ERROR = 0.1


def at_five_percent(rates: pd.DataFrame) -> pd.DataFrame:
    """Rates of mixed signals at 5%: settings in rows, tests in columns."""
    part = rates[(rates.alpha == 0.05) & (rates.signals == "mixed")]
    part = part.assign(entry=part.test + ":" + part.measure)
    return part.pivot(index="row", columns="entry", values="percent")


def by_test(percent: pd.DataFrame, headings: Sequence[str]) -> pd.DataFrame:
    """Rows of `at_five_percent` as headed columns, with a line a test."""
    table = percent[list(ALL_TESTS)].T.set_axis(headings, axis=1)
    return table.rename(ALL_TESTS).rename_axis("Test").reset_index()


def ranking(rates: pd.DataFrame) -> pd.DataFrame:
    """Each test's mean rate in the strong, the weak and the long rows."""
    percent = at_five_percent(rates)
    groups = {"Strong": STRONG, "Weak": WEAK, "Long": LONG}
    means = [percent.loc[a:b].mean() for a, b in groups.values()]
    headings = [f"{name} ({a}–{b})" for name, (a, b) in groups.items()]
    return by_test(pd.DataFrame(means), headings)


def lead(
    p_values: pd.DataFrame,
    first: str,
    second: str,
    rows: tuple[int, int] = (1, 19),
    signals: str = "mixed",
    levels: Sequence[float] = (0.05,),
) -> tuple[float, float]:
    """How much more often one test detects, in points, and the error.

    The standard error comes from both tests' decisions on the same data sets.
    """
    part = p_values[
        p_values.row.between(*rows) & (p_values.signals == signals)
    ]
    wins = np.mean(
        [1.0 * (part[first] <= a) - (part[second] <= a) for a in levels], 0
    )
    shared = _REFERENCE_ERROR if "gaussian" in first + second else 0
    return 100 * wins.mean(), np.hypot(100 * stats.sem(wins), shared)


def in_single_precision(rates: pd.DataFrame) -> pd.DataFrame:
    """`rates`, with CdPLI's ties broken by rounding to single precision."""
    others = rates[rates.measure != "cdpli"]
    return others.replace({"measure": {"cdpli_single": "cdpli"}})


def tie_gaps(rates: pd.DataFrame) -> pd.DataFrame:
    """CdPLI's rate less PLI's at p < 0.2 in each row, published and ours."""
    cells = beside_published(rates).query("alpha == 0.2")
    both = cells.groupby(["measure", "row"])[["published", "ours"]].mean()
    return both.loc["cdpli"] - both.loc["pli"]
