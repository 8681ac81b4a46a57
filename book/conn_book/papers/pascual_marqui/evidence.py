"""The quantities that test the paper's claims, each with its interval."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from conn_book.chapter.intervals import Estimate
from conn_book.papers.pascual_marqui import contests
from conn_book.papers.pascual_marqui.model import Setting
from conn_book.papers.pascual_marqui.open_choices import JITTER, TIES
from conn_book.papers.pascual_marqui.rates import LEVELS, detection_rates
from conn_book.papers.pascual_marqui.tables import (
    N_PUBLISHED,
    beside_published,
)
from conn_lib.measures import measure


class Tournament:
    """The `p_values` of the 19 published settings, mixed and unmixed."""

    def __init__(self, p_values: pd.DataFrame) -> None:
        self.p_values = p_values

    @cached_property
    def rates(self) -> pd.DataFrame:
        """Its `detection_rates`."""
        return detection_rates(self.p_values)

    def least_lead(
        self, firsts: Sequence[str], seconds: Sequence[str], **where: Any
    ) -> Estimate:
        """Of all leads, the least sure; in points, over the three levels."""
        leads = (
            contests.lead(self.p_values, a, b, levels=LEVELS, **where)
            for a, b in product(firsts, seconds)
        )
        estimates = (Estimate.from_error(*lead) for lead in leads)
        return min(estimates, key=lambda estimate: estimate.low)

    def worst_column(self, signals: str) -> Estimate:
        """`mean_distance` for the test that may be furthest from print.

        CdPLI at p < 0.2 is left to `tie_gap`.
        """
        cells = beside_published(self.rates)
        tied = (cells.measure == "cdpli") & (cells.alpha == 0.2)
        columns = cells[(cells.signals == signals) & ~tied].groupby("measure")
        return max(
            (mean_distance(column) for _, column in columns),
            key=lambda estimate: estimate.high,
        )

    def tie_gap(self) -> Estimate:
        """Our mean gap between CdPLI and PLI at p < 0.2, less the paper's."""
        gap = contests.tie_gaps(self.rates)
        count = self.rates.n_realisations.min()
        # The gap is a share of data sets: those that CdPLI alone detects.
        theirs = np.sqrt(gap.published * (100 - gap.published) / N_PUBLISHED)
        ours = np.sqrt(np.sum(gap.ours * (100 - gap.ours)) / count) / len(gap)
        difference = (gap.ours - gap.published).mean()
        return Estimate.from_error(difference, np.hypot(theirs.mean(), ours))


class Readings:
    """The tournament under each reading of what the paper leaves open.

    `by_law` has the p-values for each law of jitter; `law` is the default.
    """

    def __init__(self, by_law: Mapping[str, pd.DataFrame], law: str) -> None:
        jitter = {name: Tournament(by_law[name]) for name in JITTER}
        self.default = jitter[law]
        single = {"shuffle:cdpli": by_law[law]["shuffle:cdpli_single"]}
        ties = self.default, Tournament(by_law[law].assign(**single))
        self._choices = {
            "the jitter": jitter,
            "the ties": dict(zip(TIES, ties, strict=True)),
        }

    def measured(
        self, quantity: Callable[[Tournament], Estimate]
    ) -> dict[str, Any]:
        """The `estimate` and the `sweep` of a claim about a quantity."""
        estimate = quantity(self.default)
        sweep = {
            choice: {
                name: estimate if run is self.default else quantity(run)
                for name, run in runs.items()
            }
            for choice, runs in self._choices.items()
        }
        return {"estimate": estimate, "sweep": sweep}


def mean_distance(cells: pd.DataFrame) -> Estimate:
    """How far our rates are from the published ones, on average.

    The paper's rows seem to share random numbers, so we let none of their
    error average out. Ours does between rows, though not within one.
    Noise also adds to a distance, so the lower end gives up its mean size.
    """
    total = cells.n_realisations + N_PUBLISHED
    theirs = cells.std_error * np.sqrt(cells.n_realisations / total)
    ours = cells.std_error * np.sqrt(N_PUBLISHED / total)
    our_error = np.linalg.norm(ours.groupby(cells.row).sum()) / len(cells)
    error = np.hypot(theirs.mean(), our_error)
    seen = Estimate.from_error(cells.difference.abs().mean(), error)
    noise = np.sqrt(2 / np.pi) * cells.std_error.mean()
    return Estimate(seen.value, max(seen.low - noise, 0), seen.high)


def changes_by_mixing(seed: int, n_data_sets: int = 200) -> pd.Series:
    """Each measure's largest change under random positive definite mixing."""
    rng = np.random.default_rng(seed)
    u, v = Setting().sources(n_data_sets, rng)
    root = rng.standard_normal((n_data_sets, 2, 2))
    mixing = root @ root.swapaxes(1, 2) + 0.1 * np.eye(2)
    x, y = (mixing @ np.stack([u, v], axis=1)).swapaxes(0, 1)
    return pd.Series(
        {
            name: abs(measure(name, x, y) - measure(name, u, v)).max()
            for name in ("imcoh", "lagcoh2", "simcov", "pli", "wpli", "dpli")
        }
    )


def percent_rejected(p_values: pd.Series) -> Estimate:
    """The percentage of independent p-values that reach 5%."""
    rate = Estimate.of_rate(np.sum(p_values <= 0.05), len(p_values))
    return Estimate(100 * rate.value, 100 * rate.low, 100 * rate.high)
