"""Averages over frequency bands, and the labels of a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures.matrices import labelled
from conn_lib.typedefs import Array

if TYPE_CHECKING:
    import xarray as xr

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
        limits.append(
            (low, checks.real(f"The upper edge of {what}", edges[1], low))
        )
    return np.array(limits)


def frequency_range(
    bands: Bands | None, fmin: float | None, fmax: float | None
) -> tuple[float | None, float | None]:
    """`fmin` and `fmax`, which are by default the outer edges of the bands."""
    if bands is None:
        return fmin, fmax
    limits = band_limits(bands)
    return (
        float(limits.min()) if fmin is None else fmin,
        float(limits.max()) if fmax is None else fmax,
    )


class Pooling:
    """The frequencies of a result: each by itself, or pooled into bands."""

    def __init__(self, freqs: Array, bands: Bands | None) -> None:
        self._freqs = freqs
        self._members: dict[str, Array] = {}
        if bands is None:
            return
        for name, (low, high) in zip(bands, band_limits(bands), strict=True):
            slack = 1e-9 * high
            inside = (freqs >= low - slack) & (freqs <= high + slack)
            if not inside.any():
                raise InputError(
                    f"bands[{name!r}], {low:g} to {high:g} Hz, holds none of "
                    f"the {len(freqs)} frequencies from {freqs.min():g} to "
                    f"{freqs.max():g} Hz. Widen it, or lengthen `segment`."
                )
            self._members[str(name)] = np.flatnonzero(inside)

    def __call__(self, values: Array) -> Array:
        """Average the first axis within each band, if there are bands."""
        if not self._members:
            return values
        # Infinite values of both signs have no mean, which NaN says.
        with np.errstate(invalid="ignore"):
            means = [values[bins].mean(0) for bins in self._members.values()]
        return np.stack(means)

    def dataset(
        self,
        values: Mapping[str, Array],
        ch_names: Sequence[str],
        attrs: Mapping[str, Any],
    ) -> xr.Dataset:
        """Label arrays of the shape (freq or band, source, target)."""
        moved = {name: np.moveaxis(v, 0, -1) for name, v in values.items()}
        freqs = self._freqs
        attrs = {**attrs, "fmin": freqs.min(), "fmax": freqs.max()}
        if not self._members:
            return labelled(moved, ch_names, freqs, attrs)
        pooled = [freqs[bins] for bins in self._members.values()]
        result = labelled(moved, ch_names, np.arange(len(pooled)), attrs)
        return result.rename(freq="band").assign_coords(
            band=list(self._members),
            band_fmin=("band", [f.min() for f in pooled], {"units": "Hz"}),
            band_fmax=("band", [f.max() for f in pooled], {"units": "Hz"}),
        )
