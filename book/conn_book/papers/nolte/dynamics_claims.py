"""Section 3.1: the claims about linear systems and Kuramoto pairs."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import Estimate, Region, above, at_most
from conn_book.papers.nolte import open_choices
from conn_book.papers.nolte.dynamical_systems import by_measure, coherency
from conn_book.papers.nolte.estimates import (
    PAPER,
    largest_mean,
    largest_ratio,
    smallest_mean,
    square_root,
)
from conn_book.papers.nolte.model_error import (
    ENVELOPE,
    PHASE,
    SIX,
    papers_prediction,
)


def dynamics_claims(
    linear: pd.DataFrame,
    oscillators: pd.DataFrame,
    other_starts: Mapping[int, pd.DataFrame],
    minutes: float,
) -> dict[str, Claim]:
    """The claims by short names, from tables of `dynamical_systems`.

    `other_starts` has the oscillators for other seconds of settling.
    """
    count = linear.dataset.nunique()
    scale = f"{count} simulated systems of {minutes:g} min"
    full_scale = count >= 100 and minutes >= 30
    variants = {
        "the shortest delay": {
            f"delays from {10 * n} ms": oscillators[
                oscillators.shortest_delay >= n
            ]
            for n in open_choices.SHORTEST_DELAY[1:]
        },
        "the start": {
            f"{seconds} s discarded": table
            for seconds, table in other_starts.items()
        },
    }

    def about_oscillators(
        text: str, region: Region, find: Callable[[pd.DataFrame], Estimate]
    ) -> Claim:
        return Claim(
            PAPER,
            f"Figure 6: In Kuramoto pairs {text}",
            region,
            find(oscillators),
            scale,
            chosen_afterwards=True,
            sweep={
                choice: {name: find(table) for name, table in tables.items()}
                for choice, tables in variants.items()
            },
            full_scale=full_scale,
        )

    observed, predicted = _both(linear)
    return {
        "Linear systems": Claim(
            PAPER,
            "Figure 6: In linear systems all six measures match their "
            "Gaussian predictions almost exactly (largest root-mean-square "
            "distance)",
            at_most(0, 0.05),
            square_root(largest_mean((observed - predicted) ** 2)),
            scale,
            chosen_afterwards=True,
            sweep={},
            full_scale=full_scale,
        ),
        "Phase: small departure": about_oscillators(
            "the phase measures depart only a little from their Gaussian "
            "predictions (largest model error)",
            at_most(0.2),
            _phase_error,
        ),
        "Phase: systematic departure": about_oscillators(
            "the phase measures depart systematically (smallest mean "
            "departure, counted away from zero)",
            above(0),
            _outward_departure,
        ),
        "Envelopes: hardly coupled": about_oscillators(
            "the amplitudes are hardly coupled, so that the Gaussian "
            "prediction fails (size of PEC or OPEC over that of its "
            "prediction)",
            at_most(0.2),
            _envelope_size,
        ),
    }


def _both(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measures, and their predictions as the paper makes them."""
    observed, c = by_measure(table, "estimate"), coherency(table)
    predicted = {name: papers_prediction(name, c) for name in SIX}
    return observed, pd.DataFrame(predicted, observed.index)


def _phase_error(table: pd.DataFrame) -> Estimate:
    observed, predicted = (one[PHASE] for one in _both(table))
    return square_root(largest_ratio((observed - predicted) ** 2, observed**2))


def _outward_departure(table: pd.DataFrame) -> Estimate:
    observed, predicted = (one[PHASE] for one in _both(table))
    outward = (observed - predicted) * np.sign(predicted)
    # The paper gives no direction, so each measure may have its own.
    return smallest_mean(outward * np.sign(outward.mean()))


def _envelope_size(table: pd.DataFrame) -> Estimate:
    observed, predicted = (one[ENVELOPE] for one in _both(table))
    return square_root(largest_ratio(observed**2, predicted**2))
