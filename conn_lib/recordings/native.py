"""Formats that MNE reads, with checks that the files are whole."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings.notes import (
    RecordingWithNotes,
    agreed_rate,
    mark_seams,
    require_size,
)

_AGAIN = "Copy or export it again."
_SAMPLE_BYTES = {"INT_16": 2, "UINT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}


def read_edf(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read EDF or BDF, with or without the plus."""
    import mne

    name = path.suffix[1:].upper()
    with path.open("rb") as file:
        fixed = file.read(256)
        n_signals = _number(fixed[252:256])
        signals = file.read(256 * n_signals)
    if (fixed[0] == 255) != (name == "BDF"):
        other = ".bdf" if name == "EDF" else ".edf"
        raise InputError(f"It has no {name} header. Try the ending {other}.")
    counts = signals[216 * n_signals : 224 * n_signals]
    widths = [
        (3 if name == "BDF" else 2) * _number(counts[8 * k : 8 * k + 8])
        for k in range(n_signals)
    ]
    start, promised = 256 * (n_signals + 1), _number(fixed[236:244])
    found = (path.stat().st_size - start) // sum(widths)
    if found < promised:
        raise InputError(
            f"It is truncated: the header promises {promised} data records, "
            f"and the file holds {found}. {_AGAIN}"
        )
    read = mne.io.read_raw_bdf if name == "BDF" else mne.io.read_raw_edf
    try:
        raw = read(path)
    except Exception as error:
        if "latin1" not in str(error):
            raise
        raw = read(path, encoding="latin1")
    result = _loaded(raw, name, sfreq)
    labels = [signals[16 * k : 16 * k + 16] for k in range(n_signals)]
    notes = [k for k, label in enumerate(labels) if b"Annotations" in label]
    if fixed[195:197] == b"+D" and notes:
        first = start + sum(widths[: notes[0]])
        places = range(first, first + found * sum(widths), sum(widths))
        _mark_interruptions(result, path, places, float(fixed[244:252]))
    return result


def _number(field: bytes) -> int:
    return int(field.strip(b" \0"))


def _mark_interruptions(
    result: RecordingWithNotes, path: Path, places: range, seconds: float
) -> None:
    """Each record of a discontinuous file opens with the time of its start."""
    raw, onsets = result.recording, []
    with path.open("rb") as file:
        for place in places:
            file.seek(place)
            onsets.append(float(file.read(32).split(b"\x14")[0]))
    rate = raw.info["sfreq"]
    late = np.flatnonzero(abs(np.diff(onsets) - seconds) > 0.5 / rate) + 1
    if late.size and raw.n_times == round(len(onsets) * seconds * rate):
        mark_seams(raw, late * seconds * rate)
        result.doubts.append(
            f"The recording is interrupted {late.size} time(s). Its parts "
            "are joined, so annotations after the first break may be "
            "misplaced."
        )


def read_brainvision(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a BrainVision header with its data and marker files."""
    import mne

    content = path.read_bytes()
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    header = dict(re.findall(r"^(\w+) *= *(.*?)\s*$", text, re.MULTILINE))
    for key in ("DataFile", "MarkerFile"):
        if header.get(key) and not (path.parent / header[key]).is_file():
            raise InputError(
                f"Its companion file {header[key]} is missing. Put it in the "
                f"same folder; if it was renamed, correct the line {key}= in "
                f"{path.name}."
            )
    if width := _SAMPLE_BYTES.get(header.get("BinaryFormat", "")):
        size = (path.parent / header["DataFile"]).stat().st_size
        found, rest = divmod(size, width * int(header["NumberOfChannels"]))
        if rest or found < int(header.get("DataPoints", 1)):
            raise InputError(
                f"Its data file {header['DataFile']} is truncated after "
                f"{found} samples. {_AGAIN}"
            )
    with _refusing(
        "Omitted \\d+ annotation",
        f"Its data file {header.get('DataFile')} is truncated: there are "
        f"markers after its end. {_AGAIN}",
    ):
        raw = mne.io.read_raw_brainvision(path)
    notes = raw.annotations
    restarts = [text.startswith("New Segment") for text in notes.description]
    samples = np.round(notes.onset[restarts] * raw.info["sfreq"])
    mark_seams(raw, samples[samples > 0])
    return _loaded(raw, "BrainVision", sfreq)


def read_eeglab(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a continuous or an epoched EEGLAB data set."""
    import mne
    from pymatreader import read_mat

    keys = ["nbchan", "pnts", "trials"]
    header = read_mat(path, variable_names=["EEG", *keys])
    header = header.get("EEG", header)
    n_channels, n_times, n_trials = (int(header[key]) for key in keys)
    require_size(n_channels, n_channels * n_times * n_trials)
    data = header.get("data")
    if data is None:
        data = read_mat(path, variable_names=["data"])["data"]
    if isinstance(data, str):
        places = path.parent / data, path.with_suffix(".fdt")
        samples = next((place for place in places if place.is_file()), None)
        if samples is None:
            raise InputError(
                f"Its companion file {data} is missing. Put it in the same "
                "folder."
            )
        found, promised = samples.stat().st_size // 4, n_channels * n_times
        if found < promised * n_trials:
            raise InputError(
                f"Its data file {samples.name} is truncated: it holds "
                f"{found} of {promised * n_trials} values. {_AGAIN}"
            )
    read = mne.read_epochs_eeglab if n_trials > 1 else mne.io.read_raw_eeglab
    return _loaded(read(path), "EEGLAB", sfreq)


def read_fif(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read continuous or epoched FIF."""
    import mne

    with _refusing("Invalid tag|.*corrupt", f"It is truncated. {_AGAIN}"):
        try:
            recording = mne.io.read_raw_fif(path)
        except ValueError as error:
            if "Split raw file" in str(error):
                raise InputError(
                    "It continues in a companion file, which is missing. Put "
                    "all parts in one folder, under their original names."
                ) from error
            if "No raw data" not in str(error):
                raise
            if (kind := mne.what(path)) != "epochs":
                raise InputError(
                    f"It holds neither raw data nor epochs (its kind is "
                    f"{kind!r}). Coupling needs single trials or a "
                    "continuous recording."
                ) from error
            recording = mne.read_epochs(path, preload=False)
        return _loaded(recording, "FIF", sfreq)


@contextmanager
def _refusing(warning: str, message: str) -> Iterator[None]:
    """Refuse a file of which MNE would warn, and then read what is left."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", warning, RuntimeWarning)
        try:
            yield
        except RuntimeWarning as error:
            raise InputError(message) from error


def _loaded(
    recording: Any, name: str, sfreq: float | None
) -> RecordingWithNotes:
    result = RecordingWithNotes(recording, name)
    agreed_rate(recording.info["sfreq"], sfreq, result.rate_from)
    n_channels = len(recording.ch_names)
    if hasattr(recording, "events"):
        n_times = len(recording.events) * len(recording.times)
    else:
        n_times = int(recording.n_times)
    require_size(n_channels, n_channels * n_times)
    recording.load_data()
    return result
