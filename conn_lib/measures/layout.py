"""The axes of a result, and their labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import xr
from conn_lib.measures.definition import Measure
from conn_lib.measures.names import require_defined
from conn_lib.measures.pairs import Pairs
from conn_lib.signals.channels import choose_channels
from conn_lib.spectra.bands import BandAverage
from conn_lib.spectra.coefficients import BLOCK_BYTES, Coefficients
from conn_lib.spectra.request import Part
from conn_lib.typedefs import Array


@dataclass(frozen=True)
class Layout:
    """The pairs, the frequencies or bands, and the times of a result."""

    ch_names: Sequence[str]
    pairs: Pairs
    freqs: Array
    average: BandAverage | None = None
    times: Array | None = None
    edge: Array | None = None
    #: The place of the lowest of `freqs` among those of the coefficients.
    first_bin: int = 0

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
    ) -> "xr.Dataset":
        """Label arrays of the shape ([epoch,] cell, source, target)."""
        coords: dict[str, Any] = {
            "source": [self.ch_names[row] for row in self.pairs.rows],
            "target": [self.ch_names[column] for column in self.pairs.columns],
        }
        dims, shape, edge = ["freq"], list(self.shape[:1]), self.edge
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
        if self.freqs.dtype.kind in "iuf":
            limits = float(self.freqs.min()), float(self.freqs.max())
            attrs = {**attrs, "fmin": limits[0], "fmax": limits[1]}
        dims, shape = [*dims, "source", "target"], [*shape, *self.pairs.shape]
        variables = {k: (dims, v.reshape(shape)) for k, v in values.items()}
        result = xr.Dataset(variables, coords=coords, attrs=attrs)
        first = [dim for dim in ("epoch", "source", "target") if dim in dims]
        return result.transpose(*first, ...)


def lay_out(rows: Sequence[Measure], made: Coefficients, part: Part) -> Layout:
    """Check what is asked of some coefficients, and arrange it."""
    for row in rows:
        require_defined(row, made)
    names, bins = made.ch_names, part.bins(made.freqs)
    usual = [name for name in names if name not in made.by_request]
    i, j = choose_channels(names, usual, part.sources, part.targets)
    if not (i and j) or len({*i, *j}) < 2:
        raise InputError(
            f"sources={part.sources!r} and targets={part.targets!r} leave no "
            "pair of different channels. Name both."
        )
    freqs, bands = made.freqs[bins], part.bands
    require_memory(rows, (len(bands or freqs), made.n_times, len(i), len(j)))
    ordered = any(row.symmetry == "none" for row in rows)
    pairs = Pairs(np.array(i), np.array(j), ordered)
    average = None if bands is None else BandAverage(freqs, bands)
    edge = None if made.edge is None else made.edge[bins]
    return Layout(names, pairs, freqs, average, made.times, edge, bins.start)


def require_memory(
    rows: Sequence[Measure], shape: Sequence[int], extra: float = 0.0
) -> None:
    """Refuse a result of the shape (freq, time, source, target) if too big."""
    height, n_times, n_sources, n_targets = shape
    size = sum(np.dtype(row.dtype).itemsize for row in rows)
    times = f" x {n_times} times" if n_times > 1 else ""
    # Temporaries amount to a few cells' worth for each thread.
    checks.fits_in_memory(
        (size * height * n_times + 800) * n_sources * n_targets
        + extra
        + 3 * BLOCK_BYTES,
        f"A result of {n_sources} x {n_targets} channels x {height} "
        f"frequencies{times} for {len(rows)} measure(s)",
        "Ask for fewer pairs (sources, targets), frequencies (bands, fmin, "
        "fmax, a shorter segment), times (decim) or measures, and check that "
        "time is on the last axis.",
    )
