"""Measures that draw on other frequencies than their own.

Frequency is the first axis throughout. The Hilbert transform runs along the
whole one-sided axis, from 0 Hz to half the sampling rate.
"""

from functools import lru_cache

import numpy as np

from conn_lib.lazy import signal
from conn_lib.measures.moments import Moments, ratio
from conn_lib.typedefs import Array

# Up to this length a matrix product beats the FFT, above all for the prime
# lengths that one-sided spectra often have.
_LONGEST_MATRIX = 600
_CHUNK_SIZE = 2**16


def psi(m: Moments) -> Array:
    """Im(c*(f) c(f + df)); the last bin has no neighbour, and is NaN."""
    c = m.coherency
    value = np.full(c.shape, np.nan)
    slope = (c[:-1].conj() * c[1:]).imag
    value[:-1] = np.where(m.collinear[:-1] & m.collinear[1:], 0.0, slope)
    return value


def imcoh_hilbert(m: Moments) -> Array:
    """iCOH2: Sanchez Bornot et al. (2018), Eq. 14."""
    value = ratio(m.sums["cross"][0].imag, m.sums["hilbert"][0])
    return np.where(m.collinear, 0.0, value)


def eic_classic(m: Moments) -> Array:
    """EIC1: Sanchez Bornot et al. (2018), Eq. 20."""
    return envelope(np.where(m.collinear | m.flat, 0.0, m.coherency.imag))


def eic(m: Moments) -> Array:
    """EIC2: Sanchez Bornot et al. (2018), Eq. 21."""
    return envelope(imcoh_hilbert(m))


def envelope(values: Array) -> Array:
    """The modulus of the analytic signal along the first axis."""
    if len(values) > _LONGEST_MATRIX:
        return np.asarray(abs(signal.hilbert(values, axis=0)))
    squared = np.tensordot(hilbert_matrix(len(values)), values, 1) ** 2
    squared += values**2
    return np.asarray(np.sqrt(squared, out=squared))


@lru_cache(maxsize=4)
def hilbert_matrix(n: int) -> Array:
    return np.ascontiguousarray(signal.hilbert(np.eye(n), axis=0).imag)


def hilbert_sums(
    re: Array, im: Array, sources: Array, targets: Array
) -> Array:
    """The sum of the envelopes of Im(x y*), as (freq, pair).

    `re` and `im` are a (freq, channel, taper, observation) block of the whole
    axis. Every pair and observation needs its own transform, so they go
    through in chunks.
    """
    n_freqs, _, n_tapers, n = re.shape
    sums = np.zeros((n_freqs, len(sources)))
    width = min(n, max(1, _CHUNK_SIZE // (n_freqs * n_tapers)))
    count = max(1, _CHUNK_SIZE // (n_freqs * n_tapers * width))
    for first in range(0, n, width):
        a, b = re[..., first : first + width], im[..., first : first + width]
        for low in range(0, len(sources), count):
            i, j = sources[low : low + count], targets[low : low + count]
            d = b[:, i] * a[:, j] - a[:, i] * b[:, j]
            d = d.sum(axis=2) if n_tapers > 1 else d[:, :, 0]
            sums[:, low : low + count] += envelope(d).sum(axis=-1)
    return sums
