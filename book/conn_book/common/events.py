"""When things happen in a recording: onsets of events, spans of states."""

import re
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import mne
from conn_lib.typedefs import Array

_NO_EVENT = re.compile("bad|edge|boundary", re.IGNORECASE)


def events_of(recording: Any) -> dict[str, Array]:
    """Every event by name: its samples in a Raw, or its epochs in an Epochs.

    Samples count from the first one that the Raw holds. Its events are its
    annotations or, if it has none, the codes on its trigger channel.
    """
    if isinstance(recording, mne.BaseEpochs):
        codes, names = recording.events[:, 2], recording.event_id
        return {n: np.flatnonzero(codes == names[n]) for n in sorted(names)}
    return _annotated(recording) or _triggered(recording)


def event_onsets(recording: Any, event: str) -> Array:
    """The samples of a Raw at which an event begins, or the epochs of it.

    `event` is an annotation, a kind of epoch, a part of either between
    slashes (``"left"`` in ``"visual/left"``), or a trigger code.
    """
    events = events_of(recording)
    if not _named(event, events) and not hasattr(recording, "events"):
        events = _triggered(recording) | events
    if not (names := _named(event, events)):
        common = sorted(events, key=lambda name: -len(events[name]))
        checks.known_name("event", event, common[:30])
    return np.unique(np.concatenate([events[name] for name in names]))


def state_spans(raw: Any, state: str) -> Array:
    """The stretches of a Raw in a state, as rows of (first sample, stop).

    `state` is an annotation with a duration, such as ``"N2"``; a channel and
    its value, such as ``"label=0"``; or a value of the trigger channel.
    Stretches that touch or overlap are joined.
    """
    notes, rate = raw.annotations, raw.info["sfreq"]
    inside = np.zeros(raw.n_times, bool)
    lasting = notes.duration * rate >= 1
    for k in np.flatnonzero(lasting):
        if _named(state, [notes.description[k]]):
            start = (notes.onset[k] - raw.first_time) * rate
            stop = start + notes.duration[k] * rate
            inside[max(0, round(start)) : max(0, round(stop))] = True
    column, _, value = (part.strip() for part in state.rpartition("="))
    if not inside.any() and re.fullmatch(r"-?\d+(\.\d*)?", value):
        if column:
            checks.known_name("channel in state", column, raw.ch_names)
        if column := column or _trigger_channel(raw):
            inside = _codes(raw, column) == float(value)
    if not inside.any():
        known = ", ".join(sorted(set(notes.description[lasting]))[:30])
        raise InputError(
            f"The recording is never in the state {state!r}. Name an "
            f"annotation that has a duration ({known or 'there are none'}), "
            "or a channel and one of its values, as in label=0."
        )
    edges = np.flatnonzero(np.diff(inside, prepend=False, append=False))
    return edges.reshape(-1, 2)


def _named(wanted: str, names: Any) -> list[str]:
    """The names that are `wanted` or hold it as a tag, whatever the blanks."""
    return [
        name
        for name in names
        if wanted.split() in [tag.split() for tag in (name, *name.split("/"))]
    ]


def _annotated(raw: Any) -> dict[str, Array]:
    texts = sorted(set(map(str, raw.annotations.description)))
    codes = {t: k for k, t in enumerate(texts, 1) if not _NO_EVENT.match(t)}
    if not codes:
        return {}
    events, found = mne.events_from_annotations(
        raw, codes, regexp=None, verbose="error"
    )
    samples = events[:, 0] - raw.first_samp
    return {
        str(n): np.unique(samples[events[:, 2] == found[n]]) for n in found
    }


def _triggered(raw: Any) -> dict[str, Array]:
    if not (name := _trigger_channel(raw)):
        return {}
    codes = np.nan_to_num(_codes(raw, name), posinf=0, neginf=0)
    info = mne.create_info([name], raw.info["sfreq"], "stim")
    alone = mne.io.RawArray(codes[np.newaxis], info, verbose="error")
    samples, _, values = mne.find_events(
        alone, name, consecutive=True, shortest_event=1, verbose="error"
    ).T
    return {str(code): samples[values == code] for code in np.unique(values)}


def _trigger_channel(raw: Any) -> str:
    types = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    names = [name for name, kind in types if kind == "stim"]
    summed = [name for name in ("STI101", "STI 014") if name in names]
    return next(iter(summed or names), "")


def _codes(raw: Any, name: str) -> Array:
    codes = np.asarray(raw.get_data([raw.ch_names.index(name)])[0])
    # BioSemi keeps the state of its amplifier in the bits above the 16th.
    return codes % 2**16 if name == "Status" else codes
