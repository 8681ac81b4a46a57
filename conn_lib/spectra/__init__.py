"""From observations to complex coefficients."""

from conn_lib.spectra.hilbert import hilbert_coefficients
from conn_lib.spectra.morlet import Morlet
from conn_lib.spectra.multitaper import Multitaper
from conn_lib.spectra.request import fourier_coefficients

__all__ = [
    "Morlet",
    "Multitaper",
    "fourier_coefficients",
    "hilbert_coefficients",
]
