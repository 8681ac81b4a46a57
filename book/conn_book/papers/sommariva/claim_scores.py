"""The scores of each data set from which the claims are computed."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from conn_book.papers.sommariva.experiments import LengthRuns
from conn_book.papers.sommariva.network import N_TIMES, SIX_LENGTHS
from conn_book.papers.sommariva.summary import (
    at_lengths,
    by_dataset,
    first_link,
    percent_passed,
    reconstructed_alarms,
)

#: The places of the three conditions in the lists of `HeadScores`.
TRUE, CLEAN, NOISY = 0, 1, 2


class LengthScores:
    """`by_dataset` tables under one rule for the surrogates' order.

    Rates are percentages, averaged over both kinds of surrogate; those of
    the `hidden` common input are from phase surrogates.
    """

    def __init__(self, runs: LengthRuns, analysis: str = "paper") -> None:
        def links(kind: str, usual: str, ruled: str) -> pd.DataFrame:
            imcoh, fitted = runs.links(usual, kind), runs.links(ruled, kind)
            table = pd.concat(
                [
                    imcoh[imcoh.measure == "imcoh"],
                    fitted[fitted.measure != "imcoh"],
                ]
            )
            return table[table.n_times.isin(SIX_LENGTHS)]

        self.kinds = [links(kind, "paper", analysis) for kind in runs.by_kind]
        self.links = pd.concat(self.kinds)
        self.misses = 100 - percent_passed(self.links, "coupled")
        self.alarms = percent_passed(self.links, "independent")
        self.modelled = percent_passed(self.links, "common input")
        pair = "pair" if analysis == "paper" else f"pair, {analysis}"
        self.hidden = percent_passed(
            links("phase", "pair", pair), "common input"
        )


def imcoh_found(
    runs: LengthRuns, low: float, high: float, *lengths: int
) -> pd.Series:
    """Percent detected in each data set, of true moduli in some range."""
    table = pd.concat([run.strengths for run in runs.by_kind.values()])
    rows = table[(table.by == "imcoh") & table.n_times.isin(lengths)]
    rows = rows[rows.strength.between(low, high, inclusive="left")]
    sums = rows.groupby("dataset")[["n_true", "n_passed"]].sum()
    return 100 * sums.n_passed / sums.n_true


class HeadScores:
    """`by_dataset` tables for the true sources, no brain noise, and high."""

    def __init__(
        self,
        conditions: Mapping[str, pd.DataFrame],
        listeners: bool = True,
        distance: str = "distance",
    ) -> None:
        labels = "True sources", "No brain noise", "High"
        self._links = [conditions[label] for label in labels]
        self._listeners, self._distance = listeners, distance

    @cached_property
    def hits(self) -> list[pd.DataFrame]:
        """Percent of the real links' frequencies that are detected."""
        return [percent_passed(links, "coupled") for links in self._links]

    @cached_property
    def alarms(self) -> list[pd.DataFrame]:
        """Percent of the absent links' frequencies that are detected."""
        return [reconstructed_alarms(t, self._listeners) for t in self._links]

    @cached_property
    def slopes(self) -> list[pd.DataFrame]:
        """Of estimate against truth at the greatest length, by measure."""
        tables = (by_dataset(t, "coupled", "slope") for t in self._links)
        return [at_lengths(table, N_TIMES) for table in tables]

    @cached_property
    def distances(self) -> list[pd.DataFrame]:
        """The correlation distance of the first link."""
        return [first_link(links, self._distance) for links in self._links]

    def regions_alarms(self, n_times: int) -> pd.DataFrame:
        """False alarms at one length, averaged over the two levels."""
        return at_lengths(self.alarms[CLEAN] + self.alarms[NOISY], n_times) / 2
