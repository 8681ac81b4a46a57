"""What a reader finds in a file, and the checks that all readers share."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings.channels import channel_type, roles_of, standard_name
from conn_lib.typedefs import Array

MAX_CHANNELS = 1024
#: Channels times samples: 8 GB in memory, or 64 channels for 8 h at 500 Hz.
MAX_VALUES = 10**9
MAX_FILE_BYTES = 10**10

GIVE_SFREQ = "Give the rate in Hz as sfreq (on the command line: --sfreq)."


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


def distinct(labels: Sequence[str], roles: Sequence[str]) -> list[str]:
    """Number the repeats of a label, but refuse them for a brain channel."""
    seen: Counter[str] = Counter()
    names = []
    for label, role in zip(labels, roles, strict=True):
        seen[label] += 1
        if seen[label] > 1 and not role:
            raise InputError(
                f"Two channels are named {label!r}. Give each its own name."
            )
        names.append(label if seen[label] == 1 else f"{label} {seen[label]}")
    return names


def role_by_values(values: Array) -> str:
    """Recognise a column with no telling name; "" if it may be a signal."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return "empty"
    steps = np.diff(finite[:100_000])
    if len(steps) < 16 or not steps.any():
        return ""
    if np.mean(steps == 1) > 0.95:
        return "counter"
    if np.mean(steps >= 0) > 0.98 and np.mean(steps > 0) > 0.9:
        # A slow wave rises for a while too, but not at one pace.
        usual = np.median(steps)
        if np.mean(abs(steps - usual) <= 0.5 * usual) > 0.9:
            return "time"
    if np.mean(steps == 0) > 0.9 and (finite == np.round(finite)).all():
        return "marker" if len(np.unique(finite)) <= 64 else ""
    return ""


def from_samples(
    result: RecordingWithNotes,
    data: Array,
    labels: Sequence[str],
    sfreq: float,
    tmin: float = 0.0,
    roles: Sequence[str] | None = None,
) -> RecordingWithNotes:
    """Fill in a recording of (channel, time) or (epoch, channel, time)."""
    import mne

    if roles is None:
        roles = [
            role
            if role or standard_name(label)
            else role_by_values(data[..., place, :].ravel())
            for place, (label, role) in enumerate(
                zip(labels, roles_of(labels), strict=True)
            )
        ]
    names = distinct(labels, roles)
    result.left_out |= {n: r for n, r in zip(names, roles, strict=True) if r}
    info = mne.create_info(names, sfreq, [channel_type(r) for r in roles])
    if data.ndim == 2:
        result.recording = mne.io.RawArray(data, info)
    else:
        result.recording = mne.EpochsArray(data, info, tmin=tmin)
    return result


def mark_seams(raw: Any, samples: Any) -> None:
    """Annotate the samples that do not follow on from the one before."""
    onsets = raw.first_time + np.asarray(samples) / raw.info["sfreq"]
    if onsets.size:
        raw.annotations.append(onsets, 0.0, "BAD_gap")
