"""What the round trip through the head mixes in, and what that costs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from conn_book.papers.sommariva.experiments import LEVELS, HeadRuns
from conn_book.papers.sommariva.network import MEASURES, N_TIMES, draw_sources
from conn_book.papers.sommariva.scalp import Reconstruction
from conn_book.papers.sommariva.summary import (
    by_dataset,
    length_needed,
    percent_passed,
)
from conn_lib import plotting as viz
from conn_lib.typedefs import Array

_ABSENT_LINKS = {
    "Driver to control": "source == 1 and target == 4",
    "Neighbours to control": "source in (2, 3) and target == 4",
    "Between listeners": "role == 'common input'",
    "Listeners to driver": "role == 'reverse'",
}


def mixing_matrix(setup: Reconstruction, eeg: Array) -> Array:
    """(region, source) weights, relative to each region's own source."""
    matrix = setup.filters(eeg) @ setup.gains
    return np.asarray(matrix / matrix.diagonal()[:, None])


def region_shares(
    setup: Reconstruction, seed: int, n_datasets: int
) -> pd.DataFrame:
    """What the regions' signals are made of, by level of brain noise.

    ``rho`` is the product of the correlations of a link's two regions with
    their sources. ``brain`` and ``sensor`` are the noises' shares of power.
    """
    rows = []
    for dataset in range(n_datasets):
        sources = draw_sources(seed, dataset)[1]
        for label, level in LEVELS.items():
            terms = setup.scalp(sources, level, seed, dataset)
            parts = setup.filters(terms.sum(axis=0)) @ terms
            powers = parts.var(axis=-1)
            _, brain, sensor = (powers / powers.sum(axis=0)).mean(axis=1)
            r = np.corrcoef(parts.sum(axis=0), sources).diagonal(4)
            rows.append((label, np.mean(abs(r[0] * r[1:3])), brain, sensor))
    table = pd.DataFrame(rows, columns=["level", "rho", "brain", "sensor"])
    return table.groupby("level", sort=False).mean()


def worth_of_samples(runs: HeadRuns, rho: pd.Series) -> pd.DataFrame:
    """Slopes and equivalent lengths at 10,000 samples, beside ρ's forecast."""
    links = runs.conditions()
    true = percent_passed(links["True sources"], "coupled").mean()
    words = {0.0: "under 500", np.inf: "over 10,000"}
    rows = []
    for label in LEVELS:
        slopes = by_dataset(links[label], "coupled", "slope").mean()
        hits = percent_passed(links[label], "coupled").mean()
        row = {"Level": label, "ρ": f"{rho[label]:.2f}"}
        for name in MEASURES:
            row[f"Slope, {viz.label(name)}"] = f"{slopes[name, N_TIMES]:.2f}"
        row["ρ²P"] = f"{round(rho[label] ** 2 * N_TIMES, -2):,.0f}"
        for name in ("imcoh", "gpdc"):
            n = length_needed(true[name], hits[name, N_TIMES])
            worth = words.get(n, f"{np.round(n, -2):,.0f}")
            row[f"Worth, {viz.label(name)}"] = worth
        rows.append(row)
    return pd.DataFrame(rows)


def alarms_by_pair(conditions: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """False alarms ± their standard error at 10,000 samples, in percent."""
    longest = {k: t[t.n_times == N_TIMES] for k, t in conditions.items()}
    pairs = list(_ABSENT_LINKS)
    rows = []
    for name, shown in [("gpdc", pairs), ("imcoh", pairs[:2])]:
        for pair in shown:
            row = {"Absent link": f"{pair}, {viz.label(name)}"}
            for label, links in longest.items():
                chosen = links[links.measure == name].query(
                    _ABSENT_LINKS[pair]
                )
                rates = 100 * chosen.groupby("dataset").passed.mean()
                row[label] = (
                    f"{rates.mean():.1f}\u00a0±\u00a0{rates.sem():.1f}"
                )
            rows.append(row)
    return pd.DataFrame(rows)
