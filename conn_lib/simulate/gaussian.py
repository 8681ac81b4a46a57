"""Circular Gaussian coefficients."""

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures.gaussian import check_coherency
from conn_lib.typedefs import Array, Seed


def circular_noise(shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Independent circular Gaussian numbers of unit power."""
    parts = rng.standard_normal((*shape, 2))
    parts *= np.sqrt(0.5)
    return parts.view(complex)[..., 0]


def gaussian_pair(
    c: ArrayLike, n_observations: int, rng: Seed = None
) -> tuple[Array, Array]:
    """Draw circular Gaussian coefficients of unit power and coherency `c`.

    Parameters
    ----------
    c : array_like, complex
        True coherency; an array gives an independent pair for each entry.
    n_observations : int
        Independent draws for each pair.
    rng : int or numpy.random.Generator
        Source of randomness.

    Returns
    -------
    x, y : ndarray, shape (\\*c.shape, n_observations)

    Examples
    --------
    >>> x, y = gaussian_pair(0.6j, 100_000, rng=0)
    >>> round(float(np.mean(x * y.conj()).imag), 1)
    0.6
    """
    c = check_coherency("c", c)[..., np.newaxis]
    if np.isnan(c).any():
        raise InputError("c holds NaN. Give coherencies of modulus up to 1.")
    n = checks.whole("n_observations", n_observations, 1)
    checks.fits_in_memory(
        80 * c.size * n,
        f"Drawing {c.size} pair(s) x {n} observations",
        "Draw fewer at a time.",
    )
    x, own = circular_noise((2, *c.shape[:-1], n), checks.generator(rng))
    return x, c.conj() * x + np.sqrt(np.maximum(1 - abs(c) ** 2, 0)) * own
