"""What is tested: a measure in the data, and its null distribution."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.directed import directed_connectivity
from conn_lib.directed.fit import fit_stretches
from conn_lib.directed.regression import centred, least_squares
from conn_lib.directed.stretches import usable_stretches
from conn_lib.directed.table import DIRECTED_MEASURES, directed_values
from conn_lib.errors import InputError
from conn_lib.inference import ica
from conn_lib.inference.analytic import analytic_p_values
from conn_lib.inference.engine import NullBlock
from conn_lib.inference.methods import METHODS, Test
from conn_lib.inference.observations import Observations
from conn_lib.inference.surrogates import surrogates
from conn_lib.measures.layout import Layout
from conn_lib.measures.names import row_of
from conn_lib.measures.pairs import Pairs
from conn_lib.signals.batches import InMemory
from conn_lib.signals.overlap import independent_epochs
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import Signals, as_signals
from conn_lib.spectra.bands import BandAverage
from conn_lib.spectra.request import Request, holds_coefficients
from conn_lib.typedefs import Array


@dataclass(frozen=True)
class Statistic:
    """A measure, and all that it takes to test it."""

    #: As (cell, source, target).
    matrices: Array
    layout: Layout
    attrs: dict[str, Any]
    #: Draws a number of resamples; or the p-values, if their law is known.
    null: Callable[[np.random.Generator, int], Iterable[NullBlock]] | Array
    #: Turns values into what grows with the evidence against the null.
    evidence: Callable[[Array], Array] = np.asarray


def spectral(data: Any, request: Request, test: Test) -> Statistic:
    """An undirected measure, from coefficients."""
    row, method, part = row_of(test.measure), test.method, request.part
    if method == "analytic":
        remedy = "Only a method that resamples can test a band's mean."
        checks.unused(str(test), remedy, bands=part.bands is not None)
    remedy = "Choose frequencies with segment, fmin and fmax."
    checks.unused(str(test), remedy, freqs=test.freqs is not None)
    if method != "autoregressive":
        limit = test.max_order is not None
        checks.unused(str(test), order=test.order != "bic", max_order=limit)
    if METHODS[method].independent_observations:
        made = request.coefficients(data, independent_for=f"method={method!r}")
    else:
        _require_series(data, f"method={method!r}", f"method={row.nulls[0]!r}")
        reading = ica.all_channels(request) if method == "ica" else request
        signals = independent_epochs(reading.signals(data))
        made = request.coefficients(signals)
    seen = Observations(row, made, part)
    seen.warn_if_evoked()
    if method == "ica":
        found = ica.behind(made, test.rng, bool(row.function))

    def null(rng: np.random.Generator, count: int) -> Iterable[NullBlock]:
        if method == "conjugate":
            return seen.conjugation_null(count, rng)
        if method == "shuffle":
            return seen.estimates(seen.shuffled(rng), count)
        if method == "ica":
            return seen.estimates(found.shifted(seen.z, rng), count)
        draws = _surrogate_signals(signals, test, rng)
        held = map(seen.held, map(request.transformed, draws))
        return seen.estimates(held, count)

    known = analytic_p_values(seen) if method == "analytic" else null
    matrices = seen.layout.pairs.spread(seen.value, row.mirrored)
    return Statistic(matrices, seen.layout, made.attrs, known, row.evidence)


def _surrogate_signals(
    signals: Signals, test: Test, rng: np.random.Generator
) -> Iterator[Signals]:
    """Surrogates with the gaps of the data, and so the same segments."""
    series = np.asarray(signals.read(0, signals.n_times), float)
    places, filled = signals.unbroken(series), np.full(series.shape, np.nan)
    for drawn in surrogates([series[place] for place in places], test, rng):
        for place, piece in zip(places, drawn, strict=True):
            filled[place] = piece
        yield replace(signals, read=InMemory(filled))


def directed(data: Any, request: Request, test: Test) -> Statistic:
    """A directed measure, from a model of the series."""
    _require_series(data, repr(test.measure), "an undirected measure")
    part, name = request.part, str(test.measure)
    checks.unused(
        str(test),
        "Leave it out. To choose channels, pick them in the data.",
        overlap=request.overlap is not None,
        window=request.window != "hann",
        transform=request.transform is not None,
        sources=part.sources is not None,
        targets=part.targets is not None,
    )
    signals, lagged = request.signals(data), DIRECTED_MEASURES[name].lagged
    if test.method == "conjugate":
        signals = _as_epochs(signals, request.segment)
        if test.freqs is not None:
            request = replace(request, segment=None)
    stretches = usable_stretches(signals, None, None)
    fit = fit_stretches(stretches, test.order, test.max_order)
    freqs = _directed_freqs(fit.sfreq, request, test.freqs)
    result = directed_connectivity(fit, name, freqs)
    hertz, pairs = result.freq.values, Pairs.among(fit.n_channels, not lagged)
    # In a model of all channels, a lag elsewhere would reach every pair.
    n, apart = fit.n_channels, test.method == "conjugate"
    groups = list(map(list, combinations(range(n), 2 if apart else n)))

    def measured(pieces: list[Array]) -> Array:
        """From new models of the same order; NaN where one is unstable."""
        out, cycles = np.full((n, n, len(hertz)), np.nan), hertz / fit.sfreq
        for group in groups:
            own, scale = [x[:, group] for x in pieces], stretches.scale[group]
            with np.errstate(all="ignore"), suppress(InputError, LinAlgError):
                coefs, cov = least_squares(centred(own), fit.order)
                coefs = coefs * np.outer(scale, 1 / scale)
                cov = cov * np.outer(scale, scale)
                found = directed_values([name], coefs, cov, cycles)
                out[np.ix_(group, group)] = found[name]
        return out

    def null(rng: np.random.Generator, count: int) -> Iterator[NullBlock]:
        draws = islice(surrogates(stretches.pieces, test, rng), count)
        for k, drawn in enumerate(draws):
            values = pairs.pick(np.moveaxis(measured(drawn), -1, 0))
            yield NullBlock(values[..., None], slice(None), slice(k, k + 1))

    average = None if part.bands is None else BandAverage(hertz, part.bands)
    seen = measured(stretches.pieces) if apart else result[name].values
    matrices = np.moveaxis(seen, -1, 0)
    layout = Layout(fit.ch_names, pairs, hertz, average)
    evidence = np.abs if lagged else np.asarray
    return Statistic(matrices, layout, result.attrs, null, evidence)


def _as_epochs(signals: Signals, segment: float | None) -> Signals:
    """Segments that share no sample, each as an epoch."""
    cut = Segments(independent_epochs(signals), segment, 0)
    epochs = as_signals(
        cut.samples(slice(None)), signals.sfreq, signals.ch_names
    )
    done = (
        f"Each pair was fitted to {cut.count} segments of {cut.n_samples} "
        f"samples; {cut.n_dropped} more were bad."
    )
    notes = [*signals.description.splitlines(), *cut.signals.processing, done]
    return replace(epochs, processing=notes)


def _directed_freqs(
    sfreq: float, request: Request, given: ArrayLike | None
) -> ArrayLike:
    segment, part = request.segment, request.part
    if given is not None:
        checks.unused(
            "given freqs",
            fmin=part.fmin is not None,
            fmax=part.fmax is not None,
            segment=segment is not None,
        )
        return given
    step = 1.0 if sfreq >= 16 else sfreq / 64
    if segment is not None:
        step = 1 / checks.real("segment", segment, 2 / sfreq, 2**24 / sfreq)
    axis = step * np.arange(int(sfreq / 2 / step + 1e-9) + 1)
    return np.asarray(axis[part.bins(axis)].clip(0, sfreq / 2))


def _require_series(data: Any, what: str, otherwise: str) -> None:
    if holds_coefficients(data):
        raise InputError(
            f"{what} needs time series, and data holds coefficients. Pass the "
            f"series, or use {otherwise}."
        )
