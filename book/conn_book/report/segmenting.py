"""Which stretches of a recording are analysed: all, trials, or a state."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from conn_book.common.events import event_onsets, events_of, state_spans
from conn_lib.errors import InputError
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import Signals
from conn_lib.typedefs import Array

FEWEST_SEGMENTS = 4
#: An event that usually lasts this long, in s, is a state.
STATE_SECONDS = 2
_FEWEST_SAMPLES = 8
_SLOWEST_EEG = 20


@dataclass(frozen=True)
class Stretches:
    """The parts of a recording that are cut into segments."""

    kind: Literal["recording", "trials", "state"]
    #: Rows of (epoch, first sample, stop), and the condition of each.
    rows: Array
    conditions: Array
    #: What is analysed, in s: of each trial, or of the whole recording.
    window: tuple[float, float]
    #: Events whose trial would pass an end of the recording.
    n_skipped: int = 0


def stretches_of(
    recording: Any, event: str, window: Sequence[float], segment: float
) -> Stretches:
    """What the parameters `event` and `window` select."""
    if len(window) not in (0, 2) or (window and window[0] >= window[1]):
        raise InputError(
            "window must be a start and a later end in seconds, such as "
            f"0,0.5; got {list(window)}."
        )
    epoched = hasattr(recording, "events")
    if event and not epoched:
        state = None if window else _state(recording, event)
        return state or _trials(recording, event, window or (0, segment or 1))
    rate, n_times = recording.info["sfreq"], len(recording.times)
    zero, end = recording.times[0], recording.times[0] + n_times / rate
    start, stop = window or (zero, end)
    first, last = round((start - zero) * rate), round((stop - zero) * rate)
    # An epoch "to 0.8 s" may have its last sample just before or at 0.8.
    if first < -1 or last > n_times + 1:
        raise InputError(
            f"window is {start:g} to {stop:g} s, but the "
            f"{'epochs run' if epoched else 'recording runs'} from "
            f"{zero:g} to {end:g} s. Narrow it, or name an event."
        )
    codes = recording.events[:, 2] if epoched else np.zeros(1, int)
    epochs = event_onsets(recording, event) if event else np.arange(len(codes))
    rows = [(k, max(first, 0), min(last, n_times)) for k in epochs]
    return Stretches(
        "trials" if epoched else "recording",
        np.array(rows, int).reshape(-1, 3),
        codes[epochs],
        (float(start), float(stop)),
    )


def _state(raw: Any, event: str) -> Stretches | None:
    rate = raw.info["sfreq"]
    with suppress(InputError):
        spans = state_spans(raw, event)
        if "=" in event or np.median(np.diff(spans)) >= STATE_SECONDS * rate:
            zeros = np.zeros(len(spans), int)
            ends = float(spans.min() / rate), float(spans.max() / rate)
            return Stretches("state", np.c_[zeros, spans], zeros, ends)
    return None


def _trials(raw: Any, event: str, window: Sequence[float]) -> Stretches:
    first, last = (round(time * raw.info["sfreq"]) for time in window)
    found = event_onsets(raw, event)
    onsets = found[(found + first >= 0) & (found + last <= raw.n_times)]
    # A tag such as "Stimulus" stands for several kinds of event.
    conditions = np.zeros_like(onsets)
    for code, (name, samples) in enumerate(events_of(raw).items()):
        if "".join(event.split()) in "".join(name.split()):
            conditions[np.isin(onsets, samples)] = code
    return Stretches(
        "trials",
        np.c_[np.zeros_like(onsets), onsets + first, onsets + last],
        conditions,
        (float(window[0]), float(window[1])),
        len(found) - len(onsets),
    )


def cut(signals: Signals, stretches: Stretches, segment: float) -> Segments:
    """Place the segments; a `segment` of 0 is 1 s, or else a whole trial."""
    rate, lengths = signals.sfreq, np.diff(stretches.rows[:, 1:]).ravel()
    longest = lengths.max(initial=0)
    whole = stretches.kind == "trials" and longest
    n = round(segment * rate) or int(whole or round(rate))
    if n < _FEWEST_SAMPLES and rate < _SLOWEST_EEG:
        raise InputError(
            f"The recording has {rate:.3g} samples a second, so it is not raw "
            "EEG or MEG; it may hold band powers or other summaries. Export "
            "the raw signal, or check sfreq."
        )
    if n < _FEWEST_SAMPLES:
        raise InputError(
            f"A segment would have {n} samples at {rate:g} Hz, and needs "
            f"{_FEWEST_SAMPLES}. Lengthen segment or window, or check sfreq."
        )
    if (count := np.sum(lengths // n)) < FEWEST_SEGMENTS:
        enough = [
            f", or a shorter segment (on the command line: -p segment {s:g})"
            for s in (4, 2, 1, 0.5, 0.25, 0.2, 0.1)
            if np.sum(lengths // max(_FEWEST_SAMPLES, round(s * rate)))
            >= FEWEST_SEGMENTS
        ]
        raise InputError(
            f"The data give {count} segment(s) of {n / rate:g} s, from "
            f"{len(lengths)} stretch(es) of up to {longest / rate:g} s, and a "
            f"report needs {FEWEST_SEGMENTS}. Give more data"
            f"{''.join(enough[:1])}."
        )
    return Segments(signals, n / rate, 0.0, stretches.rows, fewest=0)
