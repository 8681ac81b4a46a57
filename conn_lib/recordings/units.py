"""Units of voltage, however they are spelt."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from conn_lib.recordings.channels import electrodes_of, series_sizes
from conn_lib.recordings.notes import RecordingWithNotes

# The last forms of micro are what is left of it in a wrong code page.
_PREFIXES = {"": 1.0, "m|milli": 1e-3, "n|nano": 1e-9}
_PREFIXES["u|mu|mi[ck]ro|[âî]?μ|î1⁄4|\x83ê|[?\ufffd]+"] = 1e-6


def plain_unit(text: str) -> str:
    """A unit in lower case, without brackets."""
    return unicodedata.normalize("NFKC", text).strip("()[] \0").lower()


def volts(unit: str) -> float | None:
    """The volts in a unit, or None if it is no voltage."""
    for prefix, factor in _PREFIXES.items():
        if re.fullmatch(f"(?:{prefix})[ -]?v(?:ol|olts?)?", plain_unit(unit)):
            return factor
    return None


def volt_factors(
    result: RecordingWithNotes,
    labels: Sequence[str],
    units: Sequence[str],
    brain: Collection[str],
) -> list[float]:
    """What brings each channel to volts, or 1.

    Of the channels that may be `brain`, those in a unit that is no voltage
    and not that of the rest are left out.
    """
    keys = [volts(unit) or plain_unit(unit) for unit in units]
    open_ = [k for k, label in enumerate(labels) if label in brain]
    voters = [k for k in open_ if electrodes_of(labels[k])] or open_
    votes = sorted((keys[k] for k in voters), key=lambda key: type(key) is str)
    usual = max(votes, key=votes.count, default="")
    result.calibrated = isinstance(usual, float)
    blank = [k for k in open_ if usual and not keys[k]]
    sizes = series_sizes(labels)
    for k in open_:
        if k in blank and (electrodes_of(labels[k]) or sizes[k] > 3):
            keys[k] = usual
        elif keys[k] != usual and isinstance(keys[k], str):
            result.left_out[labels[k]] = (
                f"in another unit ({units[k] or 'none'})"
            )
    for kept, what in (
        (True, "Taken to be in the others' unit"),
        (False, "Left out"),
    ):
        names = [labels[k] for k in blank if bool(keys[k]) == kept]
        result.doubt(names, f"{what}, since they state no unit")
    if result.calibrated:
        result.notes.append("The samples were scaled to volts.")
    return [key if isinstance(key, float) else 1.0 for key in keys]
