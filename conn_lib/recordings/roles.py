"""What a channel is, by its label or its values; "" is a brain signal."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from conn_lib.recordings import channels
from conn_lib.typedefs import Array

# The first pattern that is found in a label decides. Labels are searched in
# lower case, as words: "HEOG_left2" is "heog left 2", "LeftEye" "left eye".
_ROLES = {
    "time": r"^(?:\w+ )?(?:time ?(?:stamp)?s?|zeit|temps|tiempo)\b"
    r"|^(?:t|ts|secs?|seconds|ms|millis(?:econds)?|date|datetime|latency)$",
    "marker": r"\b(?:marker|mark|event|annotation|label|condition|class|state"
    r"|stage|hypnogram|element|note|comment|stimulus|stimulation)s?\b",
    "trigger": r"\b(?:trig(?:ger)?s?|trg|sti|stim|status|ttl|sync|photic)\b",
    "counter": r"\b(?:index|idx|counter|count|cnt|packet|package|frame|row"
    r"|epoch|trial|unnamed|sequence)s?\b|^(?:samples?|n|no|nr|id)$"
    r"|^sample ?(?:number|num|no|nr|id|index)$",
    "EOG": r"eog|\beye|^(?:[lr]oc(?: \d)?|[lis]o [12]|hl|v[ab])"
    r"(?: [am] [12]| ref| le)?$",
    "ECG": r"ecg|ekg|\bheart\b",
    "EMG": r"emg|\b(?:[lrc]?chin|[lr]?legs?|[lr]?arm|(?:sub)?mental\w*|tib\w*"
    r"|masseter|plm\w?)\b|^[lr]at(?: \d)?$",
    "reference": r"^(?:(?:re)?ref(?:erence)?|gnd|ground|cms|drl)(?: \d)?$"
    r"|mastoid|\b(?:ear|earlobe|nose)\b",
    "auxiliary": r"\b(?:aux|acc|accel\w*|acc[xyz]|gyro\w*|analog|digital|misc"
    r"|other|not used|unused|resp\w*|gsr|eda|ppg|pleth\w*|plet|puls\w*|temp"
    r"|temperature|s[ap]o 2|erg|battery|hsi|head ?band ?on|quality|cq|dc|bio"
    r"|impedance|interpolated|validation|subject|delta|theta|alpha|beta|gamma"
    r"|snor\w*|tho|thor\w*|chest|abd\w*|\w*flow|nasal|cannula|therm\w*|effort"
    r"|pos|position|body|press\w*|[cb]i?pap|leak|ptaf|(?:et)?co 2|sound|mic"
    r"|audio|light|osat|oxy\w*|ibi|bursts|suppr|rssi|mot|magnet\w*)\b|^[hp]r$",
}
# A contact has a short name, and not that of an amplifier's numbered inputs.
_INPUTS = "[hv]?e[cemko]g|aux|misc|tri?g|ttl|sti|dc|bio|gyro|cq|hsi|chin|leg"
_CONTACT = re.compile(rf"(?!{_INPUTS})[a-z']{{1,4}}[ _-]?\d")
_OTHER_UNIT = re.compile(r"[(\[](?:g|%|bpm|°.*|deg.*|m/s.*)[)\]]$|^\$a\d")


def roles_of(labels: Sequence[str]) -> list[str]:
    """What each label says that its channel is, in view of the others."""
    bare = [channels.bare_label(label) for label in labels]
    roles = [role_by_label(label) for label in labels]
    # BioSemi's spare inputs count only if they are all that was recorded.
    spare = {text for text in bare if re.fullmatch(r"exg? ?\d", text)}
    rest = [t for t, role in zip(bare, roles, strict=True) if not role]
    rest = [text for text in rest if text not in spare]
    scalp = channels.is_scalp(rest)
    ear = rf"{channels.EAR}(?:{channels.REFERENCE})?"
    for k, size in enumerate(channels.series_sizes(labels)):
        text, known = bare[k], channels.electrodes_of(labels[k])
        # Nihon Kohden writes POL before all but the 10-20 electrodes.
        extra = labels[k].startswith("POL ") and not (known or roles[k])
        if (text in spare and rest) or (extra and (scalp or size < 2)):
            roles[k] = "auxiliary"
        elif size >= 4 and not scalp and _CONTACT.match(text):
            roles[k] = ""  # A contact, such as ACC1 of eight.
        elif (size < 3 and re.fullmatch(ear, text)) or (scalp and text == "e"):
            roles[k] = "reference"
        elif size < 3 and re.match(r"e[12](?:\W|$)", text):
            roles[k] = "EOG" if scalp or len(text) > 2 else ""
    return roles


def role_by_label(label: str) -> str:
    """What a label says when it stands alone."""
    if channels.electrodes_of(label):
        return ""
    text = unicodedata.normalize("NFKC", label)
    text = re.sub(r"^(?:EEG|POL) (?!\W*sec)", "", text)  # Not "EEG sec".
    text = re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).lower()
    words = " ".join(re.findall(r"[^\W\d_]+|\d+", text))
    found = (role for role, form in _ROLES.items() if re.search(form, words))
    return next(found, "auxiliary" if _OTHER_UNIT.search(text) else "")


def role_by_values(values: Array) -> str:
    """Recognise counters, clocks, codes and sensors that are read seldom."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return "empty"
    steps = np.diff(finite)
    if len(steps) < 16 or not steps.any() or np.mean(steps < 0) > 0.25:
        return ""
    moved, whole = steps != 0, (finite == np.round(finite)).all()
    if whole and moved.mean() < 0.1 and len(np.unique(finite)) <= 64:
        return "marker"
    # Packets may hold a count or a time for several samples.
    if whole and max(np.mean(steps[moved] == k) for k in (1, 2)) > 0.9:
        return "counter"
    # A slow wave rises for a while too, but not at one pace.
    span = min(48, len(steps) // 4)
    strides = finite[span:] - finite[:-span]
    usual = np.median(strides)
    if usual > 0 and np.mean(abs(strides - usual) <= 0.5 * usual) > 0.9:
        return "time"
    # A signal that is flat for long still changes at each sample elsewhere.
    in_a_row = moved[1:][moved[:-1]].sum()
    seldom = moved.mean() < 0.3 and in_a_row < 0.6 * moved.sum()
    return "slow sensor" if seldom and moved.sum() > 8 else ""


def with_values(label: str, role: str, values: Array) -> str:
    """The role of a label, corrected by its values where they say more."""
    if (role and "eye" not in label.lower()) or channels.electrodes_of(label):
        return role
    return role_by_values(values) or role
