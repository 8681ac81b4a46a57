"""Section 3.3: how well each measure recovers a network from MEG sensors."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from conn_book.papers.sanchez_bornot import networks
from conn_book.papers.sanchez_bornot.maps import sensor_maps
from conn_book.papers.sanchez_bornot.networks import N_TIMES, SFREQ
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.inference.roc import rank_areas
from conn_lib.simulate.delayed import delayed_ar2_network, mix_noise
from conn_lib.simulate.jansen_rit import jansen_rit_network
from conn_lib.simulate.meg_head import MegHead
from conn_lib.typedefs import Array, Seed

#: The share α of the sources in Eq. 25, by the paper's name for it in dB.
SHARES = {-20: 0.1, 0: 0.5, 20: 0.9}
#: The share β of the brain in Eq. 26.
BRAIN_SHARE = 0.9
#: The columns that name one of the twelve games.
GAME = ["model", "n_sources", "snr"]

_LARGEST_GROUP = 10


def source_signals(
    model: str,
    n_sources: int,
    n_trials: int = 100,
    step: float = 1e-5,
    rng: Seed = None,
) -> Array:
    """One second of each source in each trial, centred: (trial, source, time).

    `model` is "var" or "neural_mass"; `step` integrates the second.
    """
    links = networks.network_links(model, n_sources)
    if model == "var":
        var = delayed_ar2_network(n_sources, links, SFREQ)
        signals = var.simulate(N_TIMES, n_trials, rng)
    else:
        signals = jansen_rit_network(
            n_sources, links, n_trials, N_TIMES, SFREQ, step=step, rng=rng
        )
    return np.asarray(signals - signals.mean(axis=-1, keepdims=True))


def background_mixing(head: MegHead) -> Array:
    """A square matrix that gives white noise the covariance G Gᵀ.

    That is what independent noise at every vertex has at the sensors.
    """
    return np.asarray(np.linalg.cholesky(head.gain @ head.gain.T))


def sensor_signals(
    sources: Array, gain: Array, background: Array, share: float, rng: Seed
) -> Array:
    """Eqs. 25 and 26: simulated MEG as (trial, sensor, time).

    `gain` holds the lead field of the sources alone, and `background` comes
    from :func:`background_mixing`.
    """
    generator = checks.generator(rng)
    shape = len(gain), sources.shape[-1]
    # Single precision halves the time, and a trial stays in the processor's
    # cache.
    data = np.empty((len(sources), *shape), np.float32)
    spread = (background / abs(background).max()).astype(np.float32)
    for trial, active in zip(data, sources, strict=True):
        cortex, own = generator.standard_normal((2, *shape), np.float32)
        brain = mix_noise(gain @ active, spread @ cortex, share)
        trial[:] = mix_noise(brain, own, BRAIN_SHARE)
    return data


def tournament(
    head: MegHead,
    placements: Sequence[Mapping[int, Sequence[int]]],
    n_realisations: int = 100,
    n_trials: int = 100,
    step: float = 1e-5,
    rhythms: Mapping[str, int] = networks.RHYTHMS,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Areas under the ROC curve in the paper's twelve games.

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
        Data sets for each game and placement, and trials in each.
    step : float
        Integration step of the neural masses, in seconds.
    rhythms : dict
        For "var" and "neural_mass", the whole frequency read, in Hz.

    Returns
    -------
    pandas.DataFrame
        One row for each ``placement``, game (``model``, ``n_sources``,
        ``snr`` in dB), realisation (``repeat``), ``measure`` and group size
        ``k`` from 1 to 10. For ``auc`` a pair of sensors is true if it joins
        any two groups; for ``auc_direct``, only those of linked sources.
    """
    n_trials = checks.whole("n_trials", n_trials, 2)
    n_realisations = checks.whole("n_realisations", n_realisations, 1)
    seed = checks.whole("seed", seed, 0)
    freqs = {
        model: checks.whole(f"rhythms[{model!r}]", rhythms.get(model), 1, 124)
        for model in networks.RHYTHMS
    }
    placed = [
        {n: networks.checked_vertices(head, each, n) for n in networks.SIZES}
        for each in placements
    ]
    checks.whole("The number of placements", len(placed), 1)
    masses = {
        n: source_signals(
            "neural_mass", n, n_trials, step, np.random.default_rng([seed, n])
        )
        for n in networks.SIZES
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
            "sources": None if model == "var" else masses[n],
        }
        for (place, vertices), model, n, snr in product(
            enumerate(placed), freqs, networks.SIZES, SHARES
        )
    ]
    return run_study(
        partial(_realisation, background_mixing(head), n_trials),
        settings,
        n_repeats=n_realisations,
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def _realisation(
    background: Array,
    n_trials: int,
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
        sources = source_signals(model, n_sources, n_trials, rng=rng)
    data = sensor_signals(sources, gain, background, SHARES[snr], rng)
    maps = sensor_maps(data, freq)  # Bins are 1 Hz apart.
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
    return [
        {"measure": name, "k": k, "auc": any_two, "auc_direct": direct}
        for name, scores in maps.items()
        for k, (any_two, direct) in enumerate(rank_areas(scores, truths), 1)
    ]
