"""The conjugation null, as matrix products with random signs.

Conjugating an observation flips the sign of its Im(x y*) and changes nothing
else. So each resample alters only one sum of a measure, and that sum for all
resamples is the product of a (cell, observation) matrix of terms with an
(observation, resample) matrix of signs.
"""

from collections.abc import Iterator

import numpy as np

from conn_lib.inference.engine import NullBlock
from conn_lib.inference.observations import Observations
from conn_lib.measures import moments
from conn_lib.measures.across_frequency import envelope
from conn_lib.measures.definition import Measure
from conn_lib.typedefs import Array

# A block of about this many numbers stays in the processor's cache.
_BLOCK_SIZE = 2**16
_MOST_RESAMPLES = 1024
# With many cells, fewer resamples are drawn at a time.
_LARGEST_BLOCK = 2**21


def conjugation_null(
    observations: Observations,
    n_resamples: int,
    rng: np.random.Generator,
) -> Iterator[NullBlock]:
    """Yield the measure with random subsets of observations conjugated.

    A resample conjugates the same subset in all channels and cells.
    """
    z, pairs = observations.z, observations.layout.pairs
    n_cells, _, n_tapers, n = z.shape
    most = min(_MOST_RESAMPLES, max(16, _LARGEST_BLOCK // n_cells))
    for first in range(0, n_resamples, most):
        count = min(most, n_resamples - first)
        signs = np.where(rng.random((count, n)) < 0.5, -1.0, 1.0).T
        size = max(1, _BLOCK_SIZE // (n_cells * max(count, n_tapers * n)))
        for low in range(0, len(pairs), size):
            part = slice(low, low + size)
            values = conjugated(
                observations.row,
                z[:, pairs.sources[part]],
                z[:, pairs.targets[part]],
                signs,
                observations.coefficients.rounding_power,
            )
            draws = slice(first, first + count)
            yield NullBlock(values[observations.keep], part, draws)


def conjugated(
    row: Measure, x: Array, y: Array, signs: Array, rounding_power: float = 0.0
) -> Array:
    """A lagged measure after conjugating the observations whose sign is -1.

    `x` and `y` are (cell, pair, taper, observation), `signs` is (observation,
    resample), and the result is (cell, pair, resample).
    """
    n, tapered = x.shape[-1], x.shape[-2] > 1
    if not tapered:
        x, y = x[..., 0, :], y[..., 0, :]
    plain = moments.pair_sums(
        x, y, set(row.needs) - {"hilbert"}, None, tapered
    )
    sums = {g: tuple(t[..., np.newaxis] for t in plain[g]) for g in plain}
    lagged = ~moments.Moments(n, sums, rounding_power).collinear

    def flipped(terms: Array) -> Array:
        product = (terms * lagged).reshape(-1, n) @ signs
        return np.asarray(product.reshape(*terms.shape[:-1], -1))

    d = moments.lags(x, y, tapered)
    if "lag" in row.needs:
        total, magnitude, square, leads, lags = sums["lag"]
        if row.law == "signs":
            excess, both = flipped(np.sign(d)), leads + lags
            leads, lags = (both + excess) / 2, (both - excess) / 2
        else:
            total = flipped(d)
        sums["lag"] = total, magnitude, square, leads, lags
    elif "phase" in row.needs:
        xy = x * y.conj()
        sines = moments.ratio(d, abs(xy.sum(-2) if tapered else xy))
        sums["phase"] = (sums["phase"][0].real + 1j * flipped(sines),)
    else:
        xy, xx, yy = sums["cross"]
        sums["cross"] = xy.real + 1j * flipped(d), xx, yy
        if "hilbert" in row.needs:
            sums["hilbert"] = (envelope(d).sum(axis=-1, keepdims=True),)
    values = row.estimator(moments.Moments(n, sums, rounding_power))
    if row.bins_above or lagged.all():
        return values
    return np.where(lagged, values, row.null_value)
