"""Arrays in NumPy and MATLAB files. Nothing is ever unpickled."""

import math
import zipfile
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.lazy import scipy
from conn_lib.recordings import fieldtrip, notes
from conn_lib.recordings.clock import Clock, settle_rate
from conn_lib.recordings.notes import RecordingWithNotes, require_size
from conn_lib.typedefs import Array

# The variables that are looked for, in lower case and without underscores.
_DATA = ("data", "eeg", "meg", "signals", "signal", "x")
_RATE = ("sfreq", "fs", "srate", "fsample", "samplingrate", "samplerate", "sr")
_NAMES = (
    *(a + b for a in ("ch", "chan", "channel") for b in ("names", "labels")),
    *("channels", "chans", "electrodes", "labels", "label", "names"),
)
_TIMES = ("times", "time", "t")
_STATES = ("y", "labels", "label", "state", "stage", "condition", "marker")


def read_numpy(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read an array, or an archive with the samples, rate and names."""
    try:
        if path.suffix.lower() == ".npy":
            variables = {"data": np.load(path, "r", allow_pickle=False)}
        else:
            with zipfile.ZipFile(path) as archive:
                n_bytes = sum(entry.file_size for entry in archive.filelist)
            require_size(0, n_bytes // 8)
            with np.load(path, allow_pickle=False) as entries:
                variables = dict(entries)
    except ValueError as error:
        if "object" not in str(error).lower():
            raise
        raise InputError(
            "It holds pickled objects, which can run code and are never "
            "opened. Save samples with dtype float, and names with dtype str."
        ) from error
    kind = "array" if path.suffix.lower() == ".npy" else "archive"
    return _from_variables(variables, sfreq, f"NumPy {kind}")


def read_mat(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a FieldTrip structure, or arrays, from a MATLAB file."""
    import pymatreader

    require_size(0, _count_values(path))
    found = pymatreader.read_mat(path, ignore_fields=["previous", "cfg"])
    variables = {k: v for k, v in found.items() if not k.startswith("__")}
    structs = {k: v for k, v in variables.items() if isinstance(v, dict)}
    held = [
        (key, item)
        for key, value in variables.items()
        for item in (value if isinstance(value, list) else [value])
        if isinstance(item, dict)
        and "label" in item
        and {"trial", "dimord", "avg"} & set(item)
    ]
    held = [pair for pair in held if "trial" in pair[1]] or held[:1]
    if len(held) > 1:
        raise InputError(
            f"It holds {len(held)} FieldTrip structures, in "
            f"{', '.join(dict(held))}. Save one in a file of its own."
        )
    if held:
        return fieldtrip.from_structure(held[0][1], sfreq)
    if len(structs) == 1 and not any(map(_is_samples, variables.values())):
        variables |= next(iter(structs.values()))
    if isinstance(variables.get("chanlocs"), dict):
        variables["ch_names"] = variables["chanlocs"].get("labels")
    return _from_variables(variables, sfreq, "MATLAB array")


def _count_values(path: Path) -> int:
    import h5py  # type: ignore[import-untyped]

    if not h5py.is_hdf5(path):
        return sum(math.prod(shape) for _, shape, _ in scipy.io.whosmat(path))
    sizes: list[int] = []
    with h5py.File(path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0)))
    return sum(size or 0 for size in sizes)


