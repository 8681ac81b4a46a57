"""Telling brain channels from the rest, and placing them on a montage."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from conn_lib.signals.series import BRAIN_TYPES

_EAR = r"(?:[am][12]|[lr]m|[lr]pa)"
_REFERENCE = rf"(?:{_EAR}{{1,2}}|ref\d?|le|ar|avg?|car|org)"

# The first pattern that is found in a label decides. Labels are searched in
# lower case, as words: "HEOG_left2" is "heog left 2", "LeftEye" "left eye".
_ROLES = {
    "time": r"^(?:\w+ )?(?:time ?(?:stamp)?s?|zeit|temps|tiempo)\b"
    r"|^(?:t|ts|secs?|seconds|ms|millis(?:econds)?|date|datetime|latency)$",
    "marker": r"\b(?:marker|mark|event|annotation|label|condition|class"
    r"|element|note|comment|stimulus|stimulation)s?\b",
    "trigger": r"\b(?:trig(?:ger)?s?|trg|sti|stim|status|ttl|sync|photic)\b",
    "counter": r"\b(?:index|idx|counter|count|cnt|packet|package|frame|row"
    r"|epoch|trial|unnamed|sequence)s?\b|^(?:samples?|n|no|nr|id)$"
    r"|^sample ?(?:number|num|no|nr|id|index)$",
    "EOG": r"eog|\beye|^(?:[lr]oc|[lis]o [12]|h[lr]|v[ab])(?: [am] [12])?$",
    "ECG": r"ecg|ekg|\bheart\b",
    "EMG": r"emg|\bchin\b",
    "reference": r"^(?:eeg )?(?:(?:re)?ref(?:erence)?|gnd|ground|cms|drl)"
    r"(?: \d)?$|mastoid|\b(?:ear|earlobe|nose)\b",
    "auxiliary": r"\b(?:aux|acc|accel\w*|acc[xyz]|gyro\w*|analog|digital|misc"
    r"|other|not used|unused|resp\w*|gsr|eda|ppg|pleth?|pulse|temp"
    r"|temperature|s[ap]o 2|erg|airflow|battery|hsi|head ?band ?on|quality|cq"
    r"|impedance|interpolated|validation|subject|delta|theta|alpha|beta"
    r"|gamma)\b",
}
_TYPE_OF = {
    "marker": "stim",
    "trigger": "stim",
    "EOG": "eog",
    "ECG": "ecg",
    "EMG": "emg",
}
_ROLE_OF = {kind: role for role, kind in _TYPE_OF.items()}


@cache
def standard_montage() -> Any:
    """MNE's 10-05 montage, which also knows the old names T3 to T6."""
    import mne

    return mne.channels.make_standard_montage("colin27_1005")


@cache
def _standard_names() -> dict[str, str]:
    return {name.lower(): name for name in standard_montage().ch_names}


def _bare(label: str) -> str:
    text = unicodedata.normalize("NFKC", label).lower().strip()
    return re.sub(r"^(?:eeg|raw_)", "", text).strip(" ._-:")


def standard_name(label: str) -> str | None:
    """The montage's name for "EEG T3", "Fc5." or "C3-REF", if it has one."""
    bare = _bare(label)
    if not re.match(rf"{_EAR}\b", bare):
        bare = re.sub(rf" ?[-:_] ?{_REFERENCE}$", "", bare)
    return _standard_names().get(bare)


def keep_scalp_channels(raw: Any) -> Any:
    """Keep the channels that the montage knows; rename and place them."""
    names = {label: standard_name(label) for label in raw.ch_names}
    known = {label: name for label, name in names.items() if name}
    raw.pick(list(known)).rename_channels(known)
    return raw.set_montage(standard_montage())


def roles_of(labels: Sequence[str]) -> list[str]:
    """What each label says that its channel is; "" for a brain channel."""
    bare = [_bare(label) for label in labels]
    roles = [_role(label) for label in labels]
    for place, text in enumerate(bare):
        # In a cap that is numbered A1, A2, A3, ... the first two are no ears.
        ear = re.fullmatch(rf"{_EAR}(?: ?[-:_] ?{_REFERENCE})?", text)
        if ear and f"{text[0]}3" not in bare:
            roles[place] = "reference"
    # BioSemi's spare inputs, unless they are all that was recorded.
    spare = [bool(re.fullmatch(r"exg? ?\d", text)) for text in bare]
    if any(not r and not s for r, s in zip(roles, spare, strict=True)):
        roles = [
            "auxiliary" if is_spare else role
            for role, is_spare in zip(roles, spare, strict=True)
        ]
    return roles


def _role(label: str) -> str:
    if standard_name(label):
        return ""
    text = unicodedata.normalize("NFKC", label)
    text = re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).lower()
    words = " ".join(re.findall(r"[^\W\d_]+|\d+", text))
    found = (role for role, form in _ROLES.items() if re.search(form, words))
    return next(found, "")


def channel_type(role: str) -> str:
    """The MNE type of a channel that has a role."""
    return _TYPE_OF.get(role, "misc") if role else "eeg"


def sort_channels(recording: Any) -> dict[str, str]:
    """Retype what is no brain channel; return each such channel's role."""
    names, types = recording.ch_names, recording.get_channel_types()
    left_out, retyped = {}, {}
    for name, kind, role in zip(names, types, roles_of(names), strict=True):
        if kind == "eeg" and role:
            left_out[name], retyped[name] = role, channel_type(role)
        elif kind not in BRAIN_TYPES:
            stated = f"not EEG or MEG by the file's header (type {kind})"
            left_out[name] = role or _ROLE_OF.get(kind, stated)
    if retyped:
        projections = recording.info["projs"]
        # MNE cannot retype a channel that a projection names.
        for name in {n for p in projections for n in p["data"]["col_names"]}:
            if retyped.pop(name, None) and name not in recording.info["bads"]:
                recording.info["bads"].append(name)
        recording.set_channel_types(retyped, on_unit_change="ignore")
    return left_out


def has_position(info: Any) -> list[bool]:
    """For each channel, whether it has a place on the head."""
    points = (channel["loc"][:3] for channel in info["chs"])
    return [bool(np.isfinite(p).all() and p.any()) for p in points]


def place_channels(recording: Any) -> None:
    """Give EEG channels standard names, and positions if they have none.

    Nothing changes unless the montage knows at least half of the labels: C3
    in a cap numbered A1 to D32 is not the C3 of the 10-20 system.
    """
    types = recording.get_channel_types()
    eeg = [place for place, kind in enumerate(types) if kind == "eeg"]
    labels = [recording.ch_names[place] for place in eeg]
    found = {label: standard_name(label) for label in labels}
    counts = Counter(found.values())
    others = set(recording.ch_names) - set(labels)
    known = {
        label: name
        for label, name in found.items()
        if name and counts[name] == 1 and name not in others
    }
    if not known or 2 * len(known) < len(labels):
        return
    if not recording.info["projs"]:
        recording.rename_channels(known)
    placed = has_position(recording.info)
    if not any(placed[place] for place in eeg):
        recording.set_montage(standard_montage(), on_missing="ignore")
