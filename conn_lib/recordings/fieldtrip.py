"""FieldTrip's structure for raw data: trials, labels and time axes."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings import notes
from conn_lib.recordings.channels import electrodes_of
from conn_lib.recordings.clock import Clock, settle_rate
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.recordings.sorting import mne_type

# The sensors of Neuromag and of CTF, for structures that have lost `grad`.
_SENSORS = {"grad": re.compile(r"MEG ?\d{3}[23]")}
_SENSORS["mag"] = re.compile(r"MEG ?\d{3}1|M[LRZ][CFOPT]\d\d")


def from_structure(
    struct: Mapping[str, Any], sfreq: float | None
) -> RecordingWithNotes:
    """Epochs; or continuous data, if there is one trial or they are unequal.

    MNE's own reader needs the original recording to type the channels, and
    refuses trials of unequal length.
    """
    if "trial" not in struct:
        raise InputError(
            f"It holds a FieldTrip average or spectrum. {notes.NEEDS_TRIALS}"
        )
    result = RecordingWithNotes(format="FieldTrip", calibrated=False)
    labels = [str(label) for label in np.ravel(struct["label"])]
    trials = struct["trial"]
    if isinstance(trials, np.ndarray) and trials.ndim < 3:
        trials = [trials]
    trials = [np.atleast_2d(np.asarray(trial, float)) for trial in trials]
    if any(len(trial) != len(labels) for trial in trials):
        raise InputError(
            f"It has {len(labels)} labels, but not every trial has that many "
            "rows. Save the output of ft_preprocessing."
        )
    notes.require_size(len(labels), sum(trial.size for trial in trials))
    axes = struct.get("time", [])
    if len(axes) and np.ndim(axes[0]) == 0:
        axes = [axes]
    stated = clock = None
    if "fsample" in struct:
        stated = float(np.ravel(struct["fsample"])[0]), "the field fsample"
    if len(axes):
        clock = Clock(np.asarray(axes[0]), "the field time", unit=1.0)
    sfreq = settle_rate(sfreq, stated, clock, result)
    lengths = [trial.shape[1] for trial in trials]
    starts = {round(axis[0] * sfreq) for axis in axes} or {0}
    spans = np.reshape(struct.get("sampleinfo", []), (-1, 2)).astype(int)
    overlap = (np.sort(spans[:, 0])[1:] <= np.sort(spans[:, 1])[:-1]).any()
    codes = np.full(len(trials), np.nan)
    if np.shape(struct.get("trialinfo", []))[:1] == codes.shape:
        codes[:] = np.reshape(struct["trialinfo"], (len(trials), -1))[:, 0]
        codes[codes % 1 > 0] = np.nan  # Such as reaction times.
    types, equal = _types(struct, labels), len(set(lengths)) == 1 < len(trials)
    if equal and (len(starts) == 1 or overlap):
        first = starts.pop() if len(starts) == 1 else 0
        data, tmin = np.stack(trials), first / sfreq
        notes.from_samples(result, data, labels, sfreq, tmin, types)
        if len(spans) == len(trials):
            result.recording.events[:, 0] = spans[:, 0] - 1 - first
        notes.mark_states(result, codes)
        return result
    notes.from_samples(result, np.hstack(trials), labels, sfreq, types=types)
    notes.mark_states(result, np.repeat(codes, lengths))
    notes.mark_seams(result, np.cumsum(lengths)[:-1])
    if overlap:
        result.doubts.append(
            "Its trials overlap, so some samples count twice and p-values are "
            "too small. Cut them to one length, or without overlap."
        )
    return result


def _types(struct: Mapping[str, Any], labels: list[str]) -> list[str]:
    """Types by hdr, elec and grad. Beside MEG, EEG must be named as such."""
    types = {n: t for t, f in _SENSORS.items() for n in labels if f.match(n)}
    for field, usual in ("hdr", ""), ("elec", "eeg"), ("grad", "mag"):
        part = struct[field] if isinstance(struct.get(field), dict) else {}
        names = np.ravel(part.get("label", []))
        kinds = part.get("chantype", [""] * len(names))
        for name, kind in zip(names, np.ravel(kinds), strict=False):
            types[name] = mne_type(str(kind)) or types.get(name, usual)
    if {"mag", "grad"} & set(map(types.get, labels)):
        for name in (n for n in labels if not types.get(n)):
            named = re.match("(?i)[hv]?e[ekcmo]g|sti", name)
            types[name] = "eeg" if named or electrodes_of(name) else "misc"
    return [types.get(name) or "eeg" for name in labels]
