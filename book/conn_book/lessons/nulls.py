"""What each null, and the bootstrap, makes of one pair of signals."""

import numpy as np
import xarray as xr

from conn_book.lessons.calibration import labelled
from conn_lib.inference import (
    autoregressive_surrogates,
    bootstrap_interval,
    phase_surrogates,
)
from conn_lib.measures import gaussian_prediction, measure
from conn_lib.simulate import gaussian_pair
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array


def two_sided_p(value: float, null: Array) -> float:
    """The share of the resamples and the data that are as far from 0."""
    return float((1 + np.sum(abs(null) >= abs(value))) / (1 + len(null)))


def at_frequency(trials: Array, sfreq: float, freq: float) -> Array:
    """(..., trial, channel, time) as coefficients (channel, ..., trial)."""
    *stacks, n_channels, n_times = trials.shape
    epochs = trials.reshape(-1, n_channels, n_times)
    z = fourier_coefficients(epochs, sfreq=sfreq, fmin=freq, fmax=freq)
    return z.values.reshape(n_channels, *stacks)


def resampled_coherency(
    trials: Array,
    sfreq: float,
    freq: float,
    n_resamples: int,
    rng: np.random.Generator,
) -> dict[str, Array]:
    """The coherency of (trial, 2, time) data under each of four nulls."""
    x, y = at_frequency(trials, sfreq, freq)
    copies = np.tile(y, (n_resamples, 1))
    pairs = {"Shuffle": (x, rng.permuted(copies, axis=1))}
    for name, surrogates in [
        ("Phase surrogates", phase_surrogates),
        ("Autoregressive surrogates", autoregressive_surrogates),
    ]:
        series = surrogates(trials, n_resamples, rng)
        pairs[name] = tuple(at_frequency(series, sfreq, freq))
    heads = rng.random(copies.shape) < 0.5
    pairs["Conjugation"] = tuple(np.where(heads, z.conj(), z) for z in (x, y))
    return {name: measure("cohy", *pair) for name, pair in pairs.items()}


def bootstrap_coverage(
    name: str,
    coherency: complex,
    n_observations: int,
    n_data_sets: int,
    rng: np.random.Generator,
) -> xr.Dataset:
    """95% intervals of Gaussian data sets, and whether each ``holds``.

    Each frequency of the result is a data set. The true value is in `attrs`.
    """
    c = np.full(n_data_sets, coherency)
    z = labelled(np.array(gaussian_pair(c, n_observations, rng)))
    result = bootstrap_interval(z, name, n_resamples=199, rng=rng)
    pair = result.isel(source=0, target=1)
    truth = float(gaussian_prediction(name, coherency))
    holds = (pair.low <= truth) & (truth <= pair.high)
    return pair.assign(holds=holds).assign_attrs(measure=name, truth=truth)
