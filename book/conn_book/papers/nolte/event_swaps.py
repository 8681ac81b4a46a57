"""A permutation test across the trials of one person; not in the paper."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.inference.engine import NullBlock, resampled_p_values
from conn_lib.typedefs import Array

_BLOCK_ENTRIES = 2**16


def trial_swap_test(
    z: xr.DataArray,
    n_swaps: int = 999,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> xr.Dataset:
    """Test one person's changes from baseline, across trials.

    In a random half of the trials a segment changes place with the baseline
    (the first segment), and both maps are computed again. This is not the
    paper's test: it says nothing about other people. Its level is approximate,
    because the segments of a trial overlap and trials share their mean;
    ``swap_false_alarms`` measures it.

    Parameters
    ----------
    z : xarray.DataArray
        From ``sliding_coefficients``, or a selection of it.
    n_swaps : int
        Random choices of trials. All cells share them.
    seed, n_jobs, scheduler
        As for :func:`conn_book.runner.run_study`.

    Returns
    -------
    xarray.Dataset
        For each ``quantity`` (``model_error``, ``log_power``), ``time`` and
        ``freq``: the ``change`` from baseline; ``null``, its value after each
        ``swap``; the two-sided ``p_value``; and ``p_corrected``, against the
        largest standardised change in that quantity's whole map.

    Examples
    --------
    >>> from conn_book.papers.nolte import sliding_coefficients
    >>> trials = np.random.default_rng(0).standard_normal((20, 3, 120))
    >>> z = sliding_coefficients(trials, 100).sel(freq=[10])
    >>> trial_swap_test(z, 19, n_jobs=1).p_corrected.shape
    (2, 51, 1)
    """
    z = z.transpose("time", "freq", "channel", "observation")
    n_swaps = checks.whole("n_swaps", n_swaps, 1)
    rng = checks.generator(checks.whole("seed", seed, 0))
    swaps = rng.random((n_swaps + 1, z.sizes["observation"])) < 0.5
    swaps[0] = False
    table = run_study(
        partial(swap_changes, swaps),
        [{"z": one} for one in z.values.swapaxes(0, 1)],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    names = ["model_error", "log_power"]
    shape = z.sizes["freq"], z.sizes["time"], len(swaps), len(names)
    changes = table[names].to_numpy().reshape(shape).T
    p = np.array([swap_p_values(one) for one in changes])
    dims = "quantity", "time", "freq"
    return xr.Dataset(
        {
            "change": (dims, changes[:, 0]),
            "null": (("quantity", "swap", "time", "freq"), changes[:, 1:]),
            "p_value": (dims, p[:, 0]),
            "p_corrected": (dims, p[:, 1]),
        },
        coords={"quantity": names, "time": z["time"], "freq": z["freq"]},
    )


def swap_p_values(changes: Array) -> tuple[Array, Array]:
    """Plain and corrected, from (swap, time, freq) with no swap first."""
    spread = np.sqrt(np.mean(changes**2, axis=0))
    scores = np.moveaxis(changes / np.where(spread > 0, spread, 1), 0, -1)
    null = NullBlock(scores[..., 1:], slice(None), slice(None))
    count = len(changes) - 1
    return resampled_p_values(abs(scores[..., 0]), [null], np.abs, count)


def swap_changes(
    swaps: Array, z: Array, rng: np.random.Generator
) -> pd.DataFrame:
    """Both changes at one frequency, for each time and then each swap.

    The maps depend on the trials only through means of products, and a swap
    moves such a mean by a matrix product.
    """
    z = z / abs(z).max()
    pairs = np.triu_indices(z.shape[1], 1)
    baseline = _products(z[0], pairs)
    before = baseline.mean(axis=1, keepdims=True)
    size = max(8, _BLOCK_ENTRIES // len(baseline))
    weights = np.split(
        swaps.T / swaps.shape[1], range(size, len(swaps), size), axis=1
    )
    rows = []
    for segment in z:
        products = _products(segment, pairs)
        after = products.mean(axis=1, keepdims=True)
        gaps = products - baseline
        for block in weights:
            moved = gaps @ block
            rows.append(
                _from_means(after - moved, pairs)
                - _from_means(before + moved, pairs)
            )
    return pd.DataFrame(
        np.hstack(rows).T, columns=["model_error", "log_power"]
    )


def _products(z: Array, pairs: tuple[Array, ...]) -> Array:
    """Stack Re and Im of x y*, |x y|^2, |x|^2 and |x|^4: (product, trial)."""
    i, j = pairs
    cross, power = z[i] * z[j].conj(), abs(z) ** 2
    return np.vstack(
        [cross.real, cross.imag, power[i] * power[j], power, power**2]
    )


def _from_means(means: Array, pairs: tuple[Array, ...]) -> Array:
    """Model error and log power from (product, swap) means of `_products`."""
    i, j = pairs
    real, imag, joint = means[: 3 * len(i)].reshape(3, len(i), -1)
    power, fourth = means[3 * len(i) :].reshape(2, -1, means.shape[1])
    spread = np.sqrt(fourth - power**2)
    both = power[i] * power[j]
    pec = (joint - both) / (spread[i] * spread[j])
    missed = pec - (real**2 + imag**2) / both
    error = np.sqrt((missed**2).sum(axis=0) / (pec**2).sum(axis=0))
    return np.array([error, np.log(power.mean(axis=0))])
