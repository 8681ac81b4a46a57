"""Remarks 5 and 10: sliding windows on a network that changes."""

from functools import partial

import numpy as np
import pandas as pd

from conn_book.papers.jovanovic.networks import FREQS, MEASURES, SFREQ
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.directed import VarModel
from conn_lib.directed.regression import least_squares
from conn_lib.directed.table import directed_values
from conn_lib.typedefs import Array

NAMES = ("A", "B", "C")
#: Seconds before the switch, and again after it; seconds between windows.
HALF, STEP = 20.0, 0.5


def chain(reverse: bool = False) -> VarModel:
    """A 10 Hz rhythm passed on as A → B → C, or else as C → B → A.

    Parameters
    ----------
    reverse : bool
        Whether the rhythm starts in C.

    Returns
    -------
    VarModel
        Of order 2 at 100 Hz, with independent innovations of variance 1.

    Examples
    --------
    >>> chain().simulate(500, rng=0).shape
    (3, 500)
    """
    coefs = np.zeros((2, 3, 3))
    coefs[:, 0, 0] = 2 * 0.9 * np.cos(2 * np.pi * 10 / SFREQ), -(0.9**2)
    coefs[0, 1, 0], coefs[0, 2, 1] = 0.3, 0.5
    if reverse:
        coefs = coefs[:, ::-1, ::-1]
    return VarModel(coefs, np.eye(3), SFREQ, NAMES)


def switching_network(
    window: float,
    n_runs: int,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """PDC and DTF in windows, over a `chain` that reverses half way.

    A run joins two independent stationary stretches, and is the same for
    any `window` (in seconds). Each window is fitted at the true order.

    Returns
    -------
    pandas.DataFrame
        One row for each ``run``, ``measure``, ``link`` (such as "A → B") and
        ``time``, the middle of the window in seconds; then one column for
        each frequency in Hz. A window of 40 s is the whole run.
    """
    seconds = checks.real("window", window, 0.25, 2 * HALF)
    return run_study(
        partial(_run, n_samples=round(seconds * SFREQ)),
        [{}],
        n_repeats=checks.whole("n_runs", n_runs, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).rename(columns={"repeat": "run"})


def _run(rng: np.random.Generator, n_samples: int) -> pd.DataFrame:
    half = round(HALF * SFREQ)
    data = np.hstack([chain(r).simulate(half, rng=rng) for r in (False, True)])
    starts = np.arange(0, 2 * half - n_samples + 1, round(STEP * SFREQ))
    fits = [_fit(data[:, start : start + n_samples]) for start in starts]
    coefs, noise_cov = map(np.stack, zip(*fits, strict=True))
    values = directed_values(MEASURES, coefs, noise_cov, FREQS / SFREQ)
    pairs = ~np.eye(3, dtype=bool)
    links = [f"{NAMES[i]} → {NAMES[j]}" for i, j in np.argwhere(pairs)]
    index = pd.MultiIndex.from_product(
        [MEASURES, (starts + n_samples / 2) / SFREQ, links],
        names=["measure", "time", "link"],
    )
    spectra = np.stack([values[name][:, pairs] for name in MEASURES])
    table = pd.DataFrame(spectra.reshape(len(index), -1), index, FREQS)
    return table.reset_index()


def _fit(x: Array) -> tuple[Array, Array]:
    return least_squares(x - x.mean(axis=-1, keepdims=True), 2)
