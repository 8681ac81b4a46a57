"""How estimates of the directed measures scatter about a known model."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.directed import (
    VarModel,
    directed_connectivity,
    fit_var,
    granger_test,
)


def refits(
    model: VarModel,
    measures: Sequence[str],
    freqs: ArrayLike,
    n_times: int,
    n_runs: int,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Simulate `n_times` samples, fit them with BIC, and measure; repeatedly.

    Returns
    -------
    pandas.DataFrame
        One row for each ``run``, ``source``, ``target`` and ``freq``, with
        the chosen ``order``, a column for each measure, and the ``p_value``
        of the link's conditional F test.
    """
    task = partial(
        _refit, model=model, measures=measures, freqs=freqs, n_times=n_times
    )
    return run_study(
        task,
        [{}],
        n_repeats=checks.whole("n_runs", n_runs, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).rename(columns={"repeat": "run"})


def _refit(
    rng: np.random.Generator,
    model: VarModel,
    measures: Sequence[str],
    freqs: ArrayLike,
    n_times: int,
) -> pd.DataFrame:
    data = model.simulate(n_times, rng=rng)
    sfreq, names = model.sfreq, model.ch_names
    fitted = fit_var(data, sfreq=sfreq, ch_names=names)
    test = granger_test(data, sfreq=sfreq, order=fitted.order, ch_names=names)
    result = directed_connectivity(fitted, measures, freqs)
    table = result.assign(p_value=test["p_value"]).to_dataframe().reset_index()
    return table[table.source != table.target].assign(order=fitted.order)
