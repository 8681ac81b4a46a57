"""From four sources to the scalp and back (Eqs. 22-25)."""

import numpy as np

from conn_book.papers.sommariva.network import N_TIMES, SFREQ, stream
from conn_lib import checks
from conn_lib.directed import random_var_model
from conn_lib.errors import InputError
from conn_lib.simulate import EegHead, eeg_head, eloreta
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
    """Four dipoles in the spherical head, and a region around each.

    Parameters
    ----------
    regularisation : float
        As in :func:`conn_lib.simulate.eloreta`. The default is Eq. 24.
    radius : float
        Of a region, in metres; at most 0.03.
    deeper : float
        How far to move each dipole towards the centre, in metres.
    tangential : bool
        Whether the dipoles lie along the scalp, from front to back.
    n_electrodes : {64, 32}
        The size of the cap.
    noise_coef_sd : float
        Standard deviation of the coefficients of the noise dipoles.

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

    Examples
    --------
    >>> setup = Reconstruction(regularisation=0.05)
    >>> sources = np.random.default_rng(0).standard_normal((4, 500))
    >>> eeg = setup.scalp(sources, level=0.25, seed=0, dataset=0).sum(axis=0)
    >>> (setup.filters(eeg) @ eeg).shape
    (4, 500)
    """

    def __init__(
        self,
        regularisation: float = PAPER_REGULARISATION,
        radius: float = 0.02,
        *,
        deeper: float = 0.0,
        tangential: bool = False,
        n_electrodes: int = 64,
        noise_coef_sd: float = 0.1,
    ) -> None:
        radius = checks.real("radius", radius, 0.001, 0.03)
        deeper = checks.real("deeper", deeper, 0, 0.04)
        self.noise_coef_sd = checks.positive("noise_coef_sd", noise_coef_sd)
        self.head = head = _head_with(n_electrodes)
        places = POSITIONS - deeper * _unit(np.array(POSITIONS))
        voxels = [head.nearest(place) for place in places]
        self.positions = head.voxels[voxels]
        along_scalp = np.cross(self.positions, [1, 0, 0])
        self.orientations = _unit(
            along_scalp if tangential else self.positions
        )
        self.gains = self._patterns(np.array(voxels), self.orientations)
        self.operator = eloreta(head.lead_field, regularisation)
        self.regions = [head.region(p, radius) for p in self.positions]

    def scalp(
        self, series: Array, level: float, seed: int, dataset: int
    ) -> Array:
        """The three terms of Eq. 22: sources, brain noise and sensor noise.

        Parameters
        ----------
        series : ndarray, shape (4, time)
            The signals of the four dipoles.
        level : float
            Of the brain noise: γ1 / (1 - γ2), from 0 to 1.
        seed, dataset : int
            A data set has the same noise dipoles and the same sensor noise
            at every level.

        Returns
        -------
        ndarray, shape (3, sensor, time)
            Their sum is the EEG.
        """
        series = _rows("series", series, len(self.regions))
        level = checks.real("level", level, 0, 1)
        rng, count = stream(seed, dataset, "noise"), _N_NOISE_DIPOLES
        voxels = rng.choice(len(self.head.voxels), count, replace=False)
        moments = _unit(rng.standard_normal((count, 3)))
        unlinked = np.eye(count, dtype=bool)
        background = random_var_model(
            unlinked, _NOISE_ORDER, SFREQ, coef_sd=self.noise_coef_sd, rng=rng
        )
        n_times = series.shape[-1]
        terms = np.empty((3, len(self.gains), n_times))
        np.matmul(self.gains, series, out=terms[0])
        activity = background.simulate(n_times, rng=rng)
        np.matmul(self._patterns(voxels, moments), activity, out=terms[1])
        rng.standard_normal(out=terms[2])
        brain = (1 - SENSOR_NOISE) * np.array([1 - level, level])
        for term, weight in zip(terms, [*brain, SENSOR_NOISE], strict=True):
            term *= weight / np.linalg.norm(term)
        return terms

    def filters(self, eeg: Array) -> Array:
        """The weights that give each region's series (Eq. 25).

        Currents are summed over a region, and projected on their direction
        of greatest power. That direction has no sign of its own: it is made
        to agree with the true dipole, as only a simulation can.

        Parameters
        ----------
        eeg : ndarray, shape (sensor, time)

        Returns
        -------
        ndarray, shape (4, sensor)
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


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def _head_with(n_electrodes: int) -> EegHead:
    """The library's head, under the cap of 64 or of 32 electrodes."""
    import mne

    if n_electrodes not in (32, 64):
        raise InputError(f"n_electrodes is {n_electrodes!r}. Give 32 or 64.")
    head = eeg_head()
    cap = mne.channels.make_standard_montage(f"biosemi{n_electrodes}").ch_names
    kept = np.isin(head.ch_names, cap)
    names = tuple(name for name in head.ch_names if name in cap)
    return EegHead(
        names, head.sensors[kept], head.voxels, head.lead_field[kept]
    )


def _rows(name: str, value: Array, count: int) -> Array:
    array = checks.numeric_array(name, value)
    shaped = array.ndim == 2 and len(array) == count and array.shape[1] > 1
    if not (shaped and np.isfinite(array).all() and array.any()):
        raise InputError(
            f"{name} has the shape {array.shape}. Give finite signals, not "
            f"all zero, of the shape ({count}, time)."
        )
    return array
