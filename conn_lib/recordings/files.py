"""Reading one's own recording, whatever its format."""

import os
import re
import warnings
from itertools import filterfalse
from pathlib import Path
from typing import Any

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import mne
from conn_lib.recordings import arrays, edf, native, notes, sorting, tables
from conn_lib.recordings.channels import place_channels
from conn_lib.recordings.notes import RecordingWithNotes, ending_of

_FORMATS = {
    " ".join(native.OTHERS): native.read_other,
    ".edf .bdf .gdf": edf.read_edf,
    ".vhdr .ahdr": native.read_brainvision,
    ".set": native.read_eeglab,
    ".fif .fif.gz": native.read_fif,
    ".cnt": native.read_cnt,
    ".stc .h5": native.read_sources,
    ".xdf .xdfz": native.read_xdf,
    ".mat": arrays.read_mat,
    ".npy .npz": arrays.read_numpy,
    ".csv .tsv .txt .dat .asc": tables.read_table,
}
_READERS = {e: read for ends, read in _FORMATS.items() for e in ends.split()}
# The headers that may stand beside a file of samples or markers.
_HEADERS = {".eeg": ".vhdr .ahdr", ".vmrk": ".vhdr", ".fdt": ".set"}
_HEADERS |= {".dat": ".vhdr .lay .dap", ".seg": ".vhdr"}
# How a file begins if its format is not the usual one for its ending.
_OTHER_FORMAT = (b"EEG-1", b"QI-403", b"DAE-2", b"BCI2000", b"HeaderLen")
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
    "|Invalid patient|preload=False|[Ff]iducial|multiple events|meas date"
    "|Number of records|Omitted \\d+ annotation"
)


def read_recording(
    path: str | os.PathLike[str], *, sfreq: float | None = None
) -> Any:
    """Read EEG or MEG from a file, and sort its channels.

    Parameters
    ----------
    path : path-like
        EDF, BrainVision, EEGLAB, FIF or any other format that MNE reads; XDF;
        FieldTrip; a source estimate; a NumPy or MATLAB array; a text table.
    sfreq : float
        Sampling rate in Hz. Required if the file has it in no header,
        comment or time column; refused if it contradicts the file.

    Returns
    -------
    mne.io.Raw or mne.Epochs
        In memory, with no projector applied. Channels that hold no brain
        signal have types that the measures leave out; ``set_channel_types``
        overrules that. Scalp channels have standard names and positions, and
        breaks are annotated ``BAD_gap``. ``info["description"]`` says what was
        done in reading, and each doubt is a ``RuntimeWarning``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import conn_lib as cl
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rest.csv")
    ...     _ = path.write_text("O1,O2,ECG\\n" + "1.5,-2,40\\n3,0.5,7\\n" * 50)
    ...     raw = cl.read_recording(path, sfreq=100)
    >>> raw.get_channel_types()
    ['eeg', 'eeg', 'ecg']
    """
    result = read_with_notes(path, sfreq)
    for doubt in result.doubts:
        warnings.warn(f"{path}: {doubt}", RuntimeWarning, stacklevel=2)
    return result.recording


def read_with_notes(
    path: str | os.PathLike[str], sfreq: float | None = None
) -> RecordingWithNotes:
    """Read a recording, and tell how; see `read_recording`."""
    if sfreq is not None:
        sfreq = checks.positive("sfreq", sfreq)
    file = recording_file(path)
    try:
        with (
            warnings.catch_warnings(record=True) as caught,
            mne.use_log_level("warning"),
        ):
            warnings.simplefilter("always")
            other = _is_other(file) and native.read_other
            result = (other or _READERS[ending_of(file)])(file, sfreq)
            _finish(result, sorting.listed_channels(file))
    except MemoryError:
        raise
    except Exception as error:
        cause = _cause(error, file)
        raise InputError(f"Cannot read {file}. {cause}") from error
    said = (str(w.message) for w in caught if w.category is RuntimeWarning)
    result.doubts += filterfalse(_HARMLESS.search, dict.fromkeys(said))
    return result


def with_notes(recording: Any) -> RecordingWithNotes:
    """Sort and place the channels of a copy of an MNE Raw or Epochs."""
    with mne.use_log_level("error"):
        result = RecordingWithNotes(recording.copy(), "MNE object")
        _finish(notes.load(result, None), {})
    return result


def _finish(
    result: RecordingWithNotes, listed: dict[str, tuple[str, bool]]
) -> None:
    sorting.sort_channels(result, listed)
    place_channels(result.recording)
    info = result.recording.info
    lines = [info["description"], *result.notes]
    if others := [f"{name} ({why})" for name, why in result.left_out.items()]:
        lines.append(f"Not taken for brain signals: {', '.join(others)}.")
    info["description"] = "\n".join(filter(None, lines)) or None


def _cause(error: Exception, file: Path) -> str:
    """Why reading failed. Parsers raise errors of every type."""
    if isinstance(error, InputError):
        return str(error)
    if package := re.search(r"pip install \S+", str(error)):
        return f"Its format needs another package: {package[0]}"
    if isinstance(error, FileNotFoundError):
        named = re.findall(r"[^\s/\\']+\.[a-zA-Z]\w*", str(error))
        return (
            f"Its companion file {''.join(named[-1:])} is missing. Put it in "
            "the same folder, under its original name."
        )
    return (
        f"It is truncated, damaged or not a {ending_of(file)} file "
        f"({type(error).__name__}: {error}). Copy or export it again."
    )


def _is_other(file: Path) -> bool:
    if ending_of(file) not in (".eeg", ".dat"):
        return False
    with file.open("rb") as stream:
        return stream.read(16).startswith(_OTHER_FORMAT)


def recording_file(path: str | os.PathLike[str]) -> Path:
    """The file to open for `path`; refuses what needs no reading to refuse."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file; got {type(path).__name__}.")
    file = Path(path).expanduser()
    ending = ending_of(file)
    if file.is_dir() and ending in (".ds", ".mff", ".mefd"):
        return file
    if not file.is_file():
        what = "is not a file" if file.exists() else "does not exist"
        raise InputError(f"{file} {what}. Give the path of one recording.")
    if not os.access(file, os.R_OK):
        raise InputError(f"{file} may not be read. Check its permissions.")
    headers = [file.with_suffix(e) for e in _HEADERS.get(ending, "").split()]
    for header in filter(Path.is_file, headers):
        return recording_file(header)
    if headers and ending != ".dat" and not _is_other(file):
        cause = _cause(FileNotFoundError(headers[0].name), file)
        raise InputError(f"Cannot read {file}. {cause}")
    if ending not in _READERS:
        hints = (h for e, h in _HINTS.items() if re.fullmatch(e, ending))
        advice = next(hints, f"These are known: {' '.join(sorted(_READERS))}")
        raise InputError(
            f"Cannot read {file}, with the ending {ending!r}. {advice}"
        )
    if not (size := file.stat().st_size):
        raise InputError(f"{file} is empty. Copy or export it again.")
    if size > notes.MAX_FILE_BYTES:
        raise InputError(
            f"{file} has {size / 1e9:,.1f} GB, and the limit is "
            f"{notes.MAX_FILE_BYTES / 1e9:g} GB. Export a shorter stretch."
        )
    return file
