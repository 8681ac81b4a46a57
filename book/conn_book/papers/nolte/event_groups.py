"""The maps of section 3.3 for each person of a real or simulated group."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from conn_book.papers.nolte.event_floor import trial_rotation
from conn_book.papers.nolte.event_related import (
    sliding_coefficients,
    time_frequency_maps,
)
from conn_book.papers.nolte.event_swaps import swap_changes, swap_p_values
from conn_book.papers.nolte.event_trials import (
    KINDS,
    Trials,
    cut_trials,
    simulated_trials,
)
from conn_book.papers.nolte.folders import ENDINGS, recordings_in
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings import read_recording


def simulated_groups(
    n_subjects: int = 33,
    n_trials: int = 456,
    kinds: Sequence[str] = KINDS,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """The maps of simulated people, one group of each kind.

    Each has 8 channels of alpha rhythm, noise and an evoked wave.

    Parameters
    ----------
    n_subjects, n_trials : int
        People in a group, and trials of each. The defaults are the paper's:
        33 people, two conditions of 228 trials.
    kinds : sequence of {"planted", "null", "gaussian"}
        From 0.2 to 0.6 s a gain that varies from trial to trial stops
        varying; or it goes on; or there is no such gain, and coherence rises.
    seed, n_jobs, scheduler
        As for :func:`conn_book.runner.run_study`.

    Returns
    -------
    pandas.DataFrame
        For each ``kind``, ``subject``, ``time`` and ``freq``, the columns of
        ``time_frequency_maps``; ``twin_error``, the model error of one
        Gaussian twin; ``n_channels``, ``n_trials`` and ``n_dropped``.

    Examples
    --------
    >>> table = simulated_groups(2, 20, ["null"], n_jobs=1)
    >>> table.groupby("subject").size().tolist()
    [459, 459]
    """
    table = run_study(
        partial(_simulated_person, n_trials),
        [{"kind": k} for k in checks.known_names("kind", kinds, KINDS)],
        n_repeats=checks.whole("n_subjects", n_subjects, 2),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    return table.rename(columns={"repeat": "subject"})


def recorded_group(
    folder: str | Path,
    event: str,
    reject: float = 200,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """The maps of a folder of recordings, one file for each person.

    Parameters
    ----------
    folder : path
        Its EDF, BDF, BrainVision, EEGLAB and FIF files are read, one at a
        time; subfolders are not. Rates and channels may differ among them.
    event, reject
        As for ``cut_trials``.

    Returns
    -------
    pandas.DataFrame
        As from ``simulated_groups``, with the file name as ``subject``
        and without ``kind``.
    """
    seed = checks.whole("seed", seed, 0)
    paths = sorted(recordings_in(folder, ENDINGS))
    seeds = np.random.SeedSequence(seed).generate_state(len(paths))
    tables = []
    for path, own_seed in zip(paths, seeds, strict=True):
        try:
            trials = cut_trials(read_recording(path), event, reject)
            # One study a person, so that only one is in memory at a time.
            table = run_study(
                _maps,
                [{"trials": trials}],
                seed=int(own_seed),
                n_jobs=n_jobs,
                scheduler=scheduler,
            )
        except InputError as error:
            raise InputError(f"In {path.name}: {error}") from error
        table.insert(0, "subject", path.name)
        tables.append(table.drop(columns="repeat"))
    return pd.concat(tables, ignore_index=True)


def swap_false_alarms(
    n_people: int,
    n_trials: int,
    n_swaps: int = 39,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """How often ``trial_swap_test`` fires where nothing changes.

    Returns
    -------
    pandas.DataFrame
        One row for each simulated person of the ``"null"`` kind. The columns
        ``model_error`` and ``log_power`` say whether any cell of that map is
        significant at 5% after correction.
    """
    table = run_study(
        partial(_false_alarm, n_trials, checks.whole("n_swaps", n_swaps, 19)),
        [{}],
        n_repeats=checks.whole("n_people", n_people, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    return table.drop(columns="repeat")


def _false_alarm(
    n_trials: int, n_swaps: int, rng: np.random.Generator
) -> dict[str, bool]:
    trials = simulated_trials("null", n_trials, rng)
    z = sliding_coefficients(trials.data, trials.sfreq).values
    swaps = rng.random((n_swaps + 1, n_trials)) < 0.5
    swaps[0] = False
    table = pd.concat(
        swap_changes(swaps, one, rng) for one in z.swapaxes(0, 1)
    )
    shape = z.shape[1], len(z), len(swaps)
    corrected = {
        name: swap_p_values(table[name].to_numpy().reshape(shape).T)[1]
        for name in table.columns
    }
    return {name: bool(p.min() <= 0.05) for name, p in corrected.items()}


def _simulated_person(
    n_trials: int, kind: str, rng: np.random.Generator
) -> pd.DataFrame:
    return _maps(simulated_trials(kind, n_trials, rng), rng)


def _maps(trials: Trials, rng: np.random.Generator) -> pd.DataFrame:
    data, sfreq = trials.data, trials.sfreq
    maps = time_frequency_maps(sliding_coefficients(data, sfreq))
    twin = np.tensordot(trial_rotation(len(data), rng), data, 1)
    twin_maps = time_frequency_maps(sliding_coefficients(twin, sfreq))
    maps["twin_error"] = twin_maps["model_error"]
    table = maps.to_dataframe().reset_index()
    return table.assign(
        n_channels=data.shape[1],
        n_trials=len(data),
        n_dropped=trials.n_dropped,
    )
