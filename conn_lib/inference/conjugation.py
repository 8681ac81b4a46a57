"""The conjugation null, as matrix products with random signs.

Conjugating an observation flips the sign of its Im(x y*) and changes nothing
else. So each resample alters only one sum of a measure, and that sum for all
resamples is the product of a (freq, observation) matrix of terms with an
(observation, resample) matrix of signs.
"""

from collections.abc import Iterator

import numpy as np

from conn_lib.inference.engine import NullBlock
from conn_lib.inference.methods import COUNTS_SIGNS
from conn_lib.inference.observations import Observations
from conn_lib.measures import moments
from conn_lib.measures.across_frequency import envelope
from conn_lib.measures.definition import Measure
from conn_lib.typedefs import Array

# A block of about this many numbers stays in the processor's cache.
_BLOCK_SIZE = 2**16
_MOST_RESAMPLES = 1024


def conjugation_null(
    observations: Observations,
    pairs: tuple[Array, Array],
    n_resamples: int,
    rng: np.random.Generator,
) -> Iterator[NullBlock]:
    """Yield the measure with random subsets of observations conjugated.

    A resample conjugates the same subset in all channels and frequencies.
    """
    z, (sources, targets) = observations.z, pairs
    n_freqs, _, n = z.shape
    for first in range(0, n_resamples, _MOST_RESAMPLES):
        count = min(_MOST_RESAMPLES, n_resamples - first)
        signs = np.where(rng.random((count, n)) < 0.5, -1.0, 1.0).T
        size = max(1, _BLOCK_SIZE // (n_freqs * max(count, n)))
        for low in range(0, len(sources), size):
            part = slice(low, low + size)
            values = conjugated(
                observations.row,
                z[:, sources[part]],
                z[:, targets[part]],
                signs,
                observations.fourier.rounding_power,
            )
            draws = slice(first, first + count)
            yield NullBlock(values[observations.keep], part, draws)


def conjugated(
    row: Measure, x: Array, y: Array, signs: Array, rounding_power: float = 0.0
) -> Array:
    """A lagged measure after conjugating the observations whose sign is -1.

    `x` and `y` are (freq, pair, observation), `signs` is (observation,
    resample), and the result is (freq, pair, resample).
    """
    n = x.shape[-1]
    plain = moments.pair_sums(x, y, set(row.needs) - {"hilbert"})
    sums = {g: tuple(t[..., np.newaxis] for t in plain[g]) for g in plain}
    lagged = ~moments.Moments(n, sums, rounding_power).collinear

    def flipped(terms: Array) -> Array:
        product = (terms * lagged).reshape(-1, n) @ signs
        return np.asarray(product.reshape(*terms.shape[:-1], -1))

    d = moments.imaginary_cross(x, y)
    if "lag" in row.needs:
        total, magnitude, square, leads, lags = sums["lag"]
        if row.name in COUNTS_SIGNS:
            excess, both = flipped(np.sign(d)), leads + lags
            leads, lags = (both + excess) / 2, (both - excess) / 2
        else:
            total = flipped(d)
        sums["lag"] = total, magnitude, square, leads, lags
    elif "phase" in row.needs:
        sines = moments.imaginary_cross(moments.phasor(x), moments.phasor(y))
        sums["phase"] = (sums["phase"][0].real + 1j * flipped(sines),)
    else:
        xy, xx, yy = sums["cross"]
        sums["cross"] = xy.real + 1j * flipped(d), xx, yy
        if "hilbert" in row.needs:
            sums["hilbert"] = (envelope(d).sum(axis=-1, keepdims=True),)
    values = row.estimator(moments.Moments(n, sums, rounding_power))
    if row.reach or lagged.all():
        return values
    return np.where(lagged, values, row.null_value)
