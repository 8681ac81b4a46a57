"""An EEG head: three concentric shells, 64 electrodes, a nose reference.

Coordinates are in metres from the centre of the spheres: x to the right, y
to the nose, z up.
"""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import mne
from conn_lib.typedefs import Array

#: Outer radius (m) and conductivity (S/m) of brain, skull and scalp.
RADII = (0.0783, 0.0828, 0.09)
CONDUCTIVITIES = (0.33, 0.0042, 0.33)
#: The reference electrode: on the scalp, 35 degrees below the forehead.
NOSE = RADII[2] * np.r_[0, np.cos(np.radians(35)), -np.sin(np.radians(35))]

# Voxels keep clear of the skull, and of the part that is face and neck.
_OUTERMOST, _LOWEST = 0.072, -0.03


@dataclass(frozen=True, eq=False)
class EegHead:
    """Electrodes, a grid of voxels, and the lead field between them.

    Attributes
    ----------
    ch_names : tuple of str
        Names in the 10-10 system. The reference is not among them.
    sensors : ndarray, shape (sensor, 3)
        Positions of the electrodes.
    voxels : ndarray, shape (voxel, 3)
        Centres of the voxels.
    lead_field : ndarray, shape (sensor, voxel, 3)
        Potential against the nose, in V, of a dipole of 1 A m along x, y
        and z.
    """

    ch_names: tuple[str, ...]
    sensors: Array
    voxels: Array
    lead_field: Array

    def nearest(self, position: ArrayLike) -> int:
        """The index of the voxel nearest to a position in the brain."""
        return int(self._distances(position).argmin())

    def region(self, position: ArrayLike, radius: float) -> Array:
        """Indices of the voxels at most `radius` metres from a position."""
        # On a regular grid many voxels lie on the border itself.
        reach = checks.positive("radius", radius) * (1 + 1e-9)
        inside = np.flatnonzero(self._distances(position) <= reach)
        if not inside.size:
            raise InputError(
                f"No voxel lies within the radius {radius:g} m of "
                f"{position!r}. Give a larger radius or a finer grid."
            )
        return inside

    def _distances(self, position: ArrayLike) -> Array:
        point = checks.numeric_array("position", position)
        if point.shape != (3,) or not np.linalg.norm(point) < RADII[0]:
            raise InputError(
                "position must be x, y and z in metres, less than "
                f"{RADII[0]:g} from the centre; got {position!r}."
            )
        return np.asarray(np.linalg.norm(self.voxels - point, axis=1))


def eeg_head(spacing: float = 0.01) -> EegHead:
    """Build the three-shell spherical head. Nothing is downloaded.

    MNE computes the potentials, by an approximation of three dipoles that is
    within about 1% of the exact series.

    Parameters
    ----------
    spacing : float
        Distance between neighbouring voxels, from 0.004 to 0.03 m. The grid
        is offset by half a step, so no voxel lies at the centre.

    Returns
    -------
    EegHead
        Its arrays are shared between calls, and read-only.
    """
    return _build(checks.real("spacing", spacing, 0.004, 0.03))


@functools.lru_cache(maxsize=4)
def _build(spacing: float) -> EegHead:
    layout = mne.channels.make_standard_montage("biosemi64", RADII[2])
    electrodes = dict(layout.get_positions()["ch_pos"])
    count = np.ceil(_OUTERMOST / spacing)
    axis = spacing * (np.arange(-count, count) + 0.5)
    grid = np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1)
    inside = np.linalg.norm(grid, axis=-1) <= _OUTERMOST
    voxels = grid[inside & (grid[..., 2] >= _LOWEST)]
    potentials = _potentials(electrodes | {"nose": NOSE}, voxels)
    sensors = np.array(list(electrodes.values()))
    arrays = sensors, voxels, potentials[:-1] - potentials[-1]
    for array in arrays:
        array.flags.writeable = False
    return EegHead(tuple(electrodes), *arrays)


def _potentials(electrodes: dict[str, Any], voxels: Array) -> Array:
    """Unreferenced potentials, (electrode, voxel, 3)."""
    with mne.use_log_level("error"):
        info = mne.create_info(list(electrodes), 1.0, "eeg")
        montage = mne.channels.make_dig_montage(electrodes, coord_frame="head")
        info.set_montage(montage)
        sphere = mne.make_sphere_model(
            r0=(0, 0, 0),
            head_radius=RADII[2],
            relative_radii=np.divide(RADII, RADII[2]),
            sigmas=CONDUCTIVITIES,
        )
        upward = np.tile([0.0, 0.0, 1.0], (len(voxels), 1))
        space = mne.setup_volume_source_space(pos={"rr": voxels, "nn": upward})
        forward = mne.make_forward_solution(info, None, space, sphere)
    gain = np.array(forward["sol"]["data"], dtype=float)
    return gain.reshape(len(electrodes), len(voxels), 3)
