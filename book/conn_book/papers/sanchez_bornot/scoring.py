"""Tables 1 to 4: the paper's tests of the areas, and its published results."""

from importlib import resources
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_lib import checks

#: What varies in the tournament, and the levels of each in the paper's order.
FACTORS: dict[str, tuple[object, ...]] = {
    "measure": RIVALS,
    "model": ("var", "neural_mass"),
    "n_sources": (3, 5),
    "snr": (-20, 0, 20),
}

#: The columns that name one of the twelve scenarios.
SCENARIO = ["model", "n_sources", "snr"]

_ALPHA = 0.05


def mean_areas(table: pd.DataFrame, column: str = "auc") -> pd.DataFrame:
    """Average a tournament's areas over groups of 6 to 10 sensors.

    The result has a row for each measure and scenario, and a column for each
    placement and realisation.
    """
    return table[table.k.between(6, 10)].pivot_table(
        column, list(FACTORS), ["placement", "repeat"]
    )


def duels(
    areas: pd.DataFrame, factor: str, bonferroni: bool = True
) -> pd.DataFrame:
    """Test each two levels of one factor, at all levels of the others.

    Measures share their data, and get Wilcoxon's signed-rank test. All else
    gets the rank-sum test. Both are two-sided, at the 5% level, which
    Bonferroni's correction divides by the number of tests.

    Returns
    -------
    pandas.DataFrame
        The other factors; the levels ``first`` and ``second``; ``p_value``;
        and ``outcome``, which is 1 if the first wins, -1 if the second does
        and 0 for a draw.
    """
    others = _others(factor)
    rows = []
    for key, group in areas.groupby(others):
        samples = group.droplevel(others)
        for first, second in combinations(FACTORS[factor], 2):
            a, b = (
                samples.loc[first].to_numpy(),
                samples.loc[second].to_numpy(),
            )
            if factor != "measure":
                p_value = stats.mannwhitneyu(a, b).pvalue
                lead = np.sign(np.subtract.outer(a, b)).sum()
            else:
                p_value = stats.wilcoxon(a, b).pvalue if any(a != b) else 1.0
                lead = np.sign(a - b) @ stats.rankdata(abs(a - b))
            rows.append((*key, first, second, p_value, int(np.sign(lead))))
    columns = [*others, "first", "second", "p_value", "outcome"]
    table = pd.DataFrame(rows, columns=columns)
    level = _ALPHA / len(table) if bonferroni else _ALPHA
    table["outcome"] *= table.p_value < level
    return table


def winners(areas: pd.DataFrame, factor: str) -> pd.Series:
    """The levels of a factor that lose the fewest corrected `duels`.

    That is Table 1 for "snr", the halves of Table 2 for "model" and
    "n_sources", and Table 4 for "measure". Each entry is a tuple of levels;
    the index holds the other factors.
    """

    def unbeaten(tests: pd.DataFrame) -> tuple[object, ...]:
        beaten = [
            *tests["first"][tests.outcome < 0],
            *tests.second[tests.outcome > 0],
        ]
        losses = {level: beaten.count(level) for level in FACTORS[factor]}
        return tuple(k for k, n in losses.items() if n == min(losses.values()))

    return duels(areas, factor).groupby(_others(factor)).apply(unbeaten)


def head_to_head(areas: pd.DataFrame, bonferroni: bool = True) -> pd.DataFrame:
    """Table 3: the record of ``first`` against ``second``, in total."""
    tests = duels(areas, "measure", bonferroni)
    counts = tests[["first", "second"]].assign(
        wins=tests.outcome > 0,
        losses=tests.outcome < 0,
        draws=tests.outcome == 0,
    )
    return counts.groupby(["first", "second"], sort=False).sum().reset_index()


def standings(records: pd.DataFrame) -> pd.DataFrame:
    """Each measure's totals from `head_to_head`, and its points.

    A win and a draw earn 3 and 1 in ``football``, and 1 and 1/2 in ``chess``.
    """
    seen_by_second = records.rename(
        columns={
            "first": "second",
            "second": "first",
            "wins": "losses",
            "losses": "wins",
        }
    )
    totals = (
        pd.concat([records, seen_by_second])
        .groupby("first")[["wins", "losses", "draws"]]
        .sum()
        .loc[list(FACTORS["measure"])]
        .rename_axis("measure")
    )
    return totals.assign(
        football=3 * totals.wins + totals.draws,
        chess=totals.wins + totals.draws / 2,
    )


def published_winners(factor: str) -> pd.Series:
    """`winners` as in Tables 1, 2 and 4 of Sanchez Bornot et al. (2018)."""
    others = _others(factor)
    table = _published("winners.csv")
    table = table[table.factor == factor]
    for name in {"n_sources", "snr"} & set(others):
        table = table.astype({name: int})
    by_name = {str(level): level for level in FACTORS[factor]}
    cells = table.set_index(others).winners.sort_index()
    return cells.map(lambda text: tuple(by_name[w] for w in text.split()))


def published_head_to_head(bonferroni: bool = True) -> pd.DataFrame:
    """`head_to_head` as in Table 3 of Sanchez Bornot et al. (2018)."""
    table = _published("head_to_head.csv")
    half = table[table.bonferroni == bonferroni]
    return half.drop(columns="bonferroni").reset_index(drop=True)


def _others(factor: str) -> list[str]:
    checks.known_name("factor", factor, FACTORS)
    return [name for name in FACTORS if name != factor]


def _published(name: str) -> pd.DataFrame:
    path = resources.files("conn_book.papers.sanchez_bornot") / name
    with path.open(encoding="utf-8") as file:
        return pd.read_csv(file, comment="#")
