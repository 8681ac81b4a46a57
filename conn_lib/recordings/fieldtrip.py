"""FieldTrip's structure for raw data: trials, labels and time axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings.clock import Clock, settle_rate
from conn_lib.recordings.notes import (
    RecordingWithNotes,
    from_samples,
    mark_seams,
    require_size,
)

_MEG_TYPES = {
    "megmag": "mag",
    "meggrad": "mag",
    "megaxial": "mag",
    "megplanar": "grad",
}


def from_structure(
    struct: Mapping[str, Any], sfreq: float | None
) -> RecordingWithNotes:
    """Epochs; or continuous data, if there is one trial or they are unequal.

    MNE's own reader needs the original recording to type the channels, and
    refuses trials of unequal length.
    """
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
    require_size(len(labels), sum(trial.size for trial in trials))
    axes = struct.get("time", [])
    if len(axes) and np.ndim(axes[0]) == 0:
        axes = [axes]
    stated = clock = None
    if "fsample" in struct:
        stated = float(np.ravel(struct["fsample"])[0]), "the field fsample"
    if len(axes):
        clock = Clock(np.asarray(axes[0]), "the field time", unit=1.0)
    sfreq, result.rate_from = settle_rate(sfreq, stated, clock, result)
    lengths = [trial.shape[1] for trial in trials]
    starts = {round(axis[0] * sfreq) for axis in axes} or {0}
    if len(trials) > 1 and len(set(lengths)) == len(starts) == 1:
        tmin = starts.pop() / sfreq
        from_samples(result, np.stack(trials), labels, sfreq, tmin)
        _name_conditions(result.recording, struct.get("trialinfo"))
    else:
        from_samples(result, np.hstack(trials), labels, sfreq)
        mark_seams(result.recording, np.cumsum(lengths)[:-1])
        if len(trials) > 1:
            result.notes.append(
                f"Its {len(trials)} trials have different time axes, so they "
                "were joined, with a break between each and the next."
            )
    _type_meg(result.recording, struct.get("grad", {}))
    return result


def _name_conditions(epochs: Any, trialinfo: Any) -> None:
    """Take the first column of trialinfo for the event of each trial."""
    if np.shape(trialinfo)[:1] == (len(epochs),):
        codes = np.asarray(trialinfo, float).reshape(len(epochs), -1)[:, 0]
        if (codes == np.round(codes)).all():
            epochs.events[:, 2] = codes
            epochs.event_id = {f"{c:.0f}": int(c) for c in np.unique(codes)}


def _type_meg(recording: Any, grad: Mapping[str, Any]) -> None:
    kinds = zip(grad.get("label", []), grad.get("chantype", []), strict=False)
    types = {
        label: _MEG_TYPES.get(kind, "ref_meg")
        for label, kind in kinds
        if label in recording.ch_names
    }
    if types:
        recording.set_channel_types(types, on_unit_change="ignore")
