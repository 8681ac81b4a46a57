"""The tournament again, with each thing changed that the paper leaves open."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from conn_book.papers.sanchez_bornot import networks
from conn_book.papers.sanchez_bornot import open_choices as choices
from conn_book.papers.sanchez_bornot.meg_study import tournament
from conn_book.papers.sanchez_bornot.open_choices import DEFAULT
from conn_book.papers.sanchez_bornot.pair_studies import SWEEP_STEP
from conn_lib.simulate import MegHead

POSITIONS = "the source positions"

Placement = Mapping[int, Sequence[int]]


def random_placements(head: MegHead, count: int, seed: int) -> list[Placement]:
    """Further placements of both networks that fit the paper's text."""
    rng = np.random.default_rng([seed, 1])
    return [
        {n: networks.random_vertices(head, n, rng) for n in networks.SIZES}
        for _ in range(count)
    ]


def swept_tournament(
    head: MegHead,
    results: pd.DataFrame,
    placements: Sequence[Placement],
    n_realisations: int,
    everything: bool,
    **options: Any,
) -> pd.DataFrame:
    """`results` and its variations, marked by ``choice`` and ``setting``.

    `results` is the tournament with these `options` at the first of the
    `placements`. The others get a new draw of the neural masses. Only the
    positions and the rule for truth are varied, unless `everything` is true.
    """
    options["step"] = max(options["step"], SWEEP_STEP)
    direct = results[choices.TRUTH_RULES["direct links"]]
    tables = {
        (DEFAULT, DEFAULT): results,
        ("the rule for truth", "direct links"): results.assign(
            auc=direct, auc_power=np.nan
        ),
    }
    anew = options | {"seed": options["seed"] + 1}
    moved = tournament(head, placements[1:], n_realisations, **anew)
    for place, rows in moved.groupby("placement"):
        tables[POSITIONS, f"placement {int(str(place)) + 1}"] = rows
    for key, change in _changes(options).items() if everything else ():
        rows = tournament(
            head, placements[:1], n_realisations, **options | change
        )
        unchanged = results[~results.model.isin(rows.model)]
        tables[key] = pd.concat([rows, unchanged])
    table = pd.concat(tables, names=["choice", "setting"])
    return table.reset_index(["choice", "setting"]).reset_index(drop=True)


def _changes(options: Mapping[str, Any]) -> dict[tuple[str, str], Any]:
    changes: dict[tuple[str, str], Any] = {
        ("the window", window): {"window": window}
        for window in choices.WINDOWS
        if window != options["window"]
    }
    for side, sign in ("lower", -1), ("higher", 1):
        rhythms = {
            model: freq + sign * choices.FREQUENCY_SHIFTS[model]
            for model, freq in options["rhythms"].items()
        }
        changes["the frequency of the maps", side] = {"rhythms": rhythms}
    return changes | {
        ("the neural masses' noise", f"{noise:g}"): {
            "mass_noise": noise,
            "models": ["neural_mass"],
        }
        for noise in choices.MASS_NOISES
        if noise != choices.MASS_NOISE
    }
