"""Section 3.3: how well each measure recovers a network from MEG sensors."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from conn_book.papers.sanchez_bornot import meg, networks
from conn_book.papers.sanchez_bornot.maps import coefficient_maps
from conn_book.papers.sanchez_bornot.networks import N_TIMES, SFREQ
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.inference.roc import rank_areas
from conn_lib.simulate.meg_head import MegHead
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

_LARGEST_GROUP = 10


def tournament(
    head: MegHead,
    placements: Sequence[Mapping[int, Sequence[int]]],
    n_realisations: int = 100,
    n_trials: int = 100,
    step: float = 1e-5,
    rhythms: Mapping[str, int] = networks.RHYTHMS,
    *,
    window: str = "hann",
    mass_noise: float = 1.0,
    models: Sequence[str] = tuple(networks.RHYTHMS),
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Areas under the ROC curve in the paper's twelve scenarios.

    As in the paper, the neural masses are simulated once for all
    realisations. Autoregressive sources and all noise are drawn afresh.

    Parameters
    ----------
    head : MegHead
        From :func:`conn_lib.simulate.meg_head`.
    placements : list of dict
        Each gives the vertices of the 3 and of the 5 sources, under the keys
        3 and 5.
    n_realisations, n_trials : int
        Data sets for each scenario and placement, and trials in each.
    step : float
        Integration step of the neural masses, in seconds.
    rhythms : dict
        For "var" and "neural_mass", the whole frequency read, in Hz.
    window : str
        The taper of each trial, as in :func:`conn_lib.connectivity`.
    mass_noise : float
        Strength of the Wiener process that drives each neural mass.
    models : list of str
        The kinds of source to run.
    seed, n_jobs, scheduler
        The root of all random numbers, and where the work is done.

    Returns
    -------
    pandas.DataFrame
        One row for each ``placement``, scenario (``model``, ``n_sources``,
        ``snr`` in dB), realisation (``repeat``), ``measure`` and group size
        ``k`` from 1 to 10. For ``auc`` a pair of sensors is true if it joins
        any two groups; for ``auc_direct``, only those of linked sources.
        ``auc_power`` scores a pair by the product of its two powers instead.
    """
    n_trials = checks.whole("n_trials", n_trials, 2)
    n_realisations = checks.whole("n_realisations", n_realisations, 1)
    seed = checks.whole("seed", seed, 0)
    freqs = {
        model: checks.whole(f"rhythms[{model!r}]", rhythms.get(model), 1, 124)
        for model in models
    }
    placed = [
        {n: networks.checked_vertices(head, each, n) for n in networks.SIZES}
        for each in placements
    ]
    checks.whole("The number of placements", len(placed), 1)
    masses = run_study(
        partial(_masses, n_trials, step, mass_noise, seed),
        [{"n_sources": n} for n in networks.SIZES],
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).groupby("n_sources")
    signals = {
        n: rows.potential.to_numpy().reshape(n_trials, -1, N_TIMES)
        for n, rows in masses
    }
    settings = [
        {
            "placement": place,
            "model": model,
            "n_sources": n,
            "snr": snr,
            "freq": freqs[model],
            "gain": head.gain[:, vertices[n]],
            "nearest": networks.nearest_sensors(
                head, vertices[n], _LARGEST_GROUP
            ),
            "sources": None if model == "var" else signals[n],
        }
        for (place, vertices), model, n, snr in product(
            enumerate(placed), freqs, networks.SIZES, meg.SHARES
        )
    ]
    return run_study(
        partial(_realisation, meg.background_mixing(head), n_trials, window),
        settings,
        n_repeats=n_realisations,
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def _masses(
    n_trials: int,
    step: float,
    noise: float,
    seed: int,
    n_sources: int,
    **_: Any,
) -> pd.DataFrame:
    rng = np.random.default_rng([seed, n_sources])
    signals = meg.source_signals(
        "neural_mass", n_sources, n_trials, step, rng, mass_noise=noise
    )
    return pd.DataFrame({"potential": signals.ravel()})


def _realisation(
    background: Array,
    n_trials: int,
    window: str,
    *,
    placement: int,
    model: str,
    n_sources: int,
    snr: int,
    freq: int,
    gain: Array,
    nearest: Array,
    sources: Array | None,
    rng: np.random.Generator,
) -> list[dict[str, Any]]:
    if sources is None:
        sources = meg.source_signals(model, n_sources, n_trials, rng=rng)
    data = meg.sensor_signals(sources, gain, background, meg.SHARES[snr], rng)
    z = fourier_coefficients(data, sfreq=SFREQ, window=window).values
    maps = coefficient_maps(z, freq)  # Bins are 1 Hz apart.
    power = (abs(z[:, freq]) ** 2).mean(axis=-1)
    both = np.outer(power, power)[np.triu_indices(len(power), 1)]
    links = networks.network_links(model, n_sources)
    truths = np.array(
        [
            [
                networks.true_pairs(nearest[:, :k], len(gain), counted)
                for counted in (None, links)
            ]
            for k in range(1, nearest.shape[1] + 1)
        ]
    )
    by_power = rank_areas(both, truths[:, 0])
    return [
        {"measure": name, "k": k, "auc": any_two, "auc_direct": direct}
        | {"auc_power": by_power[k - 1]}
        for name, scores in maps.items()
        for k, (any_two, direct) in enumerate(rank_areas(scores, truths), 1)
    ]
