"""The model error that Gaussian trials have, because they are few."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy import linalg, stats

from conn_book.papers.nolte.event_related import DIMS, time_frequency_maps
from conn_lib import checks
from conn_lib.simulate import gaussian_pair
from conn_lib.typedefs import Array, Seed


def trial_rotation(n_trials: int, rng: Seed = None) -> Array:
    """A random orthogonal matrix that keeps the mean trial.

    Applied across trials it keeps every cross-spectrum and leaves the
    distribution of independent, identically distributed Gaussian trials as
    it is. Of any other trials it makes a nearly Gaussian twin.

    Parameters
    ----------
    n_trials : int
        At least 3.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    ndarray, shape (trial, trial)

    Examples
    --------
    >>> trial_rotation(3, rng=0) @ [2.0, 2.0, 2.0]
    array([2., 2., 2.])
    """
    n = checks.whole("n_trials", n_trials, 3)
    turn = stats.ortho_group.rvs(n - 1, random_state=checks.generator(rng))
    contrasts = linalg.helmert(n)
    return np.asarray(1 / n + contrasts.T @ turn @ contrasts)


def twin_errors(z: xr.DataArray, n_twins: int, rng: Seed) -> xr.DataArray:
    """The maps of the model error of some twins, along the axis ``twin``."""
    rng, n = checks.generator(rng), z.sizes["observation"]
    twins = (z.values @ trial_rotation(n, rng) for _ in range(n_twins))
    maps = [time_frequency_maps(z.copy(data=twin)) for twin in twins]
    return xr.concat([one["model_error"] for one in maps], "twin")


def error_against_trials(
    cross: Array, counts: Sequence[int], sigma: float, rng: Seed
) -> pd.DataFrame:
    """The model error of simulated trials with the cross-spectra `cross`.

    For each of `counts`: the median and the middle 80% of 40 draws, without
    and with a shared gain whose logarithm has the standard deviation `sigma`.
    """
    rng = checks.generator(rng)
    values, vectors = np.linalg.eigh(cross)
    root = vectors * np.sqrt(values.clip(0))
    rows = []
    for count in counts:
        white = gaussian_pair(np.zeros((40, 1, len(cross))), count, rng)[0]
        gain = rng.lognormal(-(sigma**2), sigma, (40, 1, 1, count))
        gaussian = root @ white
        for text, z in (
            ("Gaussian", gaussian),
            ("Varying gain", gain * gaussian),
        ):
            error = time_frequency_maps(xr.DataArray(z, dims=DIMS)).model_error
            rows.append((text, count, *np.quantile(error, [0.1, 0.5, 0.9])))
    return pd.DataFrame(rows, columns=["data", "n", "low", "median", "high"])


def error_under_gain(squared_coherence: Array, kappa: float) -> float:
    """The model error of infinitely many trials, if E g⁴ is `kappa`."""
    q = squared_coherence
    pec = (kappa * (1 + q) - 1) / (2 * kappa - 1)
    return float(np.linalg.norm(pec - q) / np.linalg.norm(pec))
