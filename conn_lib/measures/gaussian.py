"""What the measures become for circular Gaussian data of coherency c.

The chapter `gaussian_relations` derives the formulas for one taper, and the
chapter `multitaper` the main ones for k independent tapers of equal weight.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import special
from conn_lib.measures.estimators import lagged
from conn_lib.typedefs import Array


def check_coherency(name: str, value: ArrayLike) -> Array:
    """Return complex values inside the unit circle; NaN passes through."""
    c = checks.numeric_array(name, value).astype(complex)
    modulus = abs(c)
    # Single precision may leave a perfect coherency this far outside.
    outside = modulus > 1 + 1e-6
    if outside.any():
        raise InputError(
            f"{name} must have a modulus of at most 1; got "
            f"{modulus[outside].max():g}. Divide the cross-spectrum by the "
            "square root of the product of the two powers."
        )
    return np.asarray(c * (1 / np.fmax(modulus, 1)))


def plv_scaling(
    coh: ArrayLike, method: str = "exact", n_terms: int = 500
) -> Array:
    """The factor f in PLV = c f(\\|c\\|), for Gaussian data.

    Parameters
    ----------
    coh : array_like
        Coherence, from 0 to 1. Of a coherency the modulus is taken.
    method : {"exact", "series", "approximation"}
        The hypergeometric function (π/4) ₂F₁(1/2, 1/2; 2; coh²); the series
        of Nolte et al. (2020), Eq. 17, which converges slowly near 1 and is
        0 at exactly 1; or their approximation, Eq. 18.
    n_terms : int
        Terms of the series.

    Returns
    -------
    ndarray
        f, which rises from π/4 to 1.

    Examples
    --------
    >>> plv_scaling([0, 0.7, 1]).round(3).tolist()
    [0.785, 0.846, 1.0]
    """
    checks.known_name("method", method, ("exact", "series", "approximation"))
    q = np.minimum(abs(check_coherency("coh", coh)) ** 2, 1)
    if method == "exact":
        return np.asarray(np.pi / 4 * special.hyp2f1(0.5, 0.5, 2, q))
    if method == "approximation":
        return np.asarray(1 - (1 - np.pi / 4) * np.sqrt(1 - q))
    k = np.arange(1, checks.whole("n_terms", n_terms, 1, 1e7) + 1)
    weights = k * np.cumprod((2 * k - 1) / (2 * k)) ** 2
    return np.asarray(np.pi * (1 - q) * np.polyval(weights[::-1], q))


def complex_plv(c: Array, k: int = 1) -> Array:
    """Nolte et al. (2020), Eq. 16; for k tapers ₂F₁(1/2, 3/2 - k; 2; |c|²).

    That series alternates, so we take Euler's integral for it.
    """
    if k == 1:
        return np.asarray(c * plv_scaling(c))
    q = np.minimum(abs(c) ** 2, 1)

    def term(t: float) -> Array:
        sine = np.sin(np.pi * t / 2) ** 2
        return np.asarray((1 - sine) * (1 - q * sine) ** (k - 1.5))

    return np.asarray(
        c * np.sqrt(np.pi) * special.poch(k, 0.5) * _integral(term)
    )


def pli_signed(c: Array, k: int = 1) -> Array:
    """Nolte et al. (2020), Eq. 14; d is a difference of Gamma(k) variables."""
    lag = lagged(c)
    # This is 2 I((1 + lag) / 2; k, k) - 1, without its cancellation near 0.
    return lag if k == 1 else np.sign(lag) * special.betainc(0.5, k, lag**2)


def wpli_signed(c: Array, k: int = 1) -> Array:
    """Nolte et al. (2020), Eq. 12, and its like for k tapers."""
    lag = lagged(c)
    rest = (1 - lag**2) ** k / (np.sqrt(np.pi) * special.poch(k + 0.5, 0.5))
    return np.asarray(lag / (lag * pli_signed(c, k) + rest))


def simcov(c: Array, k: int = 1) -> Array:
    """The limit of sImCov / sqrt(N): sImCov itself grows without bound."""
    return np.asarray(lagged(c) * np.sqrt(2 * k / (1 + lagged(c) ** 2)))


def envelope_correlation(way: str, kind: str, c: Array, k: int = 1) -> Array:
    """Any of the nine envelope correlations."""
    if way == "plain":
        return _gamma_pair(kind, np.minimum(abs(c) ** 2, 1), k)
    if way == "global":
        return _gamma_pair(kind, lagged(c) ** 2, k)
    return _locally_orthogonalised(kind, abs(lagged(c)))


def _gamma_pair(kind: str, q: Array, k: int) -> Array:
    """Envelope correlation of two signals whose squared coherence is q."""
    if kind == "power":
        return q
    if kind == "amplitude" and k == 1:
        covariance = np.pi / 4 * (special.hyp2f1(-0.5, -0.5, 1, q) - 1)
        return np.asarray(covariance / (1 - np.pi / 4))
    if k == 1:
        return np.asarray(special.spence(1 - q) / (np.pi**2 / 6))
    if kind == "log":
        covariance = _integral(
            lambda t: -np.log1p(-q * t) * (1 - t) ** (k - 1) / t
        )
        return np.asarray(covariance / special.polygamma(1, k))
    # Euler's integral of ₂F₁(-1/2, -1/2; k; q) - 1, in the variable sqrt(t).
    mean = special.poch(k, 0.5)
    rise = _integral(
        lambda s: q * (1 - s**2) ** (k - 0.5) / (1 + np.sqrt(1 - q * s**2))
    )
    return np.asarray(mean * rise / np.sqrt(np.pi) / (k - mean**2))


def _integral(function: Callable[[float], Array]) -> Array:
    """From 0 to 1, by Gauss's rule, in the memory of a single value."""
    nodes, weights = np.polynomial.legendre.leggauss(96)
    terms = zip(nodes, weights, strict=True)
    return np.asarray(sum(w / 2 * function((x + 1) / 2) for x, w in terms))


