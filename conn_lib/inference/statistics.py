"""What is tested: a measure in the data, and its null distribution."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.directed import directed_connectivity, fit_var
from conn_lib.directed.stretches import usable_stretches
from conn_lib.errors import InputError
from conn_lib.inference import series_nulls
from conn_lib.inference.analytic import analytic_p_values
from conn_lib.inference.conjugation import conjugation_null
from conn_lib.inference.engine import NullBlock
from conn_lib.inference.methods import Method
from conn_lib.inference.observations import Observations
from conn_lib.measures.layout import Layout
from conn_lib.measures.pairs import Pairs
from conn_lib.measures.table import MEASURES
from conn_lib.signals.overlap import independent_epochs
from conn_lib.signals.series import as_signals
from conn_lib.spectra.bands import BandAverage, Bands, frequency_range
from conn_lib.spectra.request import (
    Request,
    frequency_bins,
    holds_coefficients,
)
from conn_lib.typedefs import Array

Limits: TypeAlias = tuple[float | None, float | None]
Null: TypeAlias = Callable[[np.random.Generator, int], Iterable[NullBlock]]

_REMEDIES = {
    "bands": "Only a method that resamples can test a band's mean.",
    "freqs": "Choose frequencies with segment, fmin and fmax.",
    "sources": "Pick the channels of the model first.",
    "targets": "Pick the channels of the model first.",
}


class ModelOptions(NamedTuple):
    """The options of `significance` that concern autoregressive models."""

    order: int | str
    max_order: int | None
    freqs: ArrayLike | None


@dataclass(frozen=True)
class Statistic:
    """A measure, and all that it takes to test it."""

    #: As (cell, source, target).
    matrices: Array
    layout: Layout
    attrs: dict[str, Any]
    #: Draws a number of resamples; or the p-values, if their law is known.
    null: Null | Array
    #: Turns values into what grows with the evidence against the null.
    evidence: Callable[[Array], Array] = np.asarray


def spectral_statistic(
    data: Any,
    measure: str,
    method: Method,
    request: Request,
    limits: Limits,
    bands: Bands | None,
    model: ModelOptions,
) -> Statistic:
    """An undirected measure, from coefficients."""
    row, name = MEASURES[measure], method.name
    _refuse_unused(
        f"{measure!r} with method={name!r}",
        bands=name == "analytic" and bands is not None,
        freqs=model.freqs is not None,
        order=name != "autoregressive" and model.order != "bic",
        max_order=name != "autoregressive" and model.max_order is not None,
    )
    if method.independent_observations:
        made = request.coefficients(data, independent_for=f"method={name!r}")
    else:
        _require_series(data, f"method={name!r}", f"method={row.nulls[0]!r}")
        signals = independent_epochs(request.signals(data))
        made = request.coefficients(signals)
    seen = Observations(
        row, made, request, frequency_range(bands, *limits), bands
    )
    seen.warn_if_evoked()

    def draw(rng: np.random.Generator, count: int) -> Iterable[NullBlock]:
        if name == "conjugate":
            return conjugation_null(seen, count, rng)
        if name == "shuffle":
            return seen.estimates(lambda: seen.shuffled(rng), count)
        source = series_nulls.sampler(name, model.order, model.max_order, rng)
        return series_nulls.spectral_null(
            seen, signals, request, source, count
        )

    null = analytic_p_values(seen) if name == "analytic" else draw
    matrices = seen.layout.pairs.spread(seen.value, row.mirrored)
    return Statistic(matrices, seen.layout, made.attrs, null, row.evidence)


def directed_statistic(
    data: Any,
    measure: str,
    method: Method,
    request: Request,
    limits: Limits,
    bands: Bands | None,
    model: ModelOptions,
) -> Statistic:
    """A directed measure, from a model of the series."""
    _require_series(data, repr(measure), "an undirected measure")
    _refuse_unused(
        f"{measure!r} with method={method.name!r}",
        overlap=request.overlap is not None,
        window=request.window != "hann",
        transform=request.transform is not None,
        sources=request.sources is not None,
        targets=request.targets is not None,
    )
    signals = as_signals(data, request.sfreq, request.ch_names)
    stretches = usable_stretches(signals, None, None)
    fit = fit_var(signals, order=model.order, max_order=model.max_order)
    freqs = model.freqs
    if freqs is None:
        limits = frequency_range(bands, *limits)
        freqs = _default_freqs(fit.sfreq, request.segment, limits)
    else:
        _refuse_unused(
            "given freqs",
            fmin=limits[0] is not None,
            fmax=limits[1] is not None,
            segment=request.segment is not None,
        )
    result = directed_connectivity(fit, measure, freqs)
    hertz, pairs = (
        result.freq.values,
        Pairs.among(fit.n_channels, ordered=True),
    )
    matrices = np.moveaxis(result[measure].values, -1, 0)

    def draw(rng: np.random.Generator, count: int) -> Iterable[NullBlock]:
        source = series_nulls.sampler(
            method.name, model.order, model.max_order, rng
        )
        return series_nulls.directed_null(
            measure, stretches, fit.order, hertz / fit.sfreq, source, count
        )

    average = None if bands is None else BandAverage(hertz, bands)
    layout = Layout(fit.ch_names, pairs, hertz, average)
    return Statistic(matrices, layout, result.attrs, draw)


def _default_freqs(
    sfreq: float, segment: float | None, limits: Limits
) -> Array:
    step = 1.0 if sfreq >= 16 else sfreq / 64
    if segment is not None:
        step = 1 / checks.real("segment", segment, 2 / sfreq, 2**24 / sfreq)
    axis = step * np.arange(int(sfreq / 2 / step + 1e-9) + 1)
    return np.asarray(axis[frequency_bins(axis, *limits)].clip(0, sfreq / 2))


def _require_series(data: Any, what: str, otherwise: str) -> None:
    if holds_coefficients(data):
        raise InputError(
            f"{what} needs time series, and data holds coefficients. Pass the "
            f"series, or use {otherwise}."
        )


def _refuse_unused(context: str, **unused: bool) -> None:
    for name in (name for name, is_unused in unused.items() if is_unused):
        raise InputError(
            f"{name} does not apply to {context}. "
            + _REMEDIES.get(name, "Leave it out.")
        )
