"""Averages over frequency bands."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import xr
from conn_lib.typedefs import Array

Bands: TypeAlias = Mapping[str, Sequence[float]]


def band_limits(bands: Bands) -> Array:
    """The checked edges of some bands, as (band, 2)."""
    if not isinstance(bands, Mapping) or not bands:
        raise InputError(
            "bands must map names to edges in Hz, as in {'alpha': (8, 12)}; "
            f"got {bands!r}."
        )
    limits = []
    for name, edges in bands.items():
        what = f"bands[{name!r}]"
        if checks.numeric_array(what, edges).shape != (2,):
            raise InputError(
                f"{what} must be a lowest and a highest frequency in Hz; got "
                f"{edges!r}."
            )
        low = checks.real(f"The lower edge of {what}", edges[0], 0)
        high = checks.real(f"The upper edge of {what}", edges[1], low)
        limits.append((low, high))
    return np.array(limits)


class BandAverage:
    """The mean over the frequencies of each band, both edges included.

    A band with an undefined value has no mean: NaN is never skipped.
    """

    def __init__(self, freqs: Array, bands: Bands) -> None:
        self._freqs = freqs
        #: For each band's name, the places of its frequencies.
        self.members: dict[str, Array] = {}
        for (low, high), name in zip(band_limits(bands), bands, strict=True):
            inside = (freqs >= low * (1 - 1e-9)) & (freqs <= high * (1 + 1e-9))
            if not inside.any():
                raise InputError(
                    f"bands[{name!r}], {low:g} to {high:g} Hz, holds none of "
                    f"the {len(freqs)} frequencies from {freqs.min():g} to "
                    f"{freqs.max():g} Hz. Widen it, or lengthen `segment`."
                )
            self.members[str(name)] = np.flatnonzero(inside)

    def __call__(self, values: Array, first: int = 0) -> Array:
        """Average the first axis within each band.

        If `values` holds only some frequencies, from the place `first` on,
        the result is their share of the means.
        """
        shares = []
        for bins in self.members.values():
            here = bins[(bins >= first) & (bins < first + len(values))] - first
            # Infinite values of both signs have no mean, which NaN says.
            with np.errstate(invalid="ignore"):
                shares.append(values[here].sum(axis=0) / len(bins))
        return np.stack(shares)

    @property
    def coords(self) -> dict[str, Any]:
        """The names of the bands, and the frequencies at their ends."""
        inside = [self._freqs[bins] for bins in self.members.values()]
        return {
            "band": list(self.members),
            "band_fmin": ("band", [f.min() for f in inside], {"units": "Hz"}),
            "band_fmax": ("band", [f.max() for f in inside], {"units": "Hz"}),
        }


def band_means(values: Any, bands: Bands) -> Any:
    """Average a DataArray or Dataset over ``freq``; ``band`` comes last."""
    average = BandAverage(values["freq"].values, bands)
    means = xr.apply_ufunc(
        lambda x: np.moveaxis(average(np.moveaxis(x, -1, 0)), 0, -1),
        values,
        input_core_dims=[["freq"]],
        output_core_dims=[["band"]],
        keep_attrs=True,
    )
    return means.assign_coords(average.coords)
