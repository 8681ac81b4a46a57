"""Section 3.3: the model error of PEC, and power, around a stimulus."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike
from scipy import linalg, stats

from conn_book.papers.nolte.model_error import relative_error
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.inference.engine import NullBlock, resampled_p_values
from conn_lib.measures import all_pairs
from conn_lib.typedefs import Array, Seed

#: The length of a segment in seconds. The first one ends at the stimulus.
SEGMENT = 0.2
#: The middle of each segment, in seconds after the stimulus.
TIMES = np.arange(-100, 901, 20) / 1000
FREQS = np.arange(5.0, 46, 5)
#: The fewest trials that are analysed, and the lowest sampling rate in Hz.
MIN_TRIALS, MIN_SFREQ = 10, 100

_BLOCK_ENTRIES = 2**16


def segment_samples(sfreq: float) -> Array:
    """The (time, sample) indices of the segments, within a trial."""
    sfreq = checks.real("sfreq", sfreq, MIN_SFREQ)
    starts = np.round((TIMES - TIMES[0]) * sfreq).astype(int)
    return np.asarray(starts[:, None] + np.arange(round(SEGMENT * sfreq)))


def sliding_coefficients(trials: ArrayLike, sfreq: float) -> xr.DataArray:
    """Fourier coefficients of the paper's 51 segments, at 5 to 45 Hz.

    The mean over trials is subtracted, and each segment is demeaned and
    Hann-windowed. The transform is evaluated at exact multiples of 5 Hz, so
    recordings of any rate share their axes.

    Parameters
    ----------
    trials : array_like, shape (trial, channel, time)
        From 0.2 s before the stimulus to at least 1 s after it.
    sfreq : float
        Sampling rate in Hz, at least 100.

    Returns
    -------
    xarray.DataArray
        Complex, with dimensions (time, freq, channel, observation).
    """
    samples = segment_samples(sfreq)
    x = _checked_trials(trials, samples.max() + 1)
    x = x - x.mean(axis=0)
    n = samples.shape[1]
    turns = np.outer(np.arange(n) / sfreq, FREQS)
    waves = np.hanning(n)[:, None] * np.exp(-2j * np.pi * turns)
    # Demeaning the wave does the same as demeaning each segment.
    waves -= waves.mean(axis=0)
    flat = x.transpose(1, 0, 2).reshape(-1, x.shape[2])
    z = np.empty((len(TIMES), len(FREQS), len(flat)), complex)
    for row, first in zip(z, samples[:, 0], strict=True):
        row[:] = (
            (flat[:, first : first + n] @ waves.view(float)).view(complex).T
        )
    return xr.DataArray(
        z.reshape(len(TIMES), len(FREQS), x.shape[1], len(x)),
        dims=("time", "freq", "channel", "observation"),
        coords={"time": TIMES, "freq": FREQS},
    )


def time_frequency_maps(z: xr.DataArray) -> xr.Dataset:
    """The model error of PEC (Eq. 34), and power, at each time and frequency.

    Parameters
    ----------
    z : xarray.DataArray
        From :func:`sliding_coefficients`, or a selection of it.

    Returns
    -------
    xarray.Dataset
        ``model_error``; ``log_power``, the natural logarithm of the mean
        power of all channels; and ``coherence``, the mean over pairs.
    """
    values = z.transpose("time", "freq", "channel", "observation").values
    cells = xr.DataArray(
        values.reshape(-1, *values.shape[2:]),
        dims=("freq", "channel", "observation"),
    )
    pairs = all_pairs(cells, ["coh", "pec_power"])
    coh = pairs["coh"].values
    maps = {
        "model_error": relative_error(pairs["pec_power"].values, coh**2),
        "log_power": np.log(np.mean(abs(values) ** 2, axis=(2, 3))),
        "coherence": np.nanmean(coh, axis=(0, 1)),
    }
    return xr.Dataset(
        {
            name: (("time", "freq"), value.reshape(values.shape[:2]))
            for name, value in maps.items()
        },
        coords={"time": z["time"], "freq": z["freq"]},
    )


def trial_rotation(n_trials: int, rng: Seed = None) -> Array:
    """A random orthogonal (trial, trial) matrix that keeps the mean trial.

    Applied across trials it keeps every cross-spectrum and leaves the
    distribution of independent, identically distributed Gaussian trials as
    it is. Of any other trials it makes a nearly Gaussian twin.
    """
    n = checks.whole("n_trials", n_trials, 3)
    turn = stats.ortho_group.rvs(n - 1, random_state=checks.generator(rng))
    contrasts = linalg.helmert(n)
    return np.asarray(1 / n + contrasts.T @ turn @ contrasts)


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
    :func:`swap_false_alarms` measures it.

    Parameters
    ----------
    z : xarray.DataArray
        From :func:`sliding_coefficients`, or a selection of it.
    n_swaps : int
        Random choices of trials. All cells share them.

    Returns
    -------
    xarray.Dataset
        For each ``quantity`` (``model_error``, ``log_power``), ``time`` and
        ``freq``: the ``change`` from baseline; ``null``, its value after each
        ``swap``; the two-sided ``p_value``; and ``p_corrected``, against the
        largest standardised change in that quantity's whole map.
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


def _checked_trials(trials: ArrayLike, n_times: int) -> Array:
    x = checks.numeric_array("trials", trials)
    least = MIN_TRIALS, 2, int(n_times)
    if x.dtype.kind == "c" or x.ndim != 3 or np.less(x.shape, least).any():
        raise InputError(
            f"trials is {x.dtype} with the shape {x.shape}. Give real "
            f"(trial, channel, time) data of at least {least}, from 0.2 s "
            "before the stimulus to 1 s after it."
        )
    x = np.asarray(x[..., :n_times], float)
    usable = np.isfinite(x).all(axis=(0, 2)) & (x != x[0]).any(axis=(0, 2))
    if not usable.all():
        raise InputError(
            f"In trials, the channels {np.flatnonzero(~usable).tolist()} are "
            "not finite, or the same in every trial. Leave them out."
        )
    return x
