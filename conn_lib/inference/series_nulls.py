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
from conn_lib.inference.engine import NullBlock
from conn_lib.inference.observations import Observations
from conn_lib.measures.pairs import Pairs
from conn_lib.signals.series import Signals
from conn_lib.spectra.request import Request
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
    observations: Observations,
    signals: Signals,
    request: Request,
    source: Sampler,
    count: int,
) -> Iterator[NullBlock]:
    """Yield an undirected measure of surrogates of `signals`.

    Surrogates have the gaps of the data, and so the same segments.
    """
    series = np.asarray(signals.read(0, signals.n_times), float)
    places = signals.unbroken(series)
    draw = source([series[place] for place in places])
    filled = np.full(series.shape, np.nan)
    stand_in = replace(signals, read=lambda low, high: filled[..., low:high])

    def coefficients() -> Array:
        for place, piece in zip(places, draw(), strict=True):
            filled[place] = piece
        return observations.held(request.transformed(stand_in))

    return observations.estimates(coefficients, count)


def directed_null(
    measure: str,
    stretches: Stretches,
    order: int,
    cycles: Array,
    source: Sampler,
    count: int,
) -> Iterator[NullBlock]:
    """Yield a directed measure of surrogates, for all ordered pairs.

    Each surrogate gets a new model of the same `order`. One whose model has
    no such measure, being unstable, gives NaN.
    """
    draw, scale = source(stretches.pieces), stretches.scale
    pairs = Pairs.among(len(scale), ordered=True)
    for place in range(count):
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
        values = pairs.pick(np.moveaxis(value, -1, 0))[..., np.newaxis]
        yield NullBlock(values, slice(None), slice(place, place + 1))