def _is_real(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iuf"


def _is_samples(value: Any) -> bool:
    return _is_real(value) and sum(size > 1 for size in value.shape) >= 2


def _is_text(value: Any) -> bool:
    if isinstance(value, list):
        return all(isinstance(entry, str) for entry in value)
    return isinstance(value, np.ndarray) and value.dtype.kind in "US"


def _find(names: Collection[str], wanted: tuple[str, ...]) -> str | None:
    plain = {name.lower().replace("_", ""): name for name in names}
    return next((plain[name] for name in wanted if name in plain), None)


def _from_variables(
    variables: Mapping[str, Any], sfreq: float | None, name: str
) -> RecordingWithNotes:
    result = RecordingWithNotes(format=name, calibrated=False)
    if not any(map(_is_samples, variables.values())):
        variables = _stacked(variables)
    candidates = [k for k, value in variables.items() if _is_samples(value)]
    key = candidates[0] if len(candidates) == 1 else _find(candidates, _DATA)
    if key is None or variables[key].ndim > 3:
        held = ", ".join(
            f"{k} {v.shape} of {v.dtype}" if isinstance(v, np.ndarray) else k
            for k, v in variables.items()
        )
        raise InputError(
            "It must hold one array of real numbers, (channel, time) or "
            "(epoch, channel, time) with at least two channels; among "
            f"several, name it 'data'. It holds: {held or 'nothing'}."
        )
    labels = _labels(variables, variables[key], result)
    data = _oriented(variables[key], labels, name)
    n_channels, n_times = data.shape[-2:]
    require_size(n_channels, data.size)
    axes = ["epochs", "channels", "samples"][-data.ndim :]
    sizes = (f"{n} {axis}" for n, axis in zip(data.shape, axes, strict=True))
    result.notes.append(f"The array was read as {' x '.join(sizes)}.")

    stated = clock = None
    if rate := _find(variables, _RATE):
        if np.size(variables[rate]) != 1:
            raise InputError(f"Its variable {rate} must be one number, in Hz.")
        stated = float(np.ravel(variables[rate])[0]), f"the variable {rate}"
    times = _find(variables, _TIMES)
    if times and np.size(variables[times]) == n_times:
        clock = Clock(np.ravel(variables[times]), f"the variable {times}")
    sfreq = settle_rate(sfreq, stated, clock, result)
    labels = labels or [str(place) for place in range(n_channels)]
    start = clock.start(sfreq) if clock else 0.0
    samples = np.array(data, float, order="C")
    notes.from_samples(result, samples, labels, sfreq, start)
    if data.dtype == np.float32:
        result.recording.orig_format = "single"
    states = np.ravel(variables.get(_find(variables, _STATES) or "", []))
    expected = len(data) if data.ndim == 3 else n_times
    if len(states) == expected > len(set(states)) <= 64:
        notes.mark_states(result, states)
    if clock and data.ndim == 2:
        notes.mark_seams(result, clock.breaks)
    return result


def _stacked(variables: Mapping[str, Any]) -> Mapping[str, Any]:
    """Take the longest vectors for channels, each named by its variable."""
    real = {k: v for k, v in variables.items() if _is_real(v)}
    longest = max((vector.size for vector in real.values()), default=0)
    names = [k for k in real if real[k].size == longest > 2]
    names = [name for name in names if not _find([name], _TIMES)]
    if len(names) < 2:
        return variables
    data = np.stack([real[name].ravel() for name in names])
    return {**variables, "data": data, "ch_names": names}


def _labels(
    variables: Mapping[str, Any], data: Array, result: RecordingWithNotes
) -> list[str]:
    """The names of the channels, if a variable is known to hold them."""
    texts = {
        key: [str(text).strip() for text in np.ravel(value).astype(str)]
        for key, value in variables.items()
        if _is_text(value)
    }
    key = _find(texts, _NAMES)
    if key and data.ndim == 3 and key.lower().startswith("label"):
        # Beside epochs, "labels" often holds the class of each.
        count = len(texts[key])
        first = result.format.startswith("NumPy") and count != data.shape[1]
        if first or len(set(texts[key])) < count:
            key = None
    if key:
        return texts[key]
    if unused := [k for k in texts if len(texts[k]) in data.shape]:
        result.doubts.append(
            f"The channels were numbered, and the text in {', '.join(unused)} "
            "was not used as their names. To have that, call it ch_names."
        )
    return []


def _oriented(data: Array, labels: list[str], name: str) -> Array:
    """Put time last and channels before it, or refuse if that is a guess."""
    shape = data.shape
    fits = [k for k, length in enumerate(shape) if length == len(labels)]
    if labels and not fits:
        raise InputError(
            f"It names {len(labels)} channels, but its array has the shape "
            f"{shape}. Give one name for each channel."
        )
    if data.ndim == 2:
        channel = fits[0] if fits else int(shape[1] < shape[0])
        return data.T if channel else data
    longest = int(np.argmax(shape[::-1]))
    usual = fits == [1] or (not fits and longest == 0)
    if (1 in fits and shape[2] >= shape[0]) or (usual and "NumPy" in name):
        return data
    if len(fits) == 1:
        epoch, time = sorted({0, 1, 2} - set(fits), key=lambda k: shape[k])
        if fits == [0] and name.startswith("MATLAB"):
            epoch, time = 2, 1
        return data.transpose(epoch, fits[0], time)
    raise InputError(
        f"The axes of its array of shape {shape} are ambiguous. Save it as "
        "(epoch, channel, time) in a .npz or .mat file, with the channels' "
        "names in the variable ch_names."
    )
