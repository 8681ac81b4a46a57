"""Rates and errors from the simulated networks."""

import numpy as np
import pandas as pd

from conn_book.papers.jovanovic.networks import MEASURES
from conn_book.papers.jovanovic.procedures import DTF_THRESHOLD, THRESHOLDS
from conn_book.papers.jovanovic.switching import HALF, chain
from conn_lib import plotting as viz
from conn_lib.directed import directed_connectivity
from conn_lib.inference import roc_area

#: What a surrogate test ranks, and the column of its p-value.
SURROGATE_TESTS = {
    "Maximum": "p_max",
    "Mean": "p_mean",
    "Any frequency": "p_any",
}
KINDS = {"direct": "Direct", "indirect": "Indirect", "none": "Unconnected"}
#: The frequency, in Hz, at which the switching network is followed.
FOLLOWED = 9.5


def share_of_links(
    flags: pd.Series, rows: pd.DataFrame
) -> tuple[float, float]:
    """A share, and its standard error with networks as the units."""
    share = flags.mean()
    misfit = (flags - share).groupby(rows.network).sum()
    return share, np.sqrt((misfit**2).sum()) / len(flags)


def drawing_rates(found: pd.DataFrame) -> pd.DataFrame:
    """How often each rule draws the links of `link_decisions`."""
    fixed = *THRESHOLDS, DTF_THRESHOLD
    decisions = {f"Above {zero}": found["max"] > zero for zero in fixed}
    decisions |= {k: found[p] <= 0.05 for k, p in SURROGATE_TESTS.items()}
    return pd.DataFrame(
        [
            (rule, *case, *share_of_links(flags[rows.index], rows))
            for case, rows in found.groupby(["measure", "kind", "n_times"])
            for rule, flags in decisions.items()
        ],
        columns=["rule", "measure", "kind", "n_times", "share", "error"],
    )


def surrogate_tests_table(found: pd.DataFrame) -> pd.DataFrame:
    """The three surrogate tests side by side, for data of one length."""
    rates = drawing_rates(found).set_index(["rule", "measure", "kind"])
    table = []
    for name in MEASURES:
        rows = found[found.measure == name]
        scores = ["max", "mean", None]
        for rule, score in zip(SURROGATE_TESTS, scores, strict=True):
            line = {"Measure": viz.label(name), "Test of": rule}
            for kind, text in KINDS.items():
                here = 100 * rates.loc[rule, name, kind]
                line[text] = f"{here.share:.0f} ± {here.error:.1f}"
            line["ROC area"] = "–"
            if score:
                area = roc_area(rows[score], rows.kind == "direct")
                line["ROC area"] = f"{area:.3f}"
            table.append(line)
    return pd.DataFrame(table)


def exact_steps(measure: str, link: str) -> list[float]:
    """The value of a link such as "A → B" before and after the switch."""
    return [
        directed_connectivity(chain(reverse), measure, FOLLOWED)[measure]
        .loc[link[0], link[-1]]
        .item()
        for reverse in (False, True)
    ]


def pdc_by_half(windows: pd.DataFrame, window: float) -> pd.DataFrame:
    """The PDC of A → B, and its truth, in windows clear of the switch."""
    rows = windows.query("measure == 'pdc' and link == 'A → B'")
    rows = rows[abs(rows.time - HALF) >= window / 2]
    before = rows.time < HALF
    exact = np.where(before, *exact_steps("pdc", "A → B"))
    return pd.DataFrame(
        {
            "run": rows.run,
            "before": before,
            "pdc": rows[FOLLOWED],
            "exact": exact,
        }
    )


def gain_from_windows(halves: pd.DataFrame, whole: pd.DataFrame) -> pd.Series:
    """In each run, the error of one fit less that of `pdc_by_half`."""
    rows = whole.query("measure == 'pdc' and link == 'A → B'")
    once = rows.set_index("run")[FOLLOWED]
    error = sum(abs(once - step) for step in exact_steps("pdc", "A → B")) / 2
    return error - abs(halves.pdc - halves.exact).groupby(halves.run).mean()
