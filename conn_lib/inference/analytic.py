"""p-values from known null distributions."""

import numpy as np

from conn_lib.inference.methods import COUNTS_SIGNS
from conn_lib.inference.observations import Observations
from conn_lib.measures.moments import Moments
from conn_lib.measures.pair_matrices import matrix_sums
from conn_lib.typedefs import Array


def coherence_p(squared: Array, n: int, real: Array | bool = False) -> Array:
    """Squared coherence of independent signals follows Beta(1, N - 1).

    Coefficients that are `real` have half the degrees of freedom.
    """
    from scipy.special import betainc

    half = np.where(real, 0.5, 1.0)
    return np.asarray(betainc(half * (n - 1), half, 1 - squared))


def lagged_coherence_p(squared: Array, n: int) -> Array:
    """With no lag, squared lagged coherence follows Beta(1/2, N - 1)."""
    from scipy.special import betainc

    return np.asarray(betainc(n - 1, 0.5, 1 - squared))


def student_p(t: Array, n: int) -> Array:
    """The two tails of Student's t with N - 1 degrees of freedom."""
    from scipy.special import stdtr

    return np.asarray(2 * stdtr(n - 1, -abs(t)))


def simcov_p(simcov: Array, n: int) -> Array:
    """The one-sample t-test; sImCov's variance divides by N, not N - 1."""
    return student_p(simcov * np.sqrt((n - 1) / n), n)


def sign_p(leads: Array, lags: Array) -> Array:
    """The two-sided binomial test of a fair coin; zeros take no part."""
    from scipy.stats import binom

    tail = binom.cdf(np.minimum(leads, lags), leads + lags, 0.5)
    return np.asarray(np.minimum(2 * tail, 1.0))


def analytic_p_values(observations: Observations) -> Array:
    """The p-value of each entry of `observations.value`."""
    name, value = observations.row.name, observations.value
    z, n = observations.z, observations.z.shape[-1]
    if name in COUNTS_SIGNS:
        sums = matrix_sums(z, {"lag"})
        averages = Moments(n, sums, observations.fourier.rounding_power)
        p = np.where(averages.collinear, 1.0, sign_p(*sums["lag"][3:]))
    elif name == "simcov":
        p = simcov_p(value, n)
    elif name in ("lagcoh", "lagcoh2"):
        p = lagged_coherence_p(value**2 if name == "lagcoh" else value, n)
    else:
        real = np.asarray(~z.imag.any(axis=(1, 2), keepdims=True))
        p = coherence_p(np.minimum(abs(value) ** 2, 1.0), n, real)
    return np.where(np.isnan(value), np.nan, p)
