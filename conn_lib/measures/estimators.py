"""Each measure's estimate, as a function of the moments."""

import numpy as np

from conn_lib.measures.moments import ROUNDING, Moments, ratio
from conn_lib.typedefs import Array


def lagged(c: Array) -> Array:
    """Im c / sqrt(1 - Re² c): Nolte et al. (2020), Eq. 6; 0 for real c."""
    imag = np.where(abs(c.imag) <= ROUNDING, 0.0, c.imag)
    return ratio(imag, np.sqrt(np.maximum(1 - c.real**2, imag**2)))


def simcov(m: Moments) -> Array:
    """Pascual-Marqui et al. (2018), Eqs. 24-26; the variance divides by N."""
    mean, _, square, _, _ = m.means("lag")
    variance = square - mean**2
    constant = variance <= ROUNDING * square
    value = mean * np.sqrt(m.n / np.where(constant, 1.0, variance))
    return np.where(constant & (square > 0), np.copysign(np.inf, mean), value)


def pli_signed(m: Moments) -> Array:
    """Nolte et al. (2020), Eq. 13. Counts first, so that ties are exact."""
    *_, leads, lags = m.sums["lag"]
    return np.asarray((leads - lags) / m.n)


def wpli_signed(m: Moments) -> Array:
    """Nolte et al. (2020), Eq. 11."""
    total, magnitude, *_ = m.sums["lag"]
    return ratio(total, magnitude)


def pli2_unbiased(m: Moments) -> Array:
    """The mean product of signs over all pairs of different observations."""
    *_, leads, lags = m.sums["lag"]
    products = (leads - lags) ** 2 - (leads + lags)
    return np.asarray(products / (m.n * (m.n - 1)))


def wpli2_debiased(m: Moments) -> Array:
    """Squared wPLI without the products of an observation with itself."""
    total, magnitude, square, _, _ = m.sums["lag"]
    return ratio(total**2 - square, magnitude**2 - square)


def complex_plv(m: Moments) -> Array:
    """Nolte et al. (2020), Eq. 15."""
    return m.means("phase")[0]


def ppc(m: Moments) -> Array:
    """Squared PLV without the products of an observation with itself."""
    return np.asarray((m.n * abs(complex_plv(m)) ** 2 - 1) / (m.n - 1))


def envelope_correlation(group: str, m: Moments) -> Array:
    """Pearson's correlation of two envelopes; NaN if one does not vary."""
    u, uu, v, vv, uv = m.means(group)
    # A logarithm near 0 still carries the rounding error of a number near 1.
    floor = ROUNDING**2 if group.endswith("log") else 0.0

    def deviation(mean: Array, square: Array) -> Array:
        variance = square - mean**2
        varies = variance > ROUNDING * square + floor
        return np.asarray(np.sqrt(np.where(varies, variance, np.nan)))

    value = (uv - u * v) / (deviation(u, uu) * deviation(v, vv))
    if group.startswith("local"):
        # With no lag in any observation, nothing of the target is left.
        return np.where(m.sums["lag"][1] == 0, 0.0, value)
    return np.asarray(value)
