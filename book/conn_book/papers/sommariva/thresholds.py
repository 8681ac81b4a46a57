"""The surrogate test of Eqs. 11-14, at each frequency and for each pair."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from conn_book.papers.sommariva.estimates import ANALYSES, MAX_ORDER, estimate
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.inference.surrogates import (
    autoregressive_surrogates,
    phase_surrogates,
)
from conn_lib.typedefs import Array, Seed

SURROGATES: dict[str, Callable[[Array, int, Seed], Array]] = {
    "phase": phase_surrogates,
    "autoregressive": partial(autoregressive_surrogates, max_order=MAX_ORDER),
}
#: Two seconds, which hold three half-overlapping segments.
SHORTEST = 500


class Tested(NamedTuple):
    """Estimates and thresholds by measure, each (source, target, freq)."""

    freqs: Array
    values: dict[str, Array]
    thresholds: dict[str, Array]
    #: BIC's choice for the data, and the mean order used for the surrogates.
    order: int
    surrogate_order: float


def surrogate_thresholds(
    series: ArrayLike,
    surrogate: str = "phase",
    analyses: Sequence[str] = ("paper",),
    *,
    n_surrogates: int = 100,
    alpha: float = 0.01,
    rng: Seed = None,
) -> dict[str, Tested]:
    """Estimate ImCoh, gPDC and fGC, and find the size they must exceed.

    Parameters
    ----------
    series : array_like, shape (4, time)
        At least 500 samples at 250 Hz.
    surrogate : {"phase", "autoregressive"}
        How independent series with the same spectra are made.
    analyses : sequence of str
        ``"paper"``; ``"pair"``, which sees only the second and third series;
        ``"own order"``, in which BIC chooses again for each surrogate;
        ``"pair, own order"``; and ``"short segments"``, which is ImCoh from
        segments of 0.1 s. All use the same surrogates.
    n_surrogates, alpha
        The threshold is the lowest value that at most ``alpha *
        n_surrogates`` surrogates exceed in modulus.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    dict
        For each analysis, a tuple of ``freqs``, ``values``, ``thresholds``,
        ``order`` and ``surrogate_order``. Values and thresholds are dicts by
        measure, of arrays (source, target, freq).

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal((4, 500))
    >>> test = surrogate_thresholds(noise, n_surrogates=20, rng=0)["paper"]
    >>> test.order, test.thresholds["imcoh"].shape
    (1, (4, 4, 124))
    """
    data = _checked(series)
    names = checks.known_names("analysis", analyses, ANALYSES)
    draw = SURROGATES[checks.known_name("surrogate", surrogate, SURROGATES)]
    rank = threshold_rank(n_surrogates, alpha)
    return against_surrogates(data, draw(data, n_surrogates, rng), names, rank)


def against_surrogates(
    data: Array, surrogates: Array, names: Sequence[str], rank: int
) -> dict[str, Tested]:
    """Each analysis of the data, with the `rank`-th largest surrogate."""
    results: dict[str, Tested] = {}
    for name in names:
        analysis = ANALYSES[name]
        values, (order,) = estimate(data[None], analysis)
        thresholds = {}
        if name == "pair" and "paper" in results:
            # ImCoh of a pair does not depend on the other channels.
            known = results["paper"].thresholds["imcoh"]
            thresholds["imcoh"] = known[analysis.channels, analysis.channels]
            analysis = replace(analysis, segment=0)
        reused = order if analysis.order == "data" else None
        null, orders = estimate(surrogates, analysis, reused)
        for key, value in null.items():
            thresholds[key] = np.sort(abs(value), axis=0)[-rank]
        results[name] = Tested(
            analysis.freqs,
            {key: value[0] for key, value in values.items()},
            thresholds,
            int(order),
            float(orders.mean()),
        )
    return results


def threshold_rank(n_surrogates: int, alpha: float) -> int:
    """Which surrogate, counted from the largest as 1, is the threshold.

    That is Eq. 11 with α for its 1 - α. If data and surrogates are
    exchangeable, the rate of false alarms is ``rank / (n_surrogates + 1)``.

    Parameters
    ----------
    n_surrogates : int
        How many surrogates there are.
    alpha : float
        The largest share of them that may exceed the threshold.

    Returns
    -------
    int

    Examples
    --------
    >>> threshold_rank(99, 0.01), threshold_rank(100, 0.01)
    (1, 2)
    """
    count = checks.whole("n_surrogates", n_surrogates, 1)
    # 0.29 * 100 falls just short of 29 in binary.
    allowed = round(checks.real("alpha", alpha, 0, 0.5) * count, 9)
    return math.floor(allowed) + 1


def _checked(series: ArrayLike) -> Array:
    data = checks.numeric_array("series", series)
    if data.ndim != 2 or len(data) != 4 or data.shape[1] < SHORTEST:
        raise InputError(
            f"series must be 4 channels of at least {SHORTEST} samples; got "
            f"the shape {data.shape}. For other data use "
            "conn_lib.significance."
        )
    usable = data.dtype.kind != "c" and np.isfinite(data).all()
    if not usable or np.linalg.matrix_rank(data - data[:, :1]) < 4:
        raise InputError(
            "series must be real, finite and of rank 4, but a channel is "
            "not, or is flat, or is a mixture of the others. Give four "
            "distinct signals."
        )
    return data.astype(float)
