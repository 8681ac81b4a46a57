"""eLORETA: the weighted minimum norm inverse with zero localisation error."""

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.typedefs import Array

# The weights converge geometrically, in about 30 steps.
_MOST_STEPS = 200
_CONVERGED = 1e-9
# Lead fields are often stored in single precision. A direction weaker than
# this, relative to the strongest, is rounding error.
_SILENT = 1e-6


def eloreta(lead_field: ArrayLike, regularisation: float = 0.05) -> Array:
    """The linear operator that takes sensor data to eLORETA currents.

    It is ``W⁻¹ Gᵀ (G W⁻¹ Gᵀ + λ I)⁻¹``, with the block-diagonal weights that
    solve ``W_v² = G_vᵀ (G W⁻¹ Gᵀ + λ I)⁻¹ G_v`` for each voxel v
    (Pascual-Marqui 2007; Eqs. 16-19 of Sommariva et al. 2017).

    Parameters
    ----------
    lead_field : array, shape (sensor, voxel, orientation)
        G, with the same reference as the data. It may lack full rank, as
        under an average reference. An orientation that no sensor sees, such
        as the radial one in spherical MEG, gets no current.
    regularisation : float
        λ as a fraction of the mean non-zero eigenvalue of ``G W⁻¹ Gᵀ``, so
        that it has no unit. This is MNE's ``lambda2`` for white noise.

    Returns
    -------
    ndarray, shape (voxel, orientation, sensor)
        ``operator @ data`` is the current at each voxel. For one dipole
        without noise its norm is largest at the dipole's voxel, whatever
        the regularisation.

    Examples
    --------
    >>> gain = np.random.default_rng(0).standard_normal((16, 40, 3))
    >>> currents = eloreta(gain) @ gain[:, 7, 0]
    >>> int(np.linalg.norm(currents, axis=1).argmax())
    7
    """
    gain = _checked(lead_field)
    regularisation = checks.real("regularisation", regularisation, 0)
    matrix = gain.reshape(len(gain), -1)
    basis, strengths, _ = np.linalg.svd(matrix, full_matrices=False)
    # In a basis of the patterns that sources can make, G has full rank.
    basis = basis[:, strengths > _SILENT * strengths[0]] / strengths[0]
    blocks = gain.transpose(1, 2, 0) @ basis
    rank = blocks.shape[-1]
    weighted = blocks
    for _ in range(_MOST_STEPS):
        gram = blocks.reshape(-1, rank).T @ weighted.reshape(-1, rank)
        # The operator does not depend on the scale of W; fix it here.
        mean = np.trace(gram) / rank
        inverse = np.linalg.inv(gram / mean + regularisation * np.eye(rank))
        previous = weighted / mean
        weighted = _inverse_root(blocks @ inverse @ blocks.mT) @ blocks
        weighted *= rank / np.sum(weighted * blocks)
        change = np.linalg.norm(weighted - previous)
        if change <= _CONVERGED * np.linalg.norm(weighted):
            return np.asarray(weighted @ inverse @ basis.T)
    raise InputError(
        f"The eLORETA weights did not settle in {_MOST_STEPS} steps with "
        f"regularisation={regularisation:g}. Give a larger one."
    )


def _inverse_root(matrices: Array) -> Array:
    """The pseudo-inverse of the square root of each symmetric matrix."""
    values, vectors = np.linalg.eigh(matrices)
    seen = values > _SILENT**2 * values[:, -1:]
    scales = np.where(seen, values, np.inf) ** -0.5
    return np.asarray((vectors * scales[:, None]) @ vectors.mT)


def _checked(lead_field: ArrayLike) -> Array:
    gain = checks.numeric_array("lead_field", lead_field)
    if gain.ndim != 3 or gain.dtype.kind == "c":
        raise InputError(
            "lead_field must be real, with the shape (sensor, voxel, "
            f"orientation); got {gain.dtype} of shape {gain.shape}. Reshape "
            "it to (n_sensors, -1, 3), or to (n_sensors, -1, 1) for fixed "
            "orientations."
        )
    if not (np.isfinite(gain).all() and gain.any()):
        raise InputError(
            "lead_field is all zero or holds NaN or infinity. Leave out the "
            "voxels and sensors for which the forward model failed."
        )
    return gain.astype(float)
