"""XDF, the format of the Lab Streaming Layer."""

from pathlib import Path
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.recordings import notes
from conn_lib.recordings.clock import Clock, settle_rate
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.recordings.roles import roles_of
from conn_lib.recordings.sorting import mne_type
from conn_lib.recordings.units import volt_factors
from conn_lib.signals.series import BRAIN_TYPES


def read_xdf(path: Path, sfreq: float | None) -> RecordingWithNotes:
    """Read the largest stream of brain signals, and the streams of markers."""
    import pyxdf

    # Straightened time stamps would hide the loss of a few packets.
    streams = pyxdf.load_xdf(path, dejitter_timestamps=False)[0]
    streams = [stream for stream in streams if len(stream["time_stamps"])]
    regular = [s for s in streams if float(_field(s["info"], "nominal_srate"))]
    brain = [
        s
        for s in regular
        if mne_type(_field(s["info"], "type")) in BRAIN_TYPES
    ]
    if not regular:
        raise InputError("It has no stream of regular samples, so no EEG.")
    main = max(
        brain or regular, key=lambda s: np.shape(s["time_series"])[::-1]
    )
    info, data = main["info"], np.array(main["time_series"], float).T
    notes.require_size(len(data), data.size)
    result = RecordingWithNotes(format="XDF")
    names = ", ".join(_field(s["info"], "name") for s in regular)
    (result.notes if len(brain) == 1 else result.doubts).append(
        f"Of its sampled streams ({names}), {_field(info, 'name')} was read."
    )
    listed = (_field(_field(info, "desc"), "channels") or {}).get(
        "channel", []
    )
    listed = listed if len(listed) == len(data) else [{}] * len(data)
    labels = [
        _field(entry, "label") or str(k) for k, entry in enumerate(listed)
    ]
    pairs = zip(labels, roles_of(labels), strict=True)
    units = [_field(entry, "unit") for entry in listed]
    data *= np.c_[
        volt_factors(result, labels, units, [n for n, r in pairs if not r])
    ]
    clock = Clock(main["time_stamps"], "its time stamps", 1.0)
    stated = float(_field(info, "nominal_srate")), "the stream's header"
    sfreq, result.rate_from = settle_rate(sfreq, stated, clock, result)
    usual = mne_type(_field(info, "type")) if brain else "eeg"
    types = [mne_type(_field(entry, "type")) or usual for entry in listed]
    raw = notes.from_samples(
        result, data, labels, sfreq, types=types
    ).recording
    stamps = np.maximum.accumulate(clock.stamps)
    for stream in (s for s in streams if not any(s is r for r in regular)):
        for time, row in zip(
            stream["time_stamps"], stream["time_series"], strict=True
        ):
            if stamps[0] <= time <= stamps[-1]:
                onset = np.searchsorted(stamps, time - 0.5 / sfreq) / sfreq
                raw.annotations.append(onset, 0, str(row[0]))
    notes.mark_seams(result, clock.breaks)
    return result


def _field(element: Any, name: str) -> Any:
    """The first child of that name in pyxdf's form of XML, or ""."""
    return (element and element.get(name) and element[name][0]) or ""
