"""Which channels, and which stretches of time, a report analyses."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings.channels import standard_name
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.signals.series import BRAIN_TYPES
from conn_lib.typedefs import Array

#: Whole-head MEG has 306; the work grows with the square of the number.
MAX_CHANNELS = 320
# Sensors of different types have different units, so one type is analysed.
_PREFERRED = ("mag", "eeg", "grad", "csd", "ecog", "seeg", "dbs")


def find_channels(
    parameter: str, wanted: Sequence[str], recording: Any
) -> list[str]:
    """The channels meant by names, labels such as "EEG T3", or types."""
    names, types = recording.ch_names, recording.get_channel_types()
    found: list[str] = []
    for word in wanted:
        forms = {word.lower(), str(standard_name(word)).lower()}
        alike = [name for name in names if name.lower() in forms]
        typed = [n for n, t in zip(names, types, strict=True) if t == word]
        if word in names or not (alike or typed):
            found += [checks.known_name(f"entry of {parameter}", word, names)]
        else:
            found += alike or typed
    return list(dict.fromkeys(found))


def choose_channels(
    contents: RecordingWithNotes,
    channels: Sequence[str],
    exclude: Sequence[str],
) -> tuple[list[str], dict[str, str]]:
    """The channels to analyse, and why each other one is left out."""
    recording = contents.recording
    names, bads = recording.ch_names, recording.info["bads"]
    types = dict(zip(names, recording.get_channel_types(), strict=True))
    reasons = dict.fromkeys(bads, "marked bad in the file") | contents.left_out
    if channels:
        asked = find_channels("channels", channels, recording)
        chosen = [n for n in asked if n not in bads or n in channels]
        rest = "not listed in channels"
    else:
        good = [name for name in names if name not in reasons]
        present = {types[name] for name in good} & BRAIN_TYPES
        kind = next((kind for kind in _PREFERRED if kind in present), None)
        chosen = [name for name in good if types[name] == kind]
        rest = f"of another sensor type than {kind}"
    reasons = dict.fromkeys(names, rest) | reasons
    for name in find_channels("exclude", exclude, recording):
        reasons[name] = "listed in exclude"
        chosen = [other for other in chosen if other != name]
    if len(chosen) > MAX_CHANNELS:
        raise InputError(
            f"A report covers up to {MAX_CHANNELS} channels, and there are "
            f"{len(chosen)}. List some in the parameter channels."
        )
    return chosen, {n: why for n, why in reasons.items() if n not in chosen}


def require_pair(names: Sequence[str], left_out: dict[str, str]) -> None:
    """Refuse fewer than two channels, and say where the others went."""
    if len(names) < 2:
        others = [f"{name} ({why})" for name, why in left_out.items()]
        raise InputError(
            f"Coupling needs two channels, and {len(names)} remain(s). Left "
            f"out: {', '.join(others[:30]) or 'none'}. To analyse others, "
            "list them in the parameter channels."
        )


def events_of(recording: Any) -> dict[str, Array]:
    """For each event, its samples in a Raw or its epochs in an Epochs."""
    import mne

    found: dict[str, list[int]] = {}
    if isinstance(recording, mne.BaseEpochs):
        for name, code in recording.event_id.items():
            epochs = np.flatnonzero(recording.events[:, 2] == code)
            for tag in {name, *name.split("/")}:
                found.setdefault(_spaced(tag), []).extend(epochs)
        return {name: np.unique(found[name]) for name in sorted(found)}
    notes, rate = recording.annotations, recording.info["sfreq"]
    for onset, text in zip(notes.onset, notes.description, strict=True):
        if not re.match("bad|edge|boundary", text, re.IGNORECASE):
            sample = round((onset - recording.first_time) * rate)
            found.setdefault(_spaced(text), []).append(sample)
    if not found and "stim" in recording.get_channel_types():
        stims = mne.pick_types(recording.info, stim=True)
        names = [recording.ch_names[pick] for pick in stims]
        name = next((n for n in ("STI101", "STI 014") if n in names), names[0])
        codes = np.nan_to_num(recording.get_data([name])[0], False, 0, 0, 0)
        # BioSemi keeps the state of its amplifier in the higher bits.
        codes = codes.astype(int) & (0xFFFF if name == "Status" else -1)
        for sample in np.flatnonzero(np.diff(codes) * codes[1:]) + 1:
            found.setdefault(str(codes[sample]), []).append(int(sample))
    return {name: np.unique(found[name]) for name in sorted(found)}


def _spaced(text: str) -> str:
    return " ".join(text.split())


def places_of(recording: Any, event: str) -> Array:
    """The entry of `events_of` for one event, which must exist."""
    events = events_of(recording)
    counts = Counter({name: len(places) for name, places in events.items()})
    common = [name for name, _ in counts.most_common(30)]
    if _spaced(event) not in events:
        checks.known_name("event", event, common)
    return events[_spaced(event)]
