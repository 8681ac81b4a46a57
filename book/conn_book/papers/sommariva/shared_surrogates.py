"""Surrogates for every length and condition from one draw of random numbers.

Each test still has its own surrogates, made from the spectra of the samples
that it tests, as by `phase_surrogates` and `autoregressive_surrogates`. Only
the random phases and innovations are shared, which saves drawing them again
and makes comparisons within a data set more precise. They are in single
precision, whose rounding is far below the scatter of a threshold.
"""

from functools import lru_cache

import numpy as np
from scipy.fft import irfft, rfft

from conn_book.papers.sommariva.estimates import fit_models
from conn_book.papers.sommariva.network import N_TIMES, stream
from conn_lib.typedefs import Array

# Samples in which an autoregression forgets that it started from rest.
_WARM_UP = 200


def shared_surrogates(
    series: Array, kind: str, count: int, seed: int, dataset: int
) -> Array:
    """(surrogate, 4, time), with zero mean, for series of (4, time)."""
    if kind == "phase":
        return _scrambled(series, _phasors(count, seed, dataset))
    return _autoregressions(series, _innovations(count, seed, dataset))


@lru_cache(maxsize=1)
def _phasors(count: int, seed: int, dataset: int) -> Array:
    shape = count, 4, N_TIMES // 2 + 1
    turns = stream(seed, dataset, "surrogates").random(shape, np.float32)
    angles = np.float32(2 * np.pi) * turns
    return np.asarray(np.cos(angles) + 1j * np.sin(angles), np.complex64)


@lru_cache(maxsize=1)
def _innovations(count: int, seed: int, dataset: int) -> Array:
    shape = 4, _WARM_UP + N_TIMES, count
    rng = stream(seed, dataset, "surrogates")
    return rng.standard_normal(shape, np.float32)


def _scrambled(series: Array, phasors: Array) -> Array:
    n_times = series.shape[-1]
    modulus = abs(rfft(series)).astype(np.float32)
    turned = modulus * phasors[..., : modulus.shape[-1]]
    turned[..., 0] = 0
    if n_times % 2 == 0:
        # The last coefficient is real: only its sign can change.
        turned[..., -1] = np.copysign(modulus[:, -1], turned[..., -1].real)
    return np.asarray(irfft(turned, n_times))


def _autoregressions(series: Array, innovations: Array) -> Array:
    from conn_book.papers.sommariva import kernels

    coefs, variances, orders = fit_models(series[:, None], None)
    out = np.empty((innovations.shape[-1], *series.shape), np.float32)
    for k, order in enumerate(orders):
        kernels.autoregress(
            coefs[k, :order, 0, 0].astype(np.float32),
            np.float32(np.sqrt(variances[k, 0, 0])),
            innovations[k, : _WARM_UP + series.shape[-1]],
            out[:, k],
        )
    return out
