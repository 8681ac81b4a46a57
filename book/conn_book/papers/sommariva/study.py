"""The paper's two studies: on the true sources, and through the head."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from conn_book.papers.sommariva import network, scores, thresholds
from conn_book.papers.sommariva.estimates import ANALYSES
from conn_book.papers.sommariva.scalp import NOISE_LEVELS, Reconstruction
from conn_book.papers.sommariva.shared_surrogates import shared_surrogates
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.directed import VarModel
from conn_lib.errors import InputError
from conn_lib.typedefs import Array

_COUNTS = ["by", "strength", "n_true", "n_passed"]
_WHOLE = ["source", "target", "order", "n_true", "n_passed"]


class Results(NamedTuple):
    """The two tables of a study.

    Both have the keys ``dataset``, ``surrogate``, ``n_times``, ``analysis``
    and ``measure``.

    Attributes
    ----------
    links : pandas.DataFrame
        A row for each ``source`` and ``target``, numbered from 1, with the
        pair's ``role`` and the model's ``order`` and ``surrogate_order``.
        Over frequencies: the mean ``threshold``, its mean within 10 Hz of
        either end (``threshold_edge``), the share that ``passed``, and the
        mean moduli of ``estimate`` and ``truth``. For the real links, the
        ``slope`` of estimate against truth through the origin, and their
        correlation ``distance``, also between moduli (``modulus_distance``).
    strengths : pandas.DataFrame
        The frequencies of the two real links, binned ``by`` the true value
        of a measure: a bin's lower edge ``strength``, its count ``n_true``,
        and how many of them passed the test, ``n_passed``.
    """

    links: pd.DataFrame
    strengths: pd.DataFrame


def true_source_study(
    n_datasets: int = 100,
    lengths: Sequence[int] = network.ALL_LENGTHS,
    surrogate: str = "phase",
    analyses: Sequence[str] = ("paper",),
    *,
    n_surrogates: int = 100,
    alpha: float = 0.01,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
    shared_draws: bool = False,
) -> Results:
    """Test ever longer beginnings of the true sources (Figures 3-7).

    Parameters
    ----------
    n_datasets : int
        Random models; ``draw_sources(seed, k)`` returns the k-th.
    lengths : sequence of int
        Numbers of samples, from 500 to 10,000.
    surrogate, analyses, n_surrogates, alpha
        As in :func:`surrogate_thresholds`.
    seed, n_jobs, scheduler
        As in :func:`conn_book.runner.run_study`.
    shared_draws : bool
        Whether all surrogates of a data set start from the same random
        numbers. That is faster, and makes the result at one length
        independent of which other lengths are run.
    """
    test = _tester(lengths, analyses, n_surrogates, alpha, shared_draws)
    table = run_study(
        partial(_true_sources, test, seed),
        _settings(n_datasets, surrogate),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    return _split(table)


def reconstructed_study(
    reconstruction: Reconstruction,
    n_datasets: int = 100,
    lengths: Sequence[int] = network.ALL_LENGTHS,
    surrogate: str = "autoregressive",
    levels: Sequence[float] = NOISE_LEVELS,
    *,
    n_surrogates: int = 100,
    alpha: float = 0.01,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
    shared_draws: bool = False,
    analyses: Sequence[str] = ("paper",),
) -> Results:
    """Test the same data sets after EEG and eLORETA (Figures 8-13).

    `levels` are the shares γ1 / (1 - γ2) of biological noise, and become
    the column ``level``. The rest is as in :func:`true_source_study`.
    """
    test = _tester(lengths, analyses, n_surrogates, alpha, shared_draws)
    shares = _distinct(
        "levels", [checks.real("levels", x, 0, 1) for x in np.ravel(levels)]
    )
    table = run_study(
        partial(_through_the_head, test, seed, reconstruction),
        [
            setting | {"level": level}
            for setting in _settings(n_datasets, surrogate)
            for level in shares
        ],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    return _split(table)


def _settings(n_datasets: int, surrogate: str) -> list[dict[str, Any]]:
    checks.known_name("surrogate", surrogate, thresholds.SURROGATES)
    count = checks.whole("n_datasets", n_datasets, 1)
    return [{"dataset": k, "surrogate": surrogate} for k in range(count)]


def _distinct(name: str, values: Sequence[Any]) -> list[Any]:
    if not values:
        raise InputError(f"{name} is empty. Give at least one value.")
    return sorted(set(values))


def _tester(
    lengths: Sequence[int],
    analyses: Sequence[str],
    n_surrogates: int,
    alpha: float,
    shared_draws: bool,
) -> Callable[..., pd.DataFrame]:
    """`_test_lengths` with its options, checked before any task starts."""
    limits = thresholds.SHORTEST, network.N_TIMES
    sizes = [checks.whole("lengths", n, *limits) for n in np.ravel(lengths)]
    thresholds.threshold_rank(n_surrogates, alpha)
    return partial(
        _test_lengths,
        lengths=_distinct("lengths", sizes),
        analyses=checks.known_names("analysis", analyses, ANALYSES),
        n_surrogates=n_surrogates,
        alpha=alpha,
        shared_draws=shared_draws,
    )


def _true_sources(
    test: Callable[..., pd.DataFrame], seed: int, dataset: int, **options: Any
) -> pd.DataFrame:
    return test(*network.draw_sources(seed, dataset), seed, dataset, **options)


def _through_the_head(
    test: Callable[..., pd.DataFrame],
    seed: int,
    reconstruction: Reconstruction,
    dataset: int,
    level: float,
    **options: Any,
) -> pd.DataFrame:
    model, series = network.draw_sources(seed, dataset)
    eeg = reconstruction.scalp(series, level, seed, dataset).sum(axis=0)
    regions = reconstruction.filters(eeg) @ eeg
    return test(model, regions, seed, dataset, **options)


def _test_lengths(
    model: VarModel,
    series: Array,
    seed: int,
    dataset: int,
    *,
    lengths: Sequence[int],
    analyses: Sequence[str],
    surrogate: str,
    n_surrogates: int,
    alpha: float,
    shared_draws: bool,
    rng: np.random.Generator,
) -> pd.DataFrame:
    truths = {
        name: network.true_values(model, ANALYSES[name].freqs)
        for name in analyses
    }
    rows, rank = [], thresholds.threshold_rank(n_surrogates, alpha)
    for n_times in lengths:
        data = series[:, :n_times]
        null = (
            shared_surrogates(data, surrogate, n_surrogates, seed, dataset)
            if shared_draws
            else thresholds.SURROGATES[surrogate](data, n_surrogates, rng)
        )
        results = thresholds.against_surrogates(data, null, analyses, rank)
        for name, tested in results.items():
            channels = ANALYSES[name].channels
            found = list(scores.link_rows(tested, truths[name], channels))
            if len(series[channels]) == len(series):
                found += scores.strength_rows(tested, truths[name])
            rows += [{"n_times": n_times, "analysis": name} | r for r in found]
    return pd.DataFrame(rows)


def _split(table: pd.DataFrame) -> Results:
    """A task returns one table; take its two kinds of row apart."""
    table = table.drop(columns="repeat")
    counted = np.asarray(table["role"].isna())
    keys = list(table.loc[:, :"measure"])
    parts = (
        table[~counted].drop(columns=_COUNTS, errors="ignore"),
        table[counted].reindex(columns=keys + _COUNTS),
    )
    return Results(
        *(
            part.astype({c: int for c in _WHOLE if c in part}).reset_index(
                drop=True
            )
            for part in parts
        )
    )
