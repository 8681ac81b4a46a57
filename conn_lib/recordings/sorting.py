"""Deciding which channels are brain: by types, units, values, then names."""

import re
from pathlib import Path

from conn_lib.recordings import channels, roles
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.signals.series import BRAIN_TYPES

# The types of BIDS, FieldTrip and XDF, in lower case, and MNE's for them.
_TYPES = {
    "eeg|seeg|ecog|dbs|ecg|emg": r"\g<0>",
    "[hv]?eog": "eog",
    "lfp|ieeg": "seeg",
    "meg(?:mag|grad|axial|gradaxial)?": "mag",
    "meg(?:grad)?planar": "grad",
    "(?:meg)?ref(?:mag|grad|planar).*": "ref_meg",
    "trig.*|stim.*|markers?": "stim",
    "|n/a|unknown": "",
    ".*": "misc",
}
_ROLE_OF = {"stim": "trigger", "eog": "EOG", "ecg": "ECG", "emg": "EMG"}


def mne_type(stated: str) -> str:
    """MNE's type for one that a file states; "" if it states none."""
    found = (re.fullmatch(form, stated.strip().lower()) for form in _TYPES)
    pairs = zip(found, _TYPES.values(), strict=True)
    return next(match.expand(kind) for match, kind in pairs if match)


def listed_channels(path: Path) -> dict[str, tuple[str, bool]]:
    """The type of each channel in a BIDS channels.tsv, and if it is bad."""
    import pandas as pd

    entities = set(path.name.split(".")[0].split("_"))
    # A list may be inherited from any folder up to the data set's root.
    folders = list(path.absolute().parents)[:4]
    roots = [(f / "dataset_description.json").is_file() for f in folders]
    for folder in folders[: roots.index(True) + 1 if any(roots) else 1]:
        lists = {
            f: f.name.split("_")[:-1] for f in folder.glob("*channels.tsv")
        }
        if fit := [file for file in lists if entities.issuperset(lists[file])]:
            table = pd.read_table(
                max(fit, key=lambda f: len(f.name)), dtype=str, na_filter=False
            )
            table = table.reindex(
                columns=["name", "type", "status"], fill_value=""
            )
            return {n: (mne_type(t), s == "bad") for n, t, s in table.values}
    return {}


def sort_channels(
    result: RecordingWithNotes, listed: dict[str, tuple[str, bool]]
) -> None:
    """Type the channels, and record why each of the others is left out.

    The type ``eeg`` in a recording proves nothing, since it is the default
    of most readers. Any other is believed, and so is all that is `listed`.
    """
    recording, left_out = result.recording, result.left_out
    names, bads = recording.ch_names, recording.info["bads"]
    before = dict(zip(names, recording.get_channel_types(), strict=True))
    types, by_name, guessed = dict(before), roles.roles_of(names), []
    # Label time courses and source estimates have the type misc.
    wanted = BRAIN_TYPES if BRAIN_TYPES & set(types.values()) else {"misc"}
    for k, name in enumerate(names):
        role, (stated, bad) = by_name[k], listed.get(name, ("", False))
        if bad and name not in bads:
            bads.append(name)
        if stated:
            left_out.pop(name, None)
            types[name] = stated
        elif types[name] == "eeg":
            guessed.append(name)
            if name not in left_out:
                role = roles.with_values(name, role, recording.get_data([k]))
            if role := left_out.get(name, role):
                left_out[name], types[name] = role, roles.channel_type(role)
        if types[name] not in BRAIN_TYPES | wanted:
            typed = _ROLE_OF.get(types[name], f"of the type {types[name]}")
            left_out.setdefault(name, typed if stated else role or typed)
    if listed:
        result.notes.append("Types and bad channels come from channels.tsv.")
        result.doubt(guessed, "Not typed in channels.tsv")
    if set(names) <= set(left_out):
        result.doubt(names, "None of these channels seems to be EEG or MEG")
    _doubt_guesses(result, guessed)
    changed = {n: kind for n, kind in types.items() if kind != before[n]}
    # MNE cannot retype a channel that a projector names.
    for projector in recording.info["projs"]:
        for name in projector["data"]["col_names"]:
            if changed.pop(name, None) and name in left_out.keys() - bads:
                bads.append(name)
    recording.set_channel_types(changed, on_unit_change="ignore")


def _doubt_guesses(result: RecordingWithNotes, names: list[str]) -> None:
    """Name the channels of which the evidence leaves a doubt."""
    kept = [name for name in names if name not in result.left_out]
    slow = [n for n in names if result.left_out.get(n) == "slow sensor"]
    result.doubt(slow, "Left out, as their values change too seldom for EEG")
    if channels.is_scalp(kept):
        odd = [name for name in kept if not channels.electrodes_of(name)]
        result.doubt(odd, "Taken for EEG, though no scalp site has the name")
    elif len({re.sub(r"\d", "", name) for name in kept}) > 1:
        odd = [name for name in kept if roles.role_by_label(name)]
        result.doubt(odd, "Taken for contacts, but named like other sensors")
        alike = re.compile(r"(?i)(?:eeg |pol )?(?!ex)[a-z']{1,4} ?\d")
        lost = [n for n in names if n in result.left_out and alike.match(n)]
        result.doubt(lost, "Left out, though they could be contacts")
