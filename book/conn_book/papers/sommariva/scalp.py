"""From four sources to the scalp and back (Eqs. 22-25)."""

import numpy as np

from conn_book.papers.sommariva.network import N_TIMES, SFREQ, stream
from conn_lib import checks
from conn_lib.directed import random_var_model
from conn_lib.errors import InputError
from conn_lib.simulate import eeg_head, eloreta
from conn_lib.typedefs import Array

#: Visual cortex, left and right frontal eye field, and the frontal control,
#: in metres. The paper shows its positions only in a picture.
POSITIONS = (
    (0.005, -0.065, 0.015),
    (-0.035, 0.015, 0.055),
    (0.035, 0.015, 0.055),
    (0.005, 0.055, 0.035),
)
#: The weight γ2 of sensor noise, and the levels γ1 / (1 - γ2) of Eq. 23.
SENSOR_NOISE = 1 / 8
NOISE_LEVELS = (0.0, 0.25, 0.5)
#: Eq. 24, with the expected norm of the noise at 64 sensors.
PAPER_REGULARISATION = SENSOR_NOISE**2 / (64 * N_TIMES)

_N_NOISE_DIPOLES = _NOISE_ORDER = 10


class Reconstruction:
    """Four radial dipoles in the spherical head, and a region around each.

    Parameters
    ----------
    regularisation : float
        As in :func:`conn_lib.simulate.eloreta`. The default is Eq. 24.
    radius : float
        Of a region, in metres; at most 0.03.

    Attributes
    ----------
    head : EegHead
    positions, orientations : ndarray, shape (4, 3)
    gains : ndarray, shape (sensor, 4)
        The scalp pattern of each dipole.
    operator : ndarray, shape (voxel, 3, sensor)
        eLORETA.
    regions : list of ndarray
        The voxels of each region.
    """

    def __init__(
        self,
        regularisation: float = PAPER_REGULARISATION,
        radius: float = 0.02,
    ) -> None:
        radius = checks.real("radius", radius, 0.001, 0.03)
        self.head = head = eeg_head()
        voxels = [head.nearest(position) for position in POSITIONS]
        self.positions = head.voxels[voxels]
        depth = np.linalg.norm(self.positions, axis=1, keepdims=True)
        self.orientations = self.positions / depth
        self.gains = self._patterns(np.array(voxels), self.orientations)
        self.operator = eloreta(head.lead_field, regularisation)
        self.regions = [head.region(p, radius) for p in self.positions]

    def scalp(
        self, series: Array, level: float, seed: int, dataset: int
    ) -> Array:
        """The three terms of Eq. 22, as (term, sensor, time).

        Their sum is the EEG. `series` is (4, time), and `level` is
        γ1 / (1 - γ2), from 0 to 1. A data set has the same noise dipoles and
        the same sensor noise at every level.
        """
        series = _rows("series", series, len(self.regions))
        level = checks.real("level", level, 0, 1)
        rng, count = stream(seed, dataset, "noise"), _N_NOISE_DIPOLES
        voxels = rng.choice(len(self.head.voxels), count, replace=False)
        moments = rng.standard_normal((count, 3))
        moments /= np.linalg.norm(moments, axis=1, keepdims=True)
        unlinked = np.eye(count, dtype=bool)
        background = random_var_model(unlinked, _NOISE_ORDER, SFREQ, rng=rng)
        n_times = series.shape[-1]
        terms = np.stack(
            [
                self.gains @ series,
                self._patterns(voxels, moments)
                @ background.simulate(n_times, rng=rng),
                rng.standard_normal((len(self.gains), n_times)),
            ]
        )
        brain = (1 - SENSOR_NOISE) * np.array([1 - level, level])
        scales = np.r_[brain, SENSOR_NOISE] / np.linalg.norm(
            terms, axis=(1, 2)
        )
        return np.asarray(terms * scales[:, None, None])

    def filters(self, eeg: Array) -> Array:
        """The (4, sensor) weights that give each region's series (Eq. 25).

        Currents are summed over a region, and projected on their direction
        of greatest power. That direction has no sign of its own: it is made
        to agree with the true dipole, as only a simulation can.
        """
        eeg = _rows("eeg", eeg, len(self.gains))
        sums = np.array([self.operator[r].sum(axis=0) for r in self.regions])
        axes = np.linalg.eigh(sums @ np.cov(eeg) @ sums.mT)[1][..., -1]
        agreement = np.sum(axes * self.orientations, axis=1, keepdims=True)
        signed = axes * np.copysign(1, agreement)
        return np.asarray(np.einsum("rk,rks->rs", signed, sums))

    def _patterns(self, voxels: Array, moments: Array) -> Array:
        fields = self.head.lead_field[:, voxels]
        return np.asarray(np.einsum("svk,vk->sv", fields, moments))


def _rows(name: str, value: Array, count: int) -> Array:
    array = checks.numeric_array(name, value)
    shaped = array.ndim == 2 and len(array) == count and array.shape[1] > 1
    if not (shaped and np.isfinite(array).all() and array.any()):
        raise InputError(
            f"{name} has the shape {array.shape}. Give finite signals, not "
            f"all zero, of the shape ({count}, time)."
        )
    return array
