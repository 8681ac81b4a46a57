"""The axes of a result, and their labels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from conn_lib.measures.pairs import Pairs
from conn_lib.spectra.bands import BandAverage, Bands
from conn_lib.spectra.coefficients import Coefficients
from conn_lib.typedefs import Array

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Layout:
    """The pairs, the frequencies or bands, and the times of a result."""

    ch_names: Sequence[str]
    pairs: Pairs
    freqs: Array
    average: BandAverage | None = None
    times: Array | None = None
    edge: Array | None = None

    @classmethod
    def of(
        cls,
        coefficients: Coefficients,
        bins: slice,
        bands: Bands | None,
        channels: tuple[Array, Array],
        ordered: bool,
    ) -> Layout:
        """The layout of what is estimated from some coefficients."""
        freqs, edge = coefficients.freqs[bins], coefficients.edge
        return cls(
            coefficients.ch_names,
            Pairs(*channels, ordered),
            freqs,
            None if bands is None else BandAverage(freqs, bands),
            coefficients.times,
            None if edge is None else edge[bins],
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of frequencies or bands, and of times."""
        height = self.freqs if self.average is None else self.average.members
        return len(height), 1 if self.times is None else len(self.times)

    def pool(self, values: Array) -> Array:
        """Average (cell, ...) within each band, if there are bands."""
        if self.average is None:
            return values
        rest = values.shape[1:]
        pooled = self.average(values.reshape(len(self.freqs), -1, *rest))
        return pooled.reshape(-1, *rest)

    def dataset(
        self,
        values: Mapping[str, Array],
        attrs: Mapping[str, Any],
        epochs: Array | None = None,
    ) -> xr.Dataset:
        """Label arrays of the shape ([epoch,] cell, source, target)."""
        import xarray as xr

        coords: dict[str, Any] = {
            "source": [self.ch_names[row] for row in self.pairs.rows],
            "target": [self.ch_names[column] for column in self.pairs.columns],
        }
        dims, shape = ["freq"], list(self.shape[:1])
        edge = self.edge
        if self.average is None:
            coords["freq"] = "freq", self.freqs, {"units": "Hz"}
        else:
            dims, coords = ["band"], coords | self.average.coords
            edge = None if edge is None else self.average(edge) > 0
        if self.times is not None:
            dims, shape = [*dims, "time"], list(self.shape)
            coords["time"] = "time", self.times, {"units": "s"}
            if edge is not None:
                coords["edge"] = tuple(dims), edge
        if epochs is not None:
            dims, shape = ["epoch", *dims], [len(epochs), *shape]
            coords["epoch"] = epochs
        variables = {
            name: (
                ("source", "target", *dims),
                np.moveaxis(
                    v.reshape(*shape, *self.pairs.shape), (-2, -1), (0, 1)
                ),
            )
            for name, v in values.items()
        }
        result = xr.Dataset(variables, coords=coords, attrs=attrs)
        return result if epochs is None else result.transpose("epoch", ...)

    @property
    def limits(self) -> dict[str, float]:
        """The lowest and the highest frequency, for ``attrs``."""
        if self.freqs.dtype.kind not in "iuf":
            return {}
        return {
            "fmin": float(self.freqs.min()),
            "fmax": float(self.freqs.max()),
        }
