"""Section 3.2: the largest value among surrogates with shuffled trials."""

from collections.abc import Sequence

import numpy as np

from conn_lib.measures import MEASURES
from conn_lib.measures.across_frequency import envelope
from conn_lib.measures.moments import Moments, imaginary_cross, pair_sums
from conn_lib.typedefs import Array


def shuffled_maxima(
    z: Array, measures: Sequence[str], orders: Array
) -> dict[str, Array]:
    """The largest modulus of each measure at each frequency.

    `z` holds the coefficients of two channels on the whole frequency axis,
    as (channel, freq, trial). Each row of `orders` is a surrogate, and lists
    the trial of the second channel that meets each trial of the first.

    A trial can only meet N others, so its terms are computed N times and
    looked up for any number of surrogates.
    """
    rows = [MEASURES[name] for name in measures]
    groups = {"cross"}.union(*(row.needs for row in rows))
    x, y = np.ascontiguousarray(z.swapaxes(1, 2))
    totals: dict[str, list[Array]] = {}
    for own, partners in zip(x, orders.T, strict=True):
        terms = pair_sums(own[:, None], y[..., None], groups - {"hilbert"})
        terms["cross"] = terms["cross"][:1]
        if "hilbert" in groups:
            terms["hilbert"] = (envelope(imaginary_cross(own, y).T).T,)
        for group, parts in terms.items():
            picked = [np.ascontiguousarray(part)[partners] for part in parts]
            if group not in totals:
                totals[group] = picked
                continue
            for total, part in zip(totals[group], picked, strict=True):
                total += part
    sums = {g: tuple(t.T for t in parts) for g, parts in totals.items()}
    sums["cross"] += tuple((abs(z) ** 2).sum(axis=-1, keepdims=True))
    moments = Moments(len(x), sums)
    return {row.name: abs(row.estimate(moments)).max(axis=1) for row in rows}
