"""Folders with one recording for each person, the paper's own included."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings import DataSet, read_recording
from conn_lib.signals.series import as_signals
from conn_lib.typedefs import Array

#: Formats that state their rate. Their companions (.fdt, .eeg) are no people.
ENDINGS = (".bdf", ".edf", ".fif", ".fif.gz", ".set", ".vhdr")

# The paper's public files, as their users describe them.
_PAPER_NAME = re.compile(r"sub\d+\.bin", re.IGNORECASE)
_PAPER_SFREQ, _PAPER_CHANNELS, _PAPER_BLOCK = 256, 19, 4 * 256


def recordings_in(folder: str | Path, endings: tuple[str, ...]) -> list[Path]:
    """At least two files directly in `folder`, with sub9 before sub10."""
    folder = Path(folder).expanduser()
    if not folder.is_dir():
        raise InputError(
            f"folder is {str(folder)!r}, which is not a folder. Give the full "
            "path of one that holds a recording for each person."
        )
    paths = [
        path
        for path in folder.iterdir()
        if path.is_file()
        and path.name.lower().endswith(endings)
        and not path.name.startswith(".")
    ]
    if len(paths) < 2:
        raise InputError(
            f"folder {str(folder)!r} holds {len(paths)} recording(s), and a "
            "group needs at least 2. Put one file for each person directly "
            f"in it, ending in one of {', '.join(endings)}."
        )
    return sorted(paths, key=_natural_order)


def resting_recordings(
    folder: str | Path, n_subjects: int = 10, fmax: float = 45
) -> DataSet:
    """Read a folder of resting EEG, one file for each person.

    Parameters
    ----------
    folder : path
        Its EDF, BDF, BrainVision, EEGLAB and FIF files are read, and the
        files ``sub1.bin``, ``sub2.bin``, ... of Nolte et al. (2020). We could
        test that last format only on files made to its description: 19
        channels one after another, as little-endian float32 at 256 Hz,
        continuous only within blocks of 4 s.
    n_subjects : int
        Read at most so many files, in the order of their names.
    fmax : float
        The highest frequency to be analysed, in Hz. All files must have one
        sampling rate, of more than twice this.

    Returns
    -------
    conn_lib.recordings.DataSet
        An ``mne.io.Raw`` for each file name, with its good brain channels
        that are not flat. Blocks and epochs are joined by annotated seams,
        which no segment crosses.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> noise = np.random.default_rng(0).standard_normal((19, 2048))
    >>> with TemporaryDirectory() as folder:
    ...     for name in ["sub1.bin", "sub2.bin"]:
    ...         noise.astype("<f4").tofile(Path(folder, name))
    ...     data = resting_recordings(folder)
    >>> float(data.recordings["sub2.bin"].duration)
    8.0
    """
    paths = recordings_in(folder, (*ENDINGS, ".bin"))
    recordings = {}
    for path in paths[: checks.whole("n_subjects", n_subjects, 2)]:
        try:
            recordings[path.name] = _continuous(_read(path))
        except InputError as error:
            raise InputError(f"In {path.name}: {error}") from error
    rates = {raw.info["sfreq"]: name for name, raw in recordings.items()}
    if len(rates) > 1 or min(rates) <= 2 * fmax:
        found = ", ".join(f"{name} at {r:g} Hz" for r, name in rates.items())
        raise InputError(
            f"The recordings need one sampling rate, above twice fmax "
            f"({fmax:g} Hz); found {found}. Resample them, or lower fmax."
        )
    credit = f"{len(recordings)} of the {len(paths)} recordings in {folder}."
    return DataSet("folder", recordings, False, credit)


def are_the_papers(data: DataSet) -> bool:
    """Whether these have the names, number and length of the paper's files."""
    return len(data.recordings) >= 10 and all(
        _PAPER_NAME.fullmatch(name) and raw.duration >= 5 * 60
        for name, raw in data.recordings.items()
    )


def _natural_order(path: Path) -> list[Any]:
    parts = re.split(r"(\d+)", path.name)
    return [int(part) if k % 2 else part for k, part in enumerate(parts)]


def _read(path: Path) -> Any:
    import mne

    if path.suffix.lower() != ".bin":
        return read_recording(path)
    n_times, rest = divmod(path.stat().st_size, 4 * _PAPER_CHANNELS)
    if not _PAPER_NAME.fullmatch(path.name) or rest or n_times < _PAPER_BLOCK:
        raise InputError(
            "A .bin file has no header, so only the paper's own are read: "
            "named sub1.bin, sub2.bin, ..., with at least 4 s of 19 channels "
            f"of 4-byte numbers. This one has {path.stat().st_size:,} bytes. "
            "Download it again, or take it out of the folder."
        )
    samples = np.fromfile(path, "<f4").reshape(_PAPER_CHANNELS, n_times)
    # The unit is not stated, and no measure depends on it.
    info = mne.create_info(_PAPER_CHANNELS, _PAPER_SFREQ, "eeg")
    return _with_seams(samples, info, _PAPER_BLOCK)


def _with_seams(samples: Array, info: Any, block: int) -> Any:
    import mne

    raw = mne.io.RawArray(samples, info, verbose="error")
    seams = raw.times[block::block]
    return raw.set_annotations(mne.Annotations(seams, 0, "EDGE boundary"))


def _continuous(recording: Any) -> Any:
    """A Raw of the usable channels, with what is not finite marked bad."""
    import mne

    recording.apply_proj(verbose="error")
    raw = recording.pick(as_signals(recording, None, None).ch_names)
    if isinstance(raw, mne.BaseEpochs):
        raw = _with_seams(np.hstack(raw.get_data()), raw.info, len(raw.times))
    samples = raw.get_data()
    finite = np.isfinite(samples)
    high = samples.max(axis=1, where=finite, initial=-np.inf)
    alive = high > samples.min(axis=1, where=finite, initial=np.inf)
    if alive.sum() < 2:
        raise InputError(
            f"{alive.sum()} channel(s) vary, and coupling needs 2. Take the "
            "file out of the folder."
        )
    missing = ~finite[alive].all(axis=0)
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2) / raw.info["sfreq"]:
        raw.annotations.append(raw.first_time + start, stop - start, "BAD_nan")
    return raw.pick(np.flatnonzero(alive))
