"""Measures of surrogate time series, analysed just as the data were."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from conn_lib.directed.regression import least_squares
from conn_lib.directed.stretches import Stretches
from conn_lib.directed.table import directed_values
from conn_lib.errors import InputError
from conn_lib.inference import surrogates
from conn_lib.inference.observations import Observations
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import Signals
from conn_lib.spectra.fourier import Fourier
from conn_lib.typedefs import Array

#: Takes unbroken (epoch, channel, time) arrays, and returns a function that
#: draws one surrogate of them.
Sampler: TypeAlias = Callable[[Sequence[Array]], Callable[[], list[Array]]]


def sampler(
    method: str,
    order: int | str,
    max_order: int | None,
    rng: np.random.Generator,
) -> Sampler:
    """The source of "phase" or of "autoregressive" surrogates."""

    def phase(pieces: Sequence[Array]) -> Callable[[], list[Array]]:
        scramblers = [surrogates.PhaseScrambler(x) for x in pieces]
        return lambda: [scrambler.run(rng) for scrambler in scramblers]

    def autoregressive(pieces: Sequence[Array]) -> Callable[[], list[Array]]:
        models = surrogates.fit_autoregressions(pieces, order, max_order)
        return lambda: [
            surrogates.run_autoregressions(models, x[:, 0].shape, rng)
            for x in pieces
        ]

    return phase if method == "phase" else autoregressive


def spectral_null(
    observations: Observations, overlap: float, source: Sampler, count: int
) -> Iterator[Array]:
    """Yield an undirected measure as (freq, source, target, resample).

    Surrogates have the gaps of the data, and so the same segments.
    """
    fourier = observations.fourier
    signals = fourier.segments.signals
    segment = fourier.segments.n_samples / signals.sfreq
    series = np.asarray(signals.read(0, signals.n_times), float)
    places = _unbroken_places(series, signals)
    draw = source([series[place] for place in places])
    filled = np.full(series.shape, np.nan)
    stand_in = replace(signals, read=lambda low, high: filled[..., low:high])

    def coefficients() -> Array:
        for place, piece in zip(places, draw(), strict=True):
            filled[place] = piece
        segments = Segments(stand_in, segment, overlap)
        return observations.coefficients(Fourier(segments, fourier.window))

    return observations.estimates(coefficients, count)


def directed_null(
    measure: str,
    stretches: Stretches,
    order: int,
    cycles: Array,
    source: Sampler,
    count: int,
) -> Iterator[Array]:
    """Yield a directed measure as (freq, source, target, resample).

    Each surrogate gets a new model of the same `order`. One whose model has
    no such measure, being unstable, gives NaN.
    """
    draw, scale = source(stretches.pieces), stretches.scale
    for _ in range(count):
        try:
            coefs, cov = least_squares(surrogates.centred(draw()), order)
            with np.errstate(all="ignore"):
                value = directed_values(
                    [measure],
                    coefs * np.outer(scale, 1 / scale),
                    cov * np.outer(scale, scale),
                    cycles,
                )[measure]
        except (InputError, np.linalg.LinAlgError):
            value = np.full((len(scale), len(scale), len(cycles)), np.nan)
        yield np.moveaxis(value, -1, 0)[..., np.newaxis]


def _unbroken_places(
    series: Array, signals: Signals
) -> list[tuple[slice, ...]]:
    """Indices of the runs that hold no bad sample and cross no seam."""
    usable = np.asarray(np.isfinite(series).all(axis=1))
    if usable.all() and not signals.bad_spans:
        return [np.s_[:, :, :]]
    # Whether each sample continues the run of the one before it.
    joined = np.ones(signals.n_times + 1, bool)
    for low, high in np.clip(signals.bad_spans, 0, signals.n_times):
        usable[:, low:high] = joined[low] = False
    padded = np.pad(usable, [(0, 0), (1, 1)])
    joined = joined & padded[:, :-1] & padded[:, 1:]
    starts = np.argwhere(usable & ~joined[:, :-1])
    ends = np.argwhere(usable & ~joined[:, 1:])[:, 1]
    return [
        np.s_[epoch : epoch + 1, :, start : end + 1]
        for (epoch, start), end in zip(starts, ends, strict=True)
    ]
