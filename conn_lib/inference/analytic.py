"""p-values from known null distributions."""

import numpy as np

from conn_lib.errors import InputError
from conn_lib.inference.observations import Observations
from conn_lib.lazy import scipy, special
from conn_lib.measures.many_pairs import many_pair_sums
from conn_lib.measures.moments import Moments
from conn_lib.typedefs import Array


def coherence_p(squared: Array, n: int, real: Array | bool = False) -> Array:
    """Squared coherence of independent signals follows Beta(1, N - 1).

    Coefficients that are `real` have half the degrees of freedom.
    """
    half = np.where(real, 0.5, 1.0)
    return np.asarray(special.betainc(half * (n - 1), half, 1 - squared))


def lagged_coherence_p(squared: Array, n: int) -> Array:
    """With no lag, squared lagged coherence follows Beta(1/2, N - 1)."""
    return np.asarray(special.betainc(n - 1, 0.5, 1 - squared))


def student_p(t: Array, n: int) -> Array:
    """The two tails of Student's t with N - 1 degrees of freedom."""
    return np.asarray(2 * special.stdtr(n - 1, -abs(t)))


def simcov_p(simcov: Array, n: int) -> Array:
    """The one-sample t-test; sImCov's variance divides by N, not N - 1."""
    return student_p(simcov * np.sqrt((n - 1) / n), n)


def sign_p(leads: Array, lags: Array) -> Array:
    """The two-sided binomial test of a fair coin; zeros take no part."""
    tail = scipy.stats.binom.cdf(np.minimum(leads, lags), leads + lags, 0.5)
    return np.asarray(np.minimum(2 * tail, 1.0))


def analytic_p_values(observations: Observations) -> Array:
    """The p-value of each entry of `observations.value`."""
    row, value, z = observations.row, observations.value, observations.z
    layout, (_, _, n_tapers, n) = observations.layout, z.shape
    if row.law == "signs":
        sums = many_pair_sums(z, layout.pairs, {"lag"})
        averages = Moments(n, sums, observations.coefficients.rounding_power)
        p = np.where(averages.collinear, 1.0, sign_p(*sums["lag"][3:]))
    elif row.law == "student":
        p = simcov_p(value, n)
    elif n_tapers > 1:
        raise InputError(
            f"method='analytic' is not valid for {row.name!r} with {n_tapers} "
            "tapers: they count as that many observations only where the "
            "spectrum is flat, and as fewer at a peak. Use method="
            f"{'conjugate' if 'conjugate' in row.nulls else 'shuffle'!r}."
        )
    else:
        if row.law == "lagged coherence":
            p = lagged_coherence_p(value**2 if row.two_sided else value, n)
        else:
            real = np.reshape(~z.imag.any(axis=(1, 2, 3)), (-1, 1))
            p = coherence_p(np.minimum(abs(value) ** 2, 1.0), n, real)
        if layout.edge is not None:
            # A wavelet that is cut off gives no circular coefficients.
            p = np.where(layout.edge.reshape(-1, 1), np.nan, p)
    return np.where(np.isnan(value), np.nan, p)
