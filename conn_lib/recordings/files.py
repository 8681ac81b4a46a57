"""Reading one's own recording, whatever its format."""

import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings import arrays, native, tables
from conn_lib.recordings.channels import place_channels, sort_channels
from conn_lib.recordings.notes import MAX_FILE_BYTES, RecordingWithNotes

_READERS: dict[str, Callable[[Path, float | None], RecordingWithNotes]] = {
    ".edf": native.read_edf,
    ".bdf": native.read_edf,
    ".vhdr": native.read_brainvision,
    ".set": native.read_eeglab,
    ".fif": native.read_fif,
    ".fif.gz": native.read_fif,
    ".mat": arrays.read_mat,
    ".npy": arrays.read_npy,
    ".npz": arrays.read_npz,
    ".csv": tables.read_table,
    ".tsv": tables.read_table,
    ".txt": tables.read_table,
    ".dat": tables.read_table,
    ".asc": tables.read_table,
}
_HEADER_OF = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
_HINTS = {
    r"\.(xlsx?|ods)": "Save the sheet as CSV.",
    r"\.(pkl|pickle|joblib|pt)": "Pickles can run code and are never opened. "
    "Save the array with numpy.save.",
    r"\.(locs?|ced|elc|sfp|elp|bvef)": "It holds electrode positions, not "
    "signals. Give the recording itself.",
    r"\.(zip|gz|tar|7z)": "Unpack it first.",
}
# What MNE says of matters that do not bear on an analysis of coupling.
_HARMLESS = re.compile(
    "naming conventions|Limited \\d+ annotation|boundary' events|head radius"
    "|Not setting position|No coordinate information|measurement date"
    "|Online software filter|different (high|low)pass|Complex objects"
    "|Invalid patient|preload=False|[Ff]iducial|multiple events"
)


def read_recording(
    path: str | os.PathLike[str], *, sfreq: float | None = None
) -> Any:
    """Read EEG or MEG from a file, and sort its channels.

    Parameters
    ----------
    path : path-like
        EDF, BDF, BrainVision (``.vhdr``), EEGLAB (``.set``), FIF or
        FieldTrip (``.mat``); an array in ``.npy``, ``.npz`` or ``.mat``; or
        a table in ``.csv``, ``.tsv``, ``.txt``, ``.dat`` or ``.asc``.
    sfreq : float
        Sampling rate in Hz. Required if the file has it in no header,
        comment or time column; refused if it contradicts the file.

    Returns
    -------
    mne.io.Raw or mne.Epochs
        In memory. EOG, ECG, reference, trigger, auxiliary, counter, time and
        marker channels have types that the measures leave out; use
        ``set_channel_types`` to overrule that. EEG channels with 10-05
        labels have standard names, and standard positions unless the file
        has its own. Breaks in the recording are annotated ``BAD_gap``.
        Arrays, and tables that state no unit, keep their numbers unscaled.
    """
    result = read_with_notes(path, sfreq)
    for doubt in result.doubts:
        warnings.warn(f"{path}: {doubt}", RuntimeWarning, stacklevel=2)
    return result.recording


def read_with_notes(
    path: str | os.PathLike[str], sfreq: float | None = None
) -> RecordingWithNotes:
    """Read a recording, and tell how; see `read_recording`."""
    import mne

    if sfreq is not None:
        sfreq = checks.positive("sfreq", sfreq)
    file = recording_file(path)
    try:
        with (
            warnings.catch_warnings(record=True) as caught,
            mne.use_log_level("warning"),
        ):
            warnings.simplefilter("always")
            result = _READERS[_ending(file)](file, sfreq)
            roles = sort_channels(result.recording)
            place_channels(result.recording)
    except InputError as error:
        raise InputError(f"Cannot read {file}. {error}") from error
    except MemoryError:
        raise
    except Exception as error:
        # Given a damaged file, the parsers raise errors of every type.
        raise InputError(
            f"Cannot read {file}. It is truncated, damaged or not a "
            f"{_ending(file)} file ({type(error).__name__}: {error}). Copy "
            "or export it again."
        ) from error
    result.left_out = roles | result.left_out
    said = (str(w.message) for w in caught if w.category is RuntimeWarning)
    result.doubts += [
        text for text in dict.fromkeys(said) if not _HARMLESS.search(text)
    ]
    return result


def recording_file(path: str | os.PathLike[str]) -> Path:
    """The file to open for `path`; refuses what needs no reading to refuse."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file; got {type(path).__name__}.")
    file = Path(path).expanduser()
    if not file.is_file():
        what = "is not a file" if file.exists() else "does not exist"
        raise InputError(f"{file} {what}. Give the path of one recording.")
    ending = _ending(file)
    if ending in _HEADER_OF:
        header = file.with_suffix(_HEADER_OF[ending])
        if not header.is_file():
            raise InputError(
                f"Cannot read {file}. Its companion file {header.name} is "
                "missing. Put the two in one folder."
            )
        return recording_file(header)
    if ending not in _READERS:
        hints = (h for e, h in _HINTS.items() if re.fullmatch(e, ending))
        advice = next(hints, "If MNE reads the format, save it as FIF.")
        raise InputError(
            f"Cannot read {file}. The ending {ending!r} is none of "
            f"{', '.join(_READERS)}. {advice}"
        )
    size = file.stat().st_size
    if not size:
        raise InputError(f"{file} is empty. Copy or export it again.")
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{file} has {size / 1e9:,.1f} GB, and the limit is "
            f"{MAX_FILE_BYTES / 1e9:g} GB. Export a shorter stretch."
        )
    if not os.access(file, os.R_OK):
        raise InputError(f"{file} may not be read. Check its permissions.")
    return file


def _ending(file: Path) -> str:
    name = file.name.lower()
    return ".fif.gz" if name.endswith(".fif.gz") else file.suffix.lower()
