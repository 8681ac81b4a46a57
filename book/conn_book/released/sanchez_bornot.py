"""The two-source studies as the notebooks of release 0.1 call them.

Each returns one row for each setting, data ``set``, ``measure`` and ``freq``,
with its ``value``. Set 0 also has a ``threshold``, the largest modulus among
`n_surrogates` shuffles of the trials. The window is Hann's.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from conn_book.papers.sanchez_bornot import pairs, scoring
from conn_book.papers.sanchez_bornot.networks import RIVALS, SFREQ
from conn_book.runner import run_study
from conn_lib import checks, connectivity
from conn_lib.measures import MEASURES
from conn_lib.measures.across_frequency import envelope
from conn_lib.measures.moments import Moments, imaginary_cross, pair_sums
from conn_lib.simulate import mix_noise
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

GAME = scoring.SCENARIO


def delay_study(
    n_trials: int = 100,
    n_surrogates: int = 1000,
    n_sets: int = 1,
    sensor_noise: float = 0.0,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Figures 5 and 6: Eq. 22 at each ``delay`` from 1 to 12 samples.

    `sensor_noise` is the standard deviation in Eqs. 1 and 2, which the paper
    does not give. That of the innovations is 1.
    """
    noise = checks.real("sensor_noise", sensor_noise, 0)
    names = ("source_coh", *RIVALS, "imcoh_hilbert", "eic_classic")
    return run_study(
        _task(_autoregressive, names, n_trials, n_surrogates, n_sets),
        [{"delay": delay, "noise": noise} for delay in range(1, 13)],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def neural_mass_study(
    n_trials: int = 100,
    n_surrogates: int = 1000,
    step: float = 1e-5,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Figure 7: Eq. 23 at each ``strength``, with a delay of 20 ms.

    `step` is that of the integration, in seconds.
    """
    names = ("source_coh", "coh", "plv", *RIVALS)
    return run_study(
        _task(_neural_mass, names, n_trials, n_surrogates, 1),
        [
            {"strength": strength, "step": step}
            for strength in (0, 50, 100, 150, 200, 250, 500)
        ],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def bandwidth_study(
    n_trials: int = 100,
    n_surrogates: int = 1000,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Figure 8: each ``share`` (β), ``bandwidth`` (Hz) and ``delay``.

    The delay is in samples.
    """
    grid = product((0.9, 0.5, 0.1), (0.5, 1.0, 2.0, 5.0), (0, 2, 4, 8, 16, 32))
    return run_study(
        _task(_band, ("imcoh", "eic"), n_trials, n_surrogates, 1),
        [{"share": s, "bandwidth": b, "delay": d} for s, b, d in grid],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def _autoregressive(
    n_trials: int, rng: np.random.Generator, delay: int, noise: float
) -> tuple[Array, Array]:
    sources = pairs.autoregressive_pair(n_trials, rng, delay)
    return sources, rng.normal(pairs.MIXING @ sources, noise)


def _neural_mass(
    n_trials: int, rng: np.random.Generator, strength: float, step: float
) -> tuple[Array, Array]:
    sources = pairs.neural_mass_pair(n_trials, rng, strength, 20, step)
    return sources, pairs.MIXING @ sources


def _band(
    n_trials: int,
    rng: np.random.Generator,
    share: float,
    bandwidth: float,
    delay: int,
) -> tuple[Array, Array]:
    sources = pairs.band_pair(n_trials, rng, bandwidth, delay)
    noise = rng.standard_normal(sources.shape)
    return sources, mix_noise(pairs.MIXING @ sources, noise, share)


def _task(
    simulate: Callable[..., tuple[Array, Array]],
    names: Sequence[str],
    n_trials: int,
    n_surrogates: int,
    n_sets: int,
) -> Callable[..., pd.DataFrame]:
    return partial(
        _data_sets,
        simulate,
        names,
        checks.whole("n_trials", n_trials, 2),
        checks.whole("n_surrogates", n_surrogates, 1),
        checks.whole("n_sets", n_sets, 1),
    )


def _data_sets(
    simulate: Callable[..., tuple[Array, Array]],
    names: Sequence[str],
    n_trials: int,
    n_surrogates: int,
    n_sets: int,
    rng: np.random.Generator,
    **setting: Any,
) -> pd.DataFrame:
    shuffler, *streams = rng.spawn(1 + n_sets)
    trials = np.tile(np.arange(n_trials), (n_surrogates, 1))
    orders = shuffler.permuted(trials, axis=1)
    at_sensors = {name: name for name in names if name != "source_coh"}
    tables = []
    for index, stream in enumerate(streams):
        sources, sensors = simulate(n_trials, stream, **setting)
        shuffles = None if index else orders
        if "source_coh" in names:
            tables += _rows(sources, {"source_coh": "coh"}, index, shuffles)
        tables += _rows(sensors, at_sensors, index, shuffles)
    return pd.concat(tables, ignore_index=True)


def _rows(
    data: Array, labels: Mapping[str, str], index: int, orders: Array | None
) -> list[pd.DataFrame]:
    names = list(labels.values())
    result = connectivity(data, names, sfreq=SFREQ)
    maxima = {}
    if orders is not None:
        z = fourier_coefficients(data, sfreq=SFREQ).values
        maxima = _shuffled_maxima(z, names, orders)
    return [
        pd.DataFrame(
            {
                "set": index,
                "measure": label,
                "freq": result.freq.values,
                "value": result[name].values[0, 1],
                "threshold": maxima.get(name, np.nan),
            }
        )
        for label, name in labels.items()
    ]


def _shuffled_maxima(
    z: Array, measures: Sequence[str], orders: Array
) -> dict[str, Array]:
    """The largest modulus of each measure at each frequency.

    `z` holds the coefficients of two channels on the whole frequency axis,
    as (channel, freq, trial). Each row of `orders` is a surrogate, and lists
    the trial of the second channel that meets each trial of the first.

    A trial can only meet N others, so its terms are computed N times and
    looked up for any number of surrogates.
    """
    rows = [MEASURES[name] for name in measures]
    groups = {"cross"}.union(*(row.needs for row in rows))
    x, y = np.ascontiguousarray(z.swapaxes(1, 2))
    totals: dict[str, list[Array]] = {}
    for own, partners in zip(x, orders.T, strict=True):
        terms = pair_sums(own[:, None], y[..., None], groups - {"hilbert"})
        terms["cross"] = terms["cross"][:1]
        if "hilbert" in groups:
            terms["hilbert"] = (envelope(imaginary_cross(own, y).T).T,)
        for group, parts in terms.items():
            picked = [np.ascontiguousarray(part)[partners] for part in parts]
            if group not in totals:
                totals[group] = picked
                continue
            for total, part in zip(totals[group], picked, strict=True):
                total += part
    sums = {g: tuple(t.T for t in parts) for g, parts in totals.items()}
    sums["cross"] += tuple((abs(z) ** 2).sum(axis=-1, keepdims=True))
    moments = Moments(len(x), sums)
    return {row.name: abs(row.estimate(moments)).max(axis=1) for row in rows}
