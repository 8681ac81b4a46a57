"""Section 3.2: how far recordings are from the Gaussian model."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.measures import MEASURES, all_pairs, gaussian_prediction
from conn_lib.typedefs import Array

#: The measures of Figures 6 to 9: four of phase, then two of envelopes.
SIX = (
    "wpli_signed",
    "pli_signed",
    "plv",
    "implv",
    "pec_power",
    "opec_global_power",
)
PHASE, ENVELOPE = list(SIX[:4]), list(SIX[4:])


def relative_error(observed: Array, other: Array) -> Array:
    """The ratio of Frobenius norms in Eqs. 34 and 35, without self-pairs.

    The first two axes are source and target; the others are kept.
    """
    top = np.nansum(abs(observed - other) ** 2, axis=(0, 1))
    bottom = np.nansum(abs(observed) ** 2, axis=(0, 1))
    return np.asarray(np.sqrt(top / np.where(bottom > 0, bottom, np.nan)))


def with_predictions(pairs: xr.Dataset) -> pd.DataFrame:
    """The six measures of each pair, each beside its Gaussian prediction."""
    table = pairs[list(SIX)].to_dataframe().dropna()
    c = pairs.cohy.to_series()[table.index]
    for name in SIX:
        table[f"{name}_predicted"] = gaussian_prediction(name, c)
    return table.reset_index()


def model_errors(
    coefficients: Mapping[str, xr.DataArray],
    measures: Sequence[str],
    n_bootstrap: int = 20,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Model error (Eq. 34) and statistical error (Eq. 35) of each recording.

    Parameters
    ----------
    coefficients : dict of str to xarray.DataArray
        For each recording, the result of ``fourier_coefficients``.
    measures : sequence of str
        Names from the table of measures.
    n_bootstrap : int
        Resamplings of the segments, with replacement.
    seed, n_jobs, scheduler
        As for :func:`conn_book.runner.run_study`.

    Returns
    -------
    pandas.DataFrame
        ``model_error`` and ``statistical_error`` for each ``recording``,
        ``measure`` and ``freq``. The paper's curves are their means over
        recordings.

    Examples
    --------
    >>> from conn_lib.spectra import fourier_coefficients
    >>> noise = np.random.default_rng(0).standard_normal((3, 2000))
    >>> z = fourier_coefficients(noise, sfreq=100, fmin=9, fmax=11)
    >>> model_errors({"noise": z}, ["plv"], n_jobs=1).freq.tolist()
    [9.0, 10.0, 11.0]
    """
    names = checks.known_names("measure", measures, MEASURES)
    n_bootstrap = checks.whole("n_bootstrap", n_bootstrap, 1)
    table = run_study(
        partial(_one_recording, names, n_bootstrap),
        [{"recording": key, "z": z} for key, z in coefficients.items()],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    return table.drop(columns="repeat")


def _one_recording(
    names: Sequence[str],
    n_bootstrap: int,
    recording: str,
    z: xr.DataArray,
    rng: np.random.Generator,
) -> Any:
    observed = all_pairs(z, ["cohy", *names])
    n = z.sizes["observation"]
    resampled = np.zeros((len(names), z.sizes["freq"]))
    for _ in range(n_bootstrap):
        again = all_pairs(z.isel(observation=rng.integers(n, size=n)), names)
        resampled += [
            relative_error(observed[name].values, again[name].values)
            for name in names
        ]
    tables = []
    for name, total in zip(names, resampled, strict=True):
        model = gaussian_prediction(name, observed["cohy"].values)
        if name == "simcov":
            model = model * np.sqrt(n)
        columns = {
            "recording": recording,
            "measure": name,
            "freq": z["freq"].values,
            "model_error": relative_error(observed[name].values, model),
            "statistical_error": total / n_bootstrap,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
