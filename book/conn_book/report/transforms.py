"""The three transforms of a report, fitted to its segments and bands."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from conn_book.report.bands import Bands, fit_bands, in_band, span
from conn_book.report.screening import Screened
from conn_lib import Morlet, Multitaper
from conn_lib.errors import InputError
from conn_lib.measures import MEASURES
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

TRANSFORMS = ("fourier", "multitaper", "morlet")
# A wavelet of c cycles lasts 5 c / (π f), so c = f T / 2 fills 80% of T.
_CYCLES_PER_BIN, _FEWEST_CYCLES = 0.5, 2
_FREQS_PER_BAND, _N_TIMES = 4, 12


def resolved_bands(asked: Bands, data: Screened, transform: str) -> Bands:
    """The first and last frequency of each band that the transform has."""
    bands = fit_bands(asked, data.sfreq, data.places.n_samples)
    if transform != "morlet":
        return bands
    lowest = _FEWEST_CYCLES / _CYCLES_PER_BIN / data.seconds
    bands = {
        name: (max(low, lowest), high)
        for name, (low, high) in bands.items()
        if high >= lowest * (1 - 1e-9)
    }
    if not bands:
        raise InputError(
            f"A wavelet of {_FEWEST_CYCLES} cycles fits into a segment of "
            f"{data.seconds:g} s only from {lowest:.3g} Hz up, which is above "
            "all bands. Lengthen segment or window, or use another transform."
        )
    return bands


def coefficients(
    samples: Array, data: Screened, bands: Bands, chosen: Mapping[str, Any]
) -> xr.DataArray:
    """The coefficients of segments like those of `data`, for some bands."""
    options = data.options | span(bands)
    if any(MEASURES[name].bins_above for name in chosen["measures"]):
        options = data.options
    if chosen["transform"] == "multitaper":
        bandwidth = chosen["bandwidth"] or 4 / data.seconds
        options["transform"] = Multitaper(bandwidth)
    elif chosen["transform"] == "morlet":
        options["transform"] = _wavelets(data, bands, chosen["n_cycles"])
    z = fourier_coefficients(samples, **options)
    if "time" not in z.dims:
        return z
    edge = z["edge"].transpose("freq", "time").values.copy()
    for edges in bands.values():
        inside = in_band(z["freq"].values, edges)
        edge[inside] = edge[inside].any(axis=0)
    whole_trials = np.isclose(
        np.ptp(data.stretches.window), data.seconds, 0.05
    )
    return z.assign_coords(
        edge=(("freq", "time"), edge),
        time=z["time"] + data.stretches.window[0] * whole_trials,
    )


def _wavelets(data: Screened, bands: Bands, n_cycles: float) -> Morlet:
    """A few wavelets in each band, shortened where a segment demands it."""
    low, high = np.transpose(list(bands.values())) * data.seconds
    bins = np.unique(np.linspace(low, high, _FREQS_PER_BAND).round())
    cycles = np.minimum(n_cycles, _CYCLES_PER_BIN * bins)
    decim = max(1, data.places.n_samples // _N_TIMES)
    return Morlet(bins / data.seconds, cycles, decim)


def clear_of_edges(z: xr.DataArray, band: tuple[float, float]) -> xr.DataArray:
    """Of wavelets, those of a band that lie within their segment."""
    if "time" not in z.dims:
        return z
    z = z.isel(freq=in_band(z["freq"].values, band))
    return z.isel(time=~z["edge"].any("freq").values)


def at_centre(z: xr.DataArray) -> xr.DataArray:
    """Of wavelets, only those in the middle of the segments."""
    if "time" not in z.dims:
        return z
    return z.isel(time=z.sizes["time"] // 2, drop=True).drop_vars("edge")


def settings_of(z: xr.DataArray) -> dict[str, Any]:
    """The settings of the transform, as they took effect."""
    name = z.attrs.get("transform", "fourier")
    found = {"transform": name, "n_tapers": z.sizes.get("taper", 1)}
    if name == "multitaper":
        found["bandwidth"] = float(z.attrs["bandwidth"])
    elif name == "morlet":
        found["wavelet_cycles"] = z.attrs["n_cycles"].tolist()
        found["time_step"] = z.attrs["decim"] / z.attrs["sfreq"]
    return found
