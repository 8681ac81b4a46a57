"""Not in the paper: the maps of an endless recording of the VAR sources."""

from collections.abc import Sequence

import numpy as np

from conn_book.papers.sanchez_bornot import networks
from conn_book.papers.sanchez_bornot.meg import BRAIN_SHARE
from conn_book.papers.sanchez_bornot.networks import N_TIMES, SFREQ
from conn_lib import gaussian_prediction
from conn_lib.simulate import MegHead, delayed_ar2_network
from conn_lib.typedefs import Array

#: PLI and wPLI rank the pairs of an endless recording as the first does.
ENDLESS_MEASURES = ("lagcoh2", "imcoh")


class EndlessRecording:
    """The exact spectra of Eqs. 25 and 26, with each norm at its mean."""

    def __init__(self, head: MegHead) -> None:
        self.head = head
        covariance = head.gain @ head.gain.T
        self._background = covariance * (2 / SFREQ) / np.trace(covariance)

    def coherency(
        self, vertices: Sequence[int], decibels: float, freq: int
    ) -> Array:
        """Between all sensors, for sources `decibels` above the background."""
        n, gain = len(vertices), self.head.gain[:, vertices]
        model = delayed_ar2_network(n, networks.network_links("var", n))
        spectrum = model.spectrum(np.arange(N_TIMES // 2 + 1))
        power = np.trace(gain @ np.trapezoid(spectrum.real) @ gain.T)
        ratio = 10 ** (decibels / 10)
        field = gain @ spectrum[..., freq] @ gain.T / power
        brain = (ratio * field + self._background) / (ratio + 1)
        white = (2 / SFREQ) * np.eye(len(gain)) / len(gain)
        total = BRAIN_SHARE**2 * brain + (1 - BRAIN_SHARE) ** 2 * white
        size = np.sqrt(total.diagonal().real)
        return np.asarray(total / np.outer(size, size))

    def maps(
        self, vertices: Sequence[int], decibels: float, freq: int
    ) -> dict[str, Array]:
        """The modulus of each measure, in the order of ``triu_indices``."""
        c = self.coherency(vertices, decibels, freq)
        pairs = c[np.triu_indices(len(c), 1)]
        return {
            name: abs(gaussian_prediction(name, pairs))
            for name in ENDLESS_MEASURES
        }
