"""Standard names of EEG channels, and their places on the head."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from conn_lib.lazy import mne

EAR = r"(?:[am][12]|[lr]m|[lr]pa)"
REFERENCE = rf" ?[-:_/] ?(?:{EAR}(?:\+?{EAR})?|ref\d?|le|ar|avg?|car|org)"


@cache
def standard_montage() -> Any:
    """MNE's 10-05 montage, which also knows the old names T3 to T6."""
    return mne.channels.make_standard_montage("colin27_1005")


@cache
def _standard_names() -> dict[str, str]:
    return {name.lower(): name for name in standard_montage().ch_names}


def bare_label(label: str) -> str:
    """A label in lower case, without a prefix such as "EEG"."""
    text = unicodedata.normalize("NFKC", label).lower().strip()
    return re.sub(r"^(?:eeg|raw_|pol )", "", text).strip(" ._-:")


def standard_name(label: str) -> str | None:
    """The montage's name for "EEG T3", "Fc5." or "F3-M2", if it has one."""
    bare = bare_label(label)
    if not re.match(rf"{EAR}\b", bare):
        bare = re.sub(f"{REFERENCE}$", "", bare)
    return _standard_names().get(bare)


def electrodes_of(label: str) -> list[str]:
    """The standard electrode of a label, both of a bipolar one, or none."""
    parts = [label] if standard_name(label) else re.split("[-:]", label)
    names = [name for part in parts if (name := standard_name(part))]
    return names if len(names) == len(parts) else []


def series_sizes(labels: Sequence[str]) -> list[int]:
    """How many numbers go with each label's stem: 8 for LT1, ..., LT8."""
    found = [re.match(r"(\D*)(\d+)", bare_label(label)) for label in labels]
    sizes = Counter(stem for stem, _ in {m.groups() for m in found if m})
    return [sizes[match[1]] if match else 0 for match in found]


def is_scalp(labels: Sequence[str]) -> bool:
    """Whether at least half of the labels are places of the 10-05 system.

    C3 on a shaft of contacts, or in a cap numbered A1 to D32, is not one. A
    series of standard names is believed only beside a midline electrode.
    """
    found = [electrodes_of(label) for label in labels]
    midline = any(name.endswith("z") for names in found for name in names)
    pairs = zip(found, series_sizes(labels), strict=True)
    n_known = sum(bool(names) and (midline or n < 4) for names, n in pairs)
    return 2 * n_known >= len(labels) > 0


def has_position(info: Any) -> list[bool]:
    """For each channel, whether it has a place on the head."""
    points = (channel["loc"][:3] for channel in info["chs"])
    return [bool(np.isfinite(p).all() and p.any()) for p in points]


def place_channels(recording: Any) -> None:
    """Give scalp channels standard names, and positions if they have none."""
    eeg = mne.pick_types(recording.info, eeg=True, exclude=())
    labels = [recording.ch_names[k] for k in eeg]
    if not is_scalp(labels):
        return
    if not any(np.take(has_position(recording.info), eeg)):
        places = standard_montage().get_positions()
        points = places.pop("ch_pos")
        midway = {
            label: np.mean([points[name] for name in names], axis=0)
            for label in labels
            if (names := electrodes_of(label))
        }
        montage = mne.channels.make_dig_montage(midway, **places)
        recording.set_montage(montage, on_missing="ignore")
    new = {old: standard_name(old) or old for old in recording.ch_names}
    counts = Counter(new.values())
    if not recording.info["projs"]:
        unique = {old: new[old] for old in labels if counts[new[old]] == 1}
        recording.rename_channels(unique)
