"""Arrays in NumPy and MATLAB files. Nothing is ever unpickled."""

import math
import zipfile
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings import fieldtrip
from conn_lib.recordings.clock import Clock, settle_rate
from conn_lib.recordings.notes import (
    RecordingWithNotes,
    from_samples,
    mark_seams,
    require_size,
)
from conn_lib.typedefs import Array

# The variables that are looked for, in lower case and without underscores.
_DATA = ("data", "eeg", "meg", "signals", "signal", "x")
_RATE = ("sfreq", "fs", "srate", "fsample", "samplingrate", "samplerate", "sr")
_NAMES = (
    *(a + b for a in ("ch", "chan", "channel") for b in ("names", "labels")),
    *("channels", "chans", "electrodes", "labels", "label", "names"),
)
_TIMES = ("times", "time", "t")


def read_npy(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read one array."""
    with path.open("rb") as file:
        promised = _checked_bytes(file, "It") + file.tell()
    if path.stat().st_size < promised:
        raise InputError(
            f"It is truncated: it has {path.stat().st_size} of {promised} "
            "bytes. Copy or save it again."
        )
    data = np.load(path, allow_pickle=False)
    return _from_variables({"data": data}, sfreq, "NumPy array")


def read_npz(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read an archive of arrays: the samples, and perhaps rate and names."""
    with zipfile.ZipFile(path) as archive:
        total = 0
        for name in archive.namelist():
            with archive.open(name) as file:
                total += _checked_bytes(file, f"Its entry {name}")
        require_size(0, total // 8)
    with np.load(path, allow_pickle=False) as variables:
        return _from_variables(dict(variables), sfreq, "NumPy archive")


def _checked_bytes(file: IO[bytes], what: str) -> int:
    """The size of an array from its header, if the array may be loaded."""
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.hasobject:
        raise InputError(
            f"{what} holds pickled Python objects, which can run code and "
            "are never opened. Save plain arrays, with dtype float for "
            "samples and dtype str for names."
        )
    require_size(0, math.prod(shape))
    return math.prod(shape) * dtype.itemsize


def read_mat(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a FieldTrip structure, or arrays, from a MATLAB file."""
    import pymatreader

    require_size(0, _count_values(path))
    found = pymatreader.read_mat(path, ignore_fields=["previous", "cfg"])
    variables = {k: v for k, v in found.items() if not k.startswith("__")}
    structs = {k: v for k, v in variables.items() if isinstance(v, dict)}
    trials = [k for k, v in structs.items() if {"trial", "label"} <= set(v)]
    if len(trials) > 1:
        raise InputError(
            f"It holds several FieldTrip structures: {', '.join(trials)}. "
            "Save the one that you mean in a file of its own."
        )
    if trials:
        return fieldtrip.from_structure(structs[trials[0]], sfreq)
    if len(structs) == 1 and not any(map(_is_samples, variables.values())):
        variables |= next(iter(structs.values()))
    if isinstance(variables.get("chanlocs"), dict):
        variables["ch_names"] = variables["chanlocs"].get("labels")
    return _from_variables(variables, sfreq, "MATLAB array")


def _count_values(path: Path) -> int:
    import h5py  # type: ignore[import-untyped]
    from scipy.io import whosmat

    if not h5py.is_hdf5(path):
        return sum(math.prod(shape) for _, shape, _ in whosmat(path))
    sizes: list[int] = []
    with h5py.File(path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0)))
    return sum(size or 0 for size in sizes)


def _is_samples(value: Any) -> bool:
    return (
        isinstance(value, np.ndarray)
        and value.dtype.kind in "iuf"
        and sum(length > 1 for length in value.shape) >= 2
    )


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
    labels = _labels(variables, variables[key], name, result)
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
    sfreq, result.rate_from = settle_rate(sfreq, stated, clock, result)
    from_samples(
        result,
        np.ascontiguousarray(data, float),
        labels or [str(place) for place in range(n_channels)],
        sfreq,
        clock.start(sfreq) if clock else 0.0,
    )
    if clock and data.ndim == 2:
        mark_seams(result.recording, clock.breaks)
    return result


def _labels(
    variables: Mapping[str, Any],
    data: Array,
    name: str,
    result: RecordingWithNotes,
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
        first = name.startswith("NumPy") and count != data.shape[1]
        if first or len(set(texts[key])) < count:
            key = None
    if key:
        return texts[key]
    if unused := [k for k in texts if len(texts[k]) in data.shape]:
        result.doubts.append(
            f"The channels were numbered, and the text in {', '.join(unused)} "
            "was not used. If it names them, call that variable ch_names."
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
    if 1 in fits and shape[2] >= shape[0]:
        return data
    if not fits and longest == 0 and name.startswith("NumPy"):
        return data
    if len(fits) == 1:
        epoch, time = sorted({0, 1, 2} - set(fits), key=lambda k: shape[k])
        if 1 in fits and name.startswith("NumPy"):
            return data
        if fits == [0] and name.startswith("MATLAB"):
            epoch, time = 2, 1
        return data.transpose(epoch, fits[0], time)
    raise InputError(
        f"The axes of its array of shape {shape} are ambiguous. Save it as "
        "(epoch, channel, time) in a .npz or .mat file, with the channels' "
        "names in the variable ch_names."
    )
