"""Several Slepian tapers on each segment."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import mne
from conn_lib.signals.segments import Segments
from conn_lib.spectra.coefficients import Transform, Transformed
from conn_lib.spectra.windowed import WindowedCoefficients
from conn_lib.typedefs import Array

# A taper is used if more than this share of its power lies within the band.
_CONCENTRATION = 0.9


@dataclass(frozen=True)
class Multitaper(Transform):
    """Average each observation's cross-spectrum over Slepian tapers.

    The tapers and their weights are those of mne-connectivity's default, not
    adaptive, ``multitaper`` mode. A segment of T seconds gets about
    ``T * bandwidth - 1`` tapers; ``attrs["n_tapers"]`` of a result has their
    number. PLI, wPLI and PLV grow with it: see
    :func:`conn_lib.gaussian_prediction`.

    Parameters
    ----------
    bandwidth : float
        The full width, in Hz, over which the spectrum is smoothed. By default
        8 / T, which gives seven tapers.

    Examples
    --------
    >>> import conn_lib as cl
    >>> data = np.random.default_rng(0).standard_normal((20, 2, 500))
    >>> tapers = cl.Multitaper(bandwidth=2)
    >>> cl.connectivity(data, "pli", sfreq=250, transform=tapers).n_tapers
    3
    """

    bandwidth: float | None = None

    def __post_init__(self) -> None:
        if self.bandwidth is not None:
            checks.positive("bandwidth", self.bandwidth)

    def __call__(self, segments: Segments) -> Transformed:
        n, sfreq = segments.n_samples, segments.signals.sfreq
        # Half of the product of length and bandwidth.
        half = 4.0
        if self.bandwidth is not None:
            half = float(self.bandwidth) * n / (2 * sfreq)
        bandwidth = 2 * half * sfreq / n
        if not 1 <= 2 * half < n:
            raise InputError(
                f"bandwidth is {bandwidth:g} Hz. With segments of "
                f"{n / sfreq:g} s it must be at least {sfreq / n:g} and below "
                f"{sfreq:g} Hz. Change it, or lengthen `segment`."
            )
        checks.fits_in_memory(
            8 * n * 2 * half * (len(segments.peak) + 8),
            f"A set of {int(2 * half)} tapers of {n} samples",
            "Narrow bandwidth, or shorten `segment`.",
        )
        tapers = _weighted_tapers(n, half)
        attrs = {"transform": "multitaper", "bandwidth": bandwidth}
        attrs["n_tapers"] = len(tapers)
        return WindowedCoefficients(segments, tapers, attrs)


@lru_cache(maxsize=4)
def _weighted_tapers(n: int, half: float) -> Array:
    """As (taper, time), scaled so that a sum over tapers is their mean."""
    tapers, shares = mne.time_frequency.dpss_windows(
        n, half, int(2 * half), sym=False, low_bias=False
    )
    good = shares > _CONCENTRATION
    good[shares.argmax()] = True
    weights = np.sqrt(shares[good] / shares[good].sum())
    return np.asarray(weights[:, np.newaxis] * tapers[good])