def _locally_orthogonalised(kind: str, lag: Array) -> Array:
    """Correlation of the envelopes of r and of lag r + sqrt(1 - lag²) g.

    r is Rayleigh with mean square 1, and g normal with variance 1/2.
    """
    q = lag**2
    if kind == "power":
        return np.asarray(q * np.sqrt(2 / (1 + 2 * q - q**2)))
    if kind == "log":
        return _local_log(np.arcsin(lag))
    square = (1 + q) / 2
    mean = (np.sqrt(1 - q) + lag * np.arcsin(lag)) / np.sqrt(np.pi)
    covariance = square - mean * np.sqrt(np.pi) / 2
    variances = (1 - np.pi / 4) * (square - mean**2)
    return np.asarray(covariance / np.sqrt(variances))


def _local_log(tilt: Array) -> Array:
    """Correlation of log(R cos t) and log|R sin(t + tilt)|.

    R and t are the radius and latitude of a Gaussian vector in three
    dimensions. The integrals over t are split at -tilt, which puts every
    logarithmic singularity at an end, where the tanh-sinh rule copes. Its
    nodes are fixed so that memory stays that of the input.
    """
    step = 1 / 8
    s = np.arange(-3, 3 + step / 2, step)
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(s)))
    weights = step * np.pi * np.cosh(s) * nodes * nodes[::-1]
    v, vv, uv = np.zeros((3, *tilt.shape))
    for side in (np.pi / 2 + tilt, np.pi / 2 - tilt):
        width = np.maximum(side, np.finfo(float).eps)
        for node, rest, weight in np.c_[nodes, nodes[::-1], weights]:
            cos_t = np.sin(width * rest)
            log_sin = np.log(np.sin(width * node))
            term = weight * width * cos_t / 2 * log_sin
            v += term
            vv += term * log_sin
            uv += term * np.log(cos_t)
    var_log_radius, mean_log_cos = np.pi**2 / 8 - 1, np.log(2) - 1
    covariance = var_log_radius + uv - mean_log_cos * v
    variances = np.pi**2 / 24 * (var_log_radius + vv - v**2)
    return np.asarray(covariance / np.sqrt(variances))
