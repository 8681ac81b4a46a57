"""Which channels a report analyses."""

from collections.abc import Sequence
from typing import Any

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings.channels import standard_name
from conn_lib.recordings.notes import RecordingWithNotes

#: Whole-head MEG has 306; the work grows with the square of the number.
MAX_CHANNELS = 320
# Sensors of different types have different units, so one type is analysed.
_PREFERRED = ("mag", "eeg", "grad", "csd", "ecog", "seeg", "dbs", "misc")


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
        present = {types[name] for name in good}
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
            f"{len(chosen)}. List some in the parameter channels; of "
            "source estimates, take label time courses."
        )
    return chosen, {n: why for n, why in reasons.items() if n not in chosen}


def require_pair(names: Sequence[str], left_out: dict[str, str]) -> None:
    """Refuse fewer than two channels, and say where the others went."""
    if len(names) < 2:
        others = [f"{name} ({why})" for name, why in left_out.items()]
        raise InputError(
            f"Coupling needs two channels, and there is only {list(names)}. "
            "Left "
            f"out: {', '.join(others[:30]) or 'none'}. To analyse others, "
            "list them all in the parameter channels."
        )


def reference_channels(
    recording: Any, chosen: Sequence[str], reference: Sequence[str]
) -> list[str]:
    """The electrodes of a new reference; none for the average of `chosen`."""
    types = set(recording.get_channel_types(list(chosen)))
    if reference and types & {"mag", "grad"}:
        raise InputError(
            f"reference is {', '.join(reference)}, but MEG has no reference. "
            "Leave it empty."
        )
    if [word.lower() for word in reference] != ["average"]:
        return find_channels("reference (or 'average')", reference, recording)
    if len(chosen) < 3:
        raise InputError(
            "The average reference makes two channels mirror images of each "
            "other. Leave reference empty, or analyse more channels."
        )
    return []
