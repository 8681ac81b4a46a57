"""Section 3.2: how far recordings are from the Gaussian model."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.common.model_error import relative_error
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.measures import (
    MEASURES,
    all_pairs,
    gaussian_prediction,
    plv_scaling,
)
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


def papers_prediction(name: str, c: Array) -> Array:
    """The Gaussian prediction, with PLV and ImPLV approximated by Eq. 18."""
    if name not in ("plv", "implv"):
        return np.asarray(gaussian_prediction(name, c))
    linear = abs(c) if name == "plv" else c.imag
    return np.asarray(linear * plv_scaling(c, "approximation"))


def without_loudest(z: xr.DataArray, share: float) -> xr.DataArray:
    """Leave out the segments of most power, relative to each cell's mean."""
    power = abs(z) ** 2
    loudness = (power / power.mean("observation")).mean(["channel", "freq"])
    n_kept = loudness.size - round(share * loudness.size)
    return z.isel(observation=np.sort(np.argsort(loudness.values)[:n_kept]))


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
    details: bool = False,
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
    details : bool
        Add four columns. ``linear_error`` is the statistical error of the
        prediction, which is a linear measure. ``papers_model_error`` uses
        the paper's approximation of PLV. ``excess`` is the mean of the
        measure less its prediction. ``self_pair_factor`` turns any of the
        errors into that with each channel's pair with itself in the norm.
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
        partial(_one_recording, names, n_bootstrap, details),
        [{"recording": key, "z": z} for key, z in coefficients.items()],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    return table.drop(columns="repeat")


def _one_recording(
    names: Sequence[str],
    n_bootstrap: int,
    details: bool,
    recording: str,
    z: xr.DataArray,
    rng: np.random.Generator,
) -> Any:
    observed, n = all_pairs(z, ["cohy", *names]), z.sizes["observation"]
    resampled = np.zeros((len(names), z.sizes["freq"]))
    coherencies = []
    for _ in range(n_bootstrap):
        chosen = z.isel(observation=rng.integers(n, size=n))
        again = all_pairs(chosen, ["cohy", *names])
        resampled += [
            relative_error(observed[name].values, again[name].values)
            for name in names
        ]
        if details:
            coherencies.append(again["cohy"].values)
    c, tables = observed["cohy"].values, []
    for name, total in zip(names, resampled, strict=True):
        # The prediction of sImCov is that of its value over sqrt(N).
        found = observed[name].values / (np.sqrt(n) if name == "simcov" else 1)
        model = gaussian_prediction(name, c)
        columns = {
            "recording": recording,
            "measure": name,
            "freq": z["freq"].values,
            "model_error": relative_error(found, model),
            "statistical_error": total / n_bootstrap,
        }
        if details:
            columns |= _details(name, found, c, coherencies)
            columns["excess"] = np.nanmean(found - model, axis=(0, 1))
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _details(
    name: str, observed: Array, c: Array, resampled: Sequence[Array]
) -> dict[str, Array]:
    model = papers_prediction(name, c)
    noise = [
        relative_error(model, papers_prediction(name, again))
        for again in resampled
    ]
    # A channel is perfectly coherent with itself, and has no lag.
    own = len(c) * abs(papers_prediction(name, np.ones(1, complex))) ** 2
    square = np.nansum(abs(observed) ** 2, axis=(0, 1))
    return {
        "linear_error": np.mean(noise, axis=0),
        "papers_model_error": relative_error(observed, model),
        "self_pair_factor": np.sqrt(square / (square + np.nan_to_num(own))),
    }
