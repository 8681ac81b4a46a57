"""What MNE's objects say of their samples: types, projectors, bad spans."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.lazy import mne
from conn_lib.signals.channels import BRAIN_TYPES
from conn_lib.typedefs import Array


def usable_channels(data: Any) -> list[str]:
    """Good brain channels; good `misc` channels if none is typed as brain."""
    types = data.get_channel_types()
    wanted = BRAIN_TYPES if BRAIN_TYPES & set(types) else {"misc"}
    typed = zip(data.ch_names, types, strict=True)
    return [n for n, t in typed if t in wanted and n not in data.info["bads"]]


def pending_projection(info: Any, picks: Sequence[int]) -> Array | None:
    """The (pick, channel) matrix of projectors that are not yet applied."""
    if all(projector["active"] for projector in info["projs"]):
        return None
    unit = np.eye(len(info["ch_names"]))
    probe = mne.io.RawArray(unit.copy(), info, verbose="error")
    matrix = probe.apply_proj(verbose="error").get_data()[picks]
    return None if np.array_equal(matrix, unit[picks]) else matrix


def bad_spans(data: Any) -> list[tuple[int, int]]:
    """Spans annotated BAD, and the seams that MNE and EEGLAB mark.

    Each is a first sample and the one after the last; they are equal for a
    seam. The samples of Epochs are counted through, epoch after epoch.
    """
    notes, rate, n = data.annotations, data.info["sfreq"], len(data.times)
    marks = ("bad", "edge", "boundary")
    if not notes or not any(
        text.lower().startswith(marks) for text in notes.description
    ):
        return []
    if hasattr(data, "events"):
        zero, by_epoch = data.tmin, data.get_annotations_per_epoch()
    else:
        rows = zip(notes.onset, notes.duration, notes.description, strict=True)
        zero, by_epoch = data.first_time, [rows]
    spans = []
    for epoch, annotations in enumerate(by_epoch):
        for onset, duration, text, *_ in annotations:
            if text.lower().startswith(marks):
                end = onset + duration * text.lower().startswith("bad")
                edges = np.round((np.array([onset, end]) - zero) * rate)
                low, high = epoch * n + edges.clip(0, n).astype(int)
                spans.append((int(low), int(high)))
    return spans


def epoch_onsets(epochs: Any) -> Array | None:
    """Where the events put each epoch, in samples at the epochs' rate."""
    samples = epochs.events[:, 0]
    # Epochs made from an array get the events 0, 1, 2, ...
    if np.median(np.diff(np.sort(samples), prepend=-1)) <= 1:
        return None
    rate = epochs.info["sfreq"]
    # Resampling and decimating leave the events at the recording's rate.
    before = float(np.ravel(getattr(epochs, "_raw_sfreq", rate))[0])
    return np.asarray(np.round(samples * rate / before), int)


def is_source_estimate(data: object) -> bool:
    """Whether it is any of MNE's kinds of source estimate."""
    return all(hasattr(data, name) for name in ("vertices", "tstep", "data"))


def vertex_names(estimates: Sequence[Any]) -> list[str]:
    """A name for each row of some source estimates, which must be alike."""
    first = estimates[0]
    if first.data.ndim != 2:
        raise InputError(
            "data holds vector source estimates, with three series at each "
            "vertex. Choose one orientation with their `project` method."
        )
    for place, other in enumerate(estimates):
        if not (
            is_source_estimate(other)
            and other.data.shape == first.data.shape
            and np.isclose(other.tstep, first.tstep, rtol=1e-6, atol=0)
            and all(map(np.array_equal, other.vertices, first.vertices))
        ):
            raise InputError(
                f"Source estimate {place} differs from the first in its "
                "vertices, rate or length. Morph and crop them to agree."
            )
    spaces = [] if type(first).__name__.startswith("Vol") else ["lh", "rh"]
    spaces += [f"vol{k}" for k in range(len(first.vertices) - len(spaces))]
    parts = zip(spaces, first.vertices, strict=True)
    return [f"{space}-{vertex}" for space, own in parts for vertex in own]
