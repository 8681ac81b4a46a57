"""The other formats that MNE reads, with checks that the files are whole."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings import notes
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.recordings.units import volts

#: For each ending, the name of the format, and of MNE's reader after read_raw.
OTHERS = {
    ".eeg": ("Nihon Kohden", "_nihon"),
    ".raw .mff": ("EGI", "_egi"),
    ".ds": ("CTF", "_ctf"),
    ".sqd .con": ("KIT", "_kit"),
    ".cdt .dap .rs3 .dpa .cef": ("Curry", "_curry"),
    ".lay": ("Persyst", "_persyst"),
    ".data": ("Nicolet", "_nicolet"),
    ".ns1 .ns2 .ns3 .ns4 .ns5 .ns6": ("Blackrock", "_nsx"),
    ".ncs": ("Neuralynx", "_neuralynx"),
    ".bti": ("4D", "_bti"),
    ".dat": ("BCI2000", "_bci2k"),
    ".nedf .nxe .mefd .bin .snirf .hdr": ("", ""),
}


def read_other(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a format that needs nothing but its reader."""
    import mne

    ending = notes.ending_of(path)
    name, reader = next(v for k, v in OTHERS.items() if ending in k.split())
    options = {"head_shape_fname": None} if ending == ".bti" else {}
    read = getattr(mne.io, f"read_raw{reader}")
    raw = read(path.parent if ending == ".ncs" else path, **options)
    return notes.load(
        RecordingWithNotes(raw, name or ending[1:].upper()), sfreq
    )


def read_cnt(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read ANT's or Neuroscan's format, which share an ending."""
    import mne

    if np.fromfile(path, "S4", 1)[0] in (b"RIFF", b"RF64"):
        return notes.load(
            RecordingWithNotes(mne.io.read_raw_ant(path), "ANT"), sfreq
        )
    result = RecordingWithNotes(format="Neuroscan")
    try:
        result.recording = mne.io.read_raw_cnt(path)
    except RuntimeError:
        rough = {}
        for bits in (16, 32):
            raw = mne.io.read_raw_cnt(path, data_format=f"int{bits}")
            x = raw.get_data(stop=min(raw.n_times, 5000))
            rough[np.diff(x).std(1).sum() / x.std(1).sum()] = bits, raw
        bits, result.recording = rough[min(rough)]
        result.doubts.append(
            f"Its header does not give the size of a sample; {bits} bits were "
            "taken, which give the smoother signals."
        )
    return notes.load(result, sfreq)


def read_brainvision(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a BrainVision header with its data and marker files."""
    import mne

    # Markers after the end of the data show that these are truncated.
    warnings.filterwarnings("error", r"Omitted \d+ annotation")
    raw = mne.io.read_raw_brainvision(path)
    text, size = path.read_text("latin-1"), raw.filenames[0].stat().st_size
    promised = re.search(r"(?m)^DataPoints *= *(\d+)", text)
    cut = "DataFormat=BINARY" in text and size % raw.n_times
    if cut or (promised and int(promised[1]) > raw.n_times):
        raise InputError("Its data file is truncated. Copy it again.")
    result = notes.load(RecordingWithNotes(raw, "BrainVision"), sfreq)
    text = text.split("[Channel Infos]")[1].split("\n[")[0]
    for number, unit in re.findall(r"(?m)^Ch(\d+)=(?:.*?,){3}([^,\n]+)", text):
        name, factor = raw.ch_names[int(number) - 1], volts(unit)
        # MNE knows five spellings of a voltage, and types the rest misc.
        if factor and raw.get_channel_types([name]) == ["misc"]:
            raw.apply_function(lambda x, by=factor: by * x, [name])
            raw.set_channel_types({name: "eeg"}, on_unit_change="ignore")
    marks = raw.annotations
    restarts = [text.startswith("New Segment") for text in marks.description]
    samples = np.round(marks.onset[restarts] * raw.info["sfreq"])
    notes.mark_seams(result, samples[samples > 0])
    return result


def read_eeglab(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a continuous or an epoched EEGLAB data set."""
    import mne

    try:
        recording = mne.io.read_raw_eeglab(path)
    except TypeError as error:
        if "trials" not in str(error):
            raise
        recording = mne.read_epochs_eeglab(path)
        # Latencies count along the joined epochs, so they show no overlap.
        recording.events[:, 0] = recording.selection * len(recording.times)
    return notes.load(RecordingWithNotes(recording, "EEGLAB"), sfreq)


def read_fif(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read continuous or epoched FIF, and apply no projector."""
    import mne

    warnings.filterwarnings("error", "Invalid tag|.*corrupt", RuntimeWarning)
    try:
        recording = mne.io.read_raw_fif(path)
    except ValueError as error:
        if "Split raw file" in str(error):
            raise FileNotFoundError(f"{path.stem}-1.fif") from error
        if "No raw data" not in str(error):
            raise
        if (kind := mne.what(path)) != "epochs":
            held = "averages" if kind == "evoked" else f"no signals ({kind})"
            raise InputError(
                f"It holds {held}. {notes.NEEDS_TRIALS}"
            ) from error
        recording = mne.read_epochs(path, proj=False, preload=False)
    return notes.load(RecordingWithNotes(recording, "FIF"), sfreq)


def read_sources(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read a source estimate, with a misc channel for each source."""
    import mne

    estimate: Any = mne.read_source_estimate(path)
    if estimate.data.ndim != 2 or np.iscomplexobj(estimate.data):
        raise InputError(
            "Its sources are vectors or complex. Save one real time course "
            "for each, as from apply_inverse_raw with pick_ori='normal'."
        )
    parts = ["lh", "rh"] * (len(estimate.vertices) > 1) + ["vol"]
    parts += [f"vol{k}" for k in range(2, len(estimate.vertices))]
    names = [
        f"{p}-{v}"
        for p, vs in zip(parts, estimate.vertices, strict=False)
        for v in vs
    ]
    info = mne.create_info(names, round(estimate.sfreq, 4), "misc")
    raw = mne.io.RawArray(estimate.data, info)
    result = RecordingWithNotes(raw, "source estimate", calibrated=False)
    notes.agreed_rate(info["sfreq"], sfreq, result.rate_from)
    if estimate.data.min() >= 0:
        result.doubts.append("No value is negative: magnitudes have no phase.")
    return result
