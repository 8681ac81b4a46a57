"""What a reader finds in a file, and the checks that all readers share."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import mne, pd
from conn_lib.recordings.roles import roles_of
from conn_lib.typedefs import Array

MAX_CHANNELS = 1024
#: Channels times samples: 8 GB in memory, or 64 channels for 8 h at 500 Hz.
MAX_VALUES = 10**9
MAX_FILE_BYTES = 10**10

NEEDS_TRIALS = "Coupling needs single trials or a continuous recording."


@dataclass
class RecordingWithNotes:
    """A recording, with an account of how it was read."""

    #: An ``mne.io.Raw`` or ``mne.Epochs``.
    recording: Any = None
    format: str = ""
    #: Where the sampling rate came from.
    rate_from: str = "the file's header"
    #: False if the samples are in whatever unit the file has.
    calibrated: bool = True
    #: The role of each channel or column that holds no brain signal.
    left_out: dict[str, str] = field(default_factory=dict)
    #: Decisions that were made in reading, and doubts about the file.
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def doubt(self, names: Sequence[str], what: str) -> None:
        """Add a doubt about some channels, if there are any."""
        if names:
            self.doubts.append(f"{what}: {', '.join(names)}.")


def ending_of(path: Path) -> str:
    """The ending that tells a file's format; 4D's files have a prefix."""
    name = path.name.lower()
    if name.startswith(("c,rf", "e,rf")):
        return ".bti"
    return ".fif.gz" if name.endswith(".fif.gz") else path.suffix.lower()


def require_size(n_channels: int, n_values: int) -> None:
    """Refuse a recording beyond the limits, before its samples are read."""
    remedy = "Export fewer channels or a shorter stretch, or downsample."
    if n_channels > MAX_CHANNELS:
        raise InputError(
            f"It has {n_channels:,} channels, and the limit is "
            f"{MAX_CHANNELS:,}. {remedy}"
        )
    if n_values > MAX_VALUES:
        raise InputError(
            f"It holds about {n_values:,} values (channels x samples), and "
            f"the limit is {MAX_VALUES:,}. {remedy}"
        )
    checks.fits_in_memory(16 * n_values, "Reading it", remedy)


def agreed_rate(
    stated: float, sfreq: float | None, source: str, tolerance: float = 1e-4
) -> float:
    """The file's rate, or the caller's if it is the same within tolerance."""
    if not 0 < stated < math.inf:
        raise InputError(
            f"The rate in {source} is {stated:g} Hz. Correct the file."
        )
    if sfreq is None:
        return stated
    if not math.isclose(stated, sfreq, rel_tol=tolerance):
        raise InputError(
            f"sfreq is {sfreq:g}, but the rate from {source} is {stated:.6g} "
            "Hz. Leave sfreq out, or correct the file."
        )
    return sfreq


def load(
    result: RecordingWithNotes, sfreq: float | None
) -> RecordingWithNotes:
    """Load the samples of a recording, if its rate and size allow it."""
    recording, n_channels = result.recording, len(result.recording.ch_names)
    agreed_rate(recording.info["sfreq"], sfreq, result.rate_from)
    if hasattr(recording, "events"):
        n_times = len(recording.events) * len(recording.times)
    else:
        n_times = int(recording.n_times)
    require_size(n_channels, n_channels * n_times)
    recording.load_data()
    return result


def from_samples(
    result: RecordingWithNotes,
    data: Array,
    labels: Sequence[str],
    sfreq: float,
    tmin: float = 0.0,
    types: Sequence[str] | str = "eeg",
) -> RecordingWithNotes:
    """Fill in a recording of (channel, time) or (epoch, channel, time)."""
    seen: Counter[str] = Counter()
    names = []
    for label, role in zip(labels, roles_of(labels), strict=True):
        seen[label] += 1
        if seen[label] > 1 and not role:
            raise InputError(
                f"Two channels are named {label!r}. Give each its own name."
            )
        names.append(label if seen[label] == 1 else f"{label} {seen[label]}")
    info = mne.create_info(names, sfreq, types)
    if data.ndim == 2:
        result.recording = mne.io.RawArray(data, info)
    else:
        result.recording = mne.EpochsArray(data, info, tmin=tmin)
        # Events one sample apart would say that the epochs overlap.
        result.recording.events[:, 0] = np.arange(len(data)) * data.shape[2]
    return result


def mark_seams(result: RecordingWithNotes, samples: Any) -> None:
    """Annotate the samples that do not follow on from the one before."""
    raw = result.recording
    if len(samples):
        onsets = raw.first_time + np.asarray(samples) / raw.info["sfreq"]
        raw.annotations.append(onsets, 0.0, "BAD_gap")
        result.notes.append(f"Breaks were annotated BAD_gap: {len(samples)}.")


def mark_states(result: RecordingWithNotes, labels: Array) -> None:
    """Turn a label for each epoch into events, or for each sample into spans.

    NaN and "" are no label. Nor is 0 between pulses of under 0.25 s.
    """
    recording, rate = result.recording, result.recording.info["sfreq"]
    codes, values = pd.factorize(labels)
    names = [v if isinstance(v, str) else f"{v:.12g}" for v in values] + [""]
    if hasattr(recording, "events"):
        if all(names[code] for code in codes):
            whole = all(name.isdecimal() for name in names[:-1])
            ids = np.array(names[:-1] if whole else range(1, len(names)), int)
            recording.events[:, 2] = ids[codes]
            recording.event_id = dict(zip(names, ids.tolist(), strict=False))
        return
    starts = np.flatnonzero(np.diff(codes, prepend=-2))
    seconds = np.diff(starts, append=len(codes)) / rate
    texts = np.array(names)[codes[starts]]
    keep = ~np.isin(texts, ["", "0"])
    if (seconds[keep] >= 0.25).any():
        keep = texts != ""
    onsets = starts[keep] / rate
    recording.annotations.append(onsets, seconds[keep], texts[keep])
