"""What the released chapter on significance tests needs."""

import numpy as np

from conn_lib.typedefs import Array


def as_epochs(coefficients: Array) -> Array:
    """Time series whose Fourier coefficients are the given ones.

    (channel, bin, observation) becomes (epoch, channel, time). The bins are
    those between 0 Hz and half the sampling rate, which both get zeros.
    """
    padded = np.pad(coefficients, [(0, 0), (1, 1), (0, 0)])
    return np.fft.irfft(padded.transpose(2, 0, 1))
