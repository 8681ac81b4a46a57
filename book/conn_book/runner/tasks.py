"""The one runner for Monte Carlo work."""

import os
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import product
from typing import Any

import joblib
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from conn_book.runner.checkpoints import Checkpoints
from conn_book.runner.cluster import on_cluster
from conn_lib import checks
from conn_lib.errors import InputError


def run_study(
    task: Callable[..., Any],
    settings: Sequence[Mapping[str, Any]],
    *,
    n_repeats: int = 1,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Run ``task(rng=rng, **setting)`` for each setting, several times over.

    Each call gets its own generator, spawned from `seed` and the positions
    of its setting and repeat. So the table is the same for any `n_jobs`, and
    more repeats or further settings leave the earlier rows as they were.

    A study of more than five seconds keeps its finished calls on disk, and
    resumes from them. So a task must depend on its arguments alone: hand it
    data, not the name of a file.

    Parameters
    ----------
    task : callable
        Returns its rows: a DataFrame, a list of dicts, or one dict.
    settings : sequence of dict
        Keyword arguments of the task.
    n_repeats : int
        Calls for each setting.
    seed : int
        Root of all randomness.
    n_jobs : int
        Worker processes; -1 for one per core.
    scheduler : str
        Address of a Dask scheduler whose workers make the calls instead. If
        empty, that in ``CONN_LIB_SCHEDULER``, or else none.

    Returns
    -------
    pandas.DataFrame
        All rows in order, led by the scalar entries of their setting and by
        the column ``repeat``.

    Examples
    --------
    >>> def largest(rng, n):
    ...     return {"value": rng.random(n).max()}
    >>> table = run_study(largest, [{"n": 1}, {"n": 9}], n_repeats=2, n_jobs=1)
    >>> list(table), table.n.tolist()
    (['n', 'repeat', 'value'], [1, 1, 9, 9])
    """
    seed = checks.whole("seed", seed, 0)
    n_repeats = checks.whole("n_repeats", n_repeats, 1)
    if checks.whole("n_jobs", n_jobs, -1) == 0:
        raise InputError("n_jobs is 0. Give at least 1, or -1 for all cores.")
    if not isinstance(scheduler, str):
        raise InputError(
            "scheduler must be an address, such as client.scheduler.address; "
            f"got {scheduler!r}."
        )
    if not settings:
        raise InputError("settings is empty. For no arguments, pass [{}].")
    store = Checkpoints(task, settings, seed)
    positions = product(range(len(settings)), range(n_repeats))
    tables = {position: store.load(*position) for position in positions}
    missing = [position for position, rows in tables.items() if rows is None]

    call = partial(_call, task, seed)
    if address := scheduler or os.environ.get("CONN_LIB_SCHEDULER"):
        results = on_cluster(address, call, settings, missing)
    else:
        results = _on_this_machine(int(n_jobs), call, settings, missing)
    with closing(results):
        for position, table in tqdm(
            results,
            initial=len(tables) - len(missing),
            total=len(tables),
            unit="task",
            delay=2,
            leave=False,
            disable=os.environ.get("CONN_LIB_PROGRESS") == "0",
        ):
            tables[position] = table
            store.keep(position[0], position[1], table)
    return pd.concat(tables.values(), ignore_index=True)


def _on_this_machine(
    n_jobs: int,
    function: Callable[..., Any],
    settings: Sequence[Any],
    positions: Sequence[tuple[int, int]],
) -> Generator[Any, None, None]:
    calls = [
        joblib.delayed(function)(settings[place], place, repeat)
        for place, repeat in positions
    ]
    # One thread a task: more would fight over the cores, and could change
    # the order of sums and so the last digits.
    with (
        threadpool_limits(1),
        joblib.parallel_config("loky", inner_max_num_threads=1),
        warnings.catch_warnings(),
    ):
        # joblib remarks on the tasks that an interruption leaves unused.
        warnings.filterwarnings("ignore", r"\d+ tasks", module="joblib")
        workers = n_jobs if len(calls) > 1 else 1
        yield from joblib.Parallel(workers, return_as="generator_unordered")(
            calls
        )


def _call(
    task: Callable[..., Any],
    seed: int,
    setting: Mapping[str, Any],
    place: int,
    repeat: int,
) -> tuple[tuple[int, int], pd.DataFrame]:
    spawned = np.random.SeedSequence(seed, spawn_key=(place, repeat))
    rows = task(rng=np.random.default_rng(spawned), **setting)
    table = pd.DataFrame([rows] if isinstance(rows, Mapping) else rows)
    labels = {k: v for k, v in setting.items() if np.isscalar(v)}
    labels["repeat"] = repeat
    return (place, repeat), pd.DataFrame(
        labels | {name: table[name] for name in table}, index=table.index
    )
