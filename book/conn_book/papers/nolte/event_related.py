"""Section 3.3: the model error of PEC, and power, around a stimulus."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from conn_book.common.model_error import relative_error
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures.matrices import connectivity
from conn_lib.spectra.windowed import named_window, windowed
from conn_lib.typedefs import Array

#: The length of a segment in seconds. The first one ends at the stimulus.
SEGMENT = 0.2
#: The middle of each segment, in seconds after the stimulus.
TIMES = np.arange(-100, 901, 20) / 1000
FREQS = np.arange(5.0, 46, 5)
#: The fewest trials that are analysed, and the lowest sampling rate in Hz.
MIN_TRIALS, MIN_SFREQ = 10, 100
DIMS = "time", "freq", "channel", "observation"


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

    Examples
    --------
    >>> trials = np.random.default_rng(0).standard_normal((20, 3, 120))
    >>> sliding_coefficients(trials, 100).shape
    (51, 9, 3, 20)
    """
    samples = segment_samples(sfreq)
    x = _checked_trials(trials, samples.max() + 1)
    x = x - x.mean(axis=0)
    n = samples.shape[1]
    # The transform is linear, so its matrix serves all 51 segments.
    waves = windowed(np.eye(n), named_window("hann", n), FREQS / sfreq)
    series = x.transpose(1, 0, 2).reshape(-1, x.shape[2])
    z = np.empty((len(TIMES), len(FREQS), x.shape[1], len(x)), complex)
    for row, first in zip(z, samples[:, 0], strict=True):
        parts = series[:, first : first + n] @ waves.view(float)
        row[:] = parts.view(complex).T.reshape(row.shape)
    return xr.DataArray(z, dims=DIMS, coords={"time": TIMES, "freq": FREQS})


def time_frequency_maps(z: xr.DataArray) -> xr.Dataset:
    """The model error of PEC (Eq. 34), and power, at each time and frequency.

    Parameters
    ----------
    z : xarray.DataArray
        From ``sliding_coefficients``, or a selection of it.

    Returns
    -------
    xarray.Dataset
        ``model_error``; ``log_power``, the natural logarithm of the mean
        power of all channels; and ``coherence``, the mean over pairs.

    Examples
    --------
    >>> trials = np.random.default_rng(0).standard_normal((20, 3, 120))
    >>> z = sliding_coefficients(trials, 100)
    >>> time_frequency_maps(z).model_error.dims
    ('time', 'freq')
    """
    pairs = connectivity(z, ["coh", "pec_power"])
    pairs = pairs.transpose("source", "target", "time", "freq")
    coh, values = pairs["coh"].values, z.transpose(*DIMS).values
    maps = {
        "model_error": relative_error(pairs["pec_power"].values, coh**2),
        "log_power": np.log(np.mean(abs(values) ** 2, axis=(2, 3))),
        "coherence": np.nanmean(coh, axis=(0, 1)),
    }
    return xr.Dataset(
        {name: (("time", "freq"), value) for name, value in maps.items()},
        coords={"time": z["time"], "freq": z["freq"]},
    )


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
