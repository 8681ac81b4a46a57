"""A template head in a MEG helmet, and its lead field.

Everything comes with MNE and nilearn; nothing is downloaded. The cortex and
the skull are FreeSurfer's average brain, fsaverage.
"""

import contextlib
import tempfile
import zipfile
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib.cache import cache_folder
from conn_lib.lazy import mne
from conn_lib.typedefs import Array

# Raise the number when the model changes, so that old files are not used.
_CACHE_NAME = "neuromag-fsaverage5-1.npz"
_SHAPES = {"gain": (102, 20484), "vertices": (20484, 3), "normals": (20484, 3)}
# The helmet's origin in head coordinates, in metres. It leaves about 2 to
# 3 cm between the scalp and the sensors.
_HELMET_ORIGIN = (0.0, 0.0, 0.05)
# The skull is an icosahedron subdivided this often: 1,280 triangles.
_SKULL_GRADE = 3


@dataclass(frozen=True, eq=False)
class MegHead:
    """Cortical dipoles and the magnetometers that see them.

    Positions are in metres and in head coordinates: x to the right ear,
    y to the nose, z up.

    Attributes
    ----------
    gain : ndarray, shape (102, 20484)
        The lead field: tesla at each sensor for a dipole of 1 A m along the
        normal of each vertex.
    vertices, normals : ndarray, shape (20484, 3)
        The white-matter surface; the first half is the left hemisphere.
    sensors : ndarray, shape (102, 3)
        Centres of the magnetometers.
    info : mne.Info
        The same magnetometers, with their names and orientations.
    """

    gain: Array
    vertices: Array
    normals: Array
    sensors: Array
    info: Any


def meg_head() -> MegHead:
    """102 Neuromag magnetometers over a cortex of 20,484 vertices.

    The lead field is that of a boundary-element model of the inner skull,
    as in section 2.4 of Sanchez Bornot et al. (2018).

    Returns
    -------
    MegHead
        The first call takes some seconds and keeps the result in the cache
        folder (CONN_LIB_CACHE). A damaged file there is rebuilt.

    Examples
    --------
    >>> meg_head().gain.shape  # doctest: +SKIP
    (102, 20484)
    """
    info = mne.channels.read_meg_canonical_info("neuromag", verbose="error")
    info = mne.pick_info(info, mne.pick_types(info, meg="mag"))
    info["dev_head_t"]["trans"][:3, 3] = _HELMET_ORIGIN
    path = cache_folder() / "head_models" / _CACHE_NAME
    arrays = _read(path)
    if arrays is None:
        arrays = _compute(info)
        # A cache that cannot be written only costs time.
        with contextlib.suppress(OSError):
            _write(path, arrays)
    in_helmet = np.array([channel["loc"][:3] for channel in info["chs"]])
    return MegHead(sensors=in_helmet + _HELMET_ORIGIN, info=info, **arrays)


def _read(path: Path) -> dict[str, Array] | None:
    """The cached arrays, or None. The archive's checksums reveal damage."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() is not None:
                return None
        with np.load(path) as stored:
            arrays = {name: stored[name] for name in _SHAPES}
    except Exception:  # Damage raises errors of every type.
        return None
    for name, array in arrays.items():
        fits = array.shape == _SHAPES[name] and array.dtype == float
        if not (fits and np.isfinite(array).all()):
            return None
    return arrays


def _write(path: Path, arrays: dict[str, Any]) -> None:
    """Write beside the target and move in, so that no reader sees half."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        whole = Path(scratch) / path.name
        np.savez(whole, **arrays)
        whole.replace(path)


def _compute(info: Any) -> dict[str, Array]:
    anatomy = Path(str(resources.files("mne"))) / "data" / "fsaverage"
    with mne.use_log_level("error"):
        trans = mne.read_trans(anatomy / "fsaverage-trans.fif")
        src = mne.setup_volume_source_space(pos=_cortex())
        bem = _skull(anatomy / "fsaverage-inner_skull-bem.fif")
        forward = mne.make_forward_solution(info, trans, src, bem, eeg=False)
    (cortex,) = forward["src"]
    free = forward["sol"]["data"].reshape(len(info["chs"]), -1, 3)
    gain = np.einsum("svk,vk->sv", free, cortex["nn"])
    return {"gain": gain, "vertices": cortex["rr"], "normals": cortex["nn"]}


def _cortex() -> dict[str, Array]:
    """Positions and outward normals, in metres and MRI coordinates."""
    from nilearn.datasets import load_fsaverage

    parts = load_fsaverage("fsaverage5")["white_matter"].parts
    halves = []
    for half in parts["left"], parts["right"]:
        points = np.asarray(half.coordinates, float) / 1000
        surface = {"rr": points, "tris": np.asarray(half.faces, int)}
        halves.append(mne.surface.complete_surface_info(surface))
    return {key: np.vstack([h[key] for h in halves]) for key in ("rr", "nn")}


def _skull(path: Path) -> Any:
    (surface,) = mne.read_bem_surfaces(path)
    # MNE only coarsens a surface that it reads from a subject's folder.
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "template" / "bem"
        folder.mkdir(parents=True)
        path = folder / "inner_skull.surf"
        mne.write_surface(path, 1000 * surface["rr"], surface["tris"])
        model = mne.make_bem_model(
            "template", _SKULL_GRADE, [0.3], subjects_dir=scratch
        )
    return mne.make_bem_solution(model)
