"""Coefficients as labelled arrays, for users to keep, select and resample."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from conn_lib import checks
from conn_lib.signals.overlap import epoch_starts
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals
from conn_lib.spectra.coefficients import Transform
from conn_lib.spectra.request import Request, frequency_bins

if TYPE_CHECKING:
    import xarray as xr


def fourier_coefficients(
    data: Any,
    *,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    segment: float | None = None,
    overlap: float = 0.5,
    window: str = "hann",
    fmin: float | None = None,
    fmax: float | None = None,
    transform: Transform | None = None,
) -> xr.DataArray:
    """Fourier coefficients of every segment: demean, window, transform.

    Parameters
    ----------
    data, sfreq, ch_names, segment, overlap, window, fmin, fmax, transform
        As in :func:`conn_lib.connectivity`.

    Returns
    -------
    xarray.DataArray
        Complex, with dimensions (channel, freq, observation), in the units
        of the data. With one window there is no normalisation, as from
        ``numpy.fft.rfft``. Tapers add ``taper`` before ``observation``, with
        their weights included, and wavelets add ``time``. The coordinates
        ``recording``, ``start`` and ``stop`` let a test tell which
        observations share samples.

    Examples
    --------
    >>> data = np.random.default_rng(0).standard_normal((2, 1000))
    >>> z = fourier_coefficients(data, sfreq=100, fmin=8, fmax=12)
    >>> dict(z.sizes)
    {'channel': 2, 'freq': 5, 'observation': 19}
    """
    import xarray as xr

    request = Request(None, None, segment, overlap, window, transform)
    made = request.transformed(as_signals(data, sfreq, ch_names))
    bins = frequency_bins(made.freqs, fmin, fmax)
    freqs, names, n = made.freqs[bins], made.ch_names, made.n_observations
    checks.fits_in_memory(
        2 * made.n_bytes(bins, n),
        f"Keeping {len(names)} channels x {len(freqs)} frequencies x {n} "
        "segments",
        "Narrow fmin and fmax, or reduce the overlap or the channels; with "
        "wavelets, raise decim.",
    )
    made.segments.warn_if_flat()
    shape = len(freqs), made.n_times, len(names), made.n_tapers, n
    values = np.empty(shape, complex)
    np.concatenate(list(made.blocks(bins)), -1, values.reshape(-1, *shape[2:]))
    values /= made.scale[:, np.newaxis, np.newaxis]
    z = xr.DataArray(
        np.moveaxis(values, 2, 0),
        dims=("channel", "freq", "time", "taper", "observation"),
        coords={"channel": names, "freq": ("freq", freqs, {"units": "Hz"})}
        | observation_coords(made.segments),
        attrs=made.attrs,
    )
    z = z if "n_tapers" in z.attrs else z.isel(taper=0)
    if made.edge is None:
        return z.isel(time=0)
    return z.assign_coords(
        time=("time", made.times, {"units": "s"}),
        edge=(("freq", "time"), made.edge[bins]),
    )


def observation_coords(segments: Segments) -> dict[str, Any]:
    """Where each kept segment lies, in samples.

    ``recording`` is a checksum, which tells data sets apart once their
    coefficients have been joined.
    """
    epochs = segments.epochs[segments.keep]
    start = (
        epoch_starts(segments.signals)[epochs] + segments.starts[segments.keep]
    )
    checksum = zlib.crc32(segments.samples(slice(0, 1)).tobytes()) >> 1
    return {
        "recording": ("observation", np.full(segments.count, checksum)),
        "start": ("observation", start),
        "stop": ("observation", start + segments.n_samples),
    }
