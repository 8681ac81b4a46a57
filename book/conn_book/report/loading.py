"""From whatever a user has to a recording with its notes."""

import os
from pathlib import Path
from typing import Any

from conn_lib.errors import InputError
from conn_lib.recordings.files import read_with_notes, with_notes
from conn_lib.recordings.notes import RecordingWithNotes, agreed_rate


def load(given: Any, sfreq: float | None) -> tuple[RecordingWithNotes, str]:
    """The recording, and what to call it. An object is left as it is."""
    import mne

    if isinstance(given, str | os.PathLike):
        return read_with_notes(given, sfreq), Path(given).name
    if not isinstance(given, mne.io.BaseRaw | mne.BaseEpochs):
        raise InputError(
            f"recording is a {type(given).__name__}. Give a path, or an MNE "
            "Raw or Epochs."
        )
    agreed_rate(given.info["sfreq"], sfreq, "the recording")
    kind = "Epochs" if hasattr(given, "events") else "Raw"
    read = with_notes(given)
    read.format = f"MNE {kind}"
    return read, f"an MNE {kind} object"
