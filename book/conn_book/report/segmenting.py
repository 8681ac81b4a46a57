"""Cutting a recording into segments that do not overlap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from conn_book.report.selection import places_of
from conn_lib.errors import InputError
from conn_lib.signals.series import bad_spans
from conn_lib.typedefs import Array

FEWEST_SEGMENTS = 4
_FEWEST_SAMPLES = 8


@dataclass(frozen=True)
class Grid:
    """Where the segments lie. Each trial may hold several."""

    #: For each segment: its epoch (0 in a Raw), and its first sample there.
    epochs: Array
    starts: Array
    n_samples: int
    #: Segments to a trial; 0 if the recording is analysed as continuous.
    per_trial: int
    #: The stretch that is analysed, in s: of each trial, or of the whole.
    window: tuple[float, float]
    #: Events too near an end of the recording or the trial before.
    n_skipped: int = 0

    def cut(self, recording: Any, name: str) -> Array:
        """One channel as (segment, time)."""
        series = recording.get_data([recording.ch_names.index(name)])
        series = series.reshape(-1, series.shape[-1])
        windows = np.lib.stride_tricks.sliding_window_view(
            series, self.n_samples, axis=-1
        )
        return np.asarray(windows[self.epochs, self.starts], float)

    def touched(self, recording: Any) -> tuple[Array, Array]:
        """The segments that hold a break, and those in a BAD span."""
        broken, marked = np.zeros((2, len(self.starts)), bool)
        if not hasattr(recording, "events"):
            ends = self.starts + self.n_samples
            for start, stop in bad_spans(recording):
                hit = broken if start == stop else marked
                hit |= (self.starts < stop) & (ends > start)
        return broken, marked


def lay_grid(
    recording: Any, segment: float, event: str, window: Sequence[float]
) -> Grid:
    """Place the segments; a `segment` of 0 is 1 s, or else a whole trial."""
    rate, epoched = recording.info["sfreq"], hasattr(recording, "events")
    zero = recording.times[0]
    whole = zero, zero + len(recording.times) / rate
    if len(window) not in (0, 2) or (window and window[0] >= window[1]):
        raise InputError(
            "window must be a start and a later end in seconds, such as "
            f"0,0.5; got {list(window)}."
        )
    around_events = bool(event) and not epoched
    default = (0.0, segment or 1.0) if around_events else whole
    start, stop = window or default
    first, last = round((start - zero) * rate), round((stop - zero) * rate)
    if not around_events:
        # An epoch "to 0.8 s" may have its last sample just before or at 0.8.
        if first < -1 or last > len(recording.times) + 1:
            raise InputError(
                f"window is {start:g} to {stop:g} s, but the "
                f"{'epochs run' if epoched else 'recording runs'} from "
                f"{whole[0]:g} to {whole[1]:g} s. Narrow it, or name an event."
            )
        first, last = max(first, 0), min(last, len(recording.times))
    length, trials = last - first, epoched or around_events
    n = round(segment * rate) or (length if trials else round(rate))
    if n < _FEWEST_SAMPLES:
        raise InputError(
            f"A segment would have {n} samples at {rate:g} Hz, and needs "
            f"{_FEWEST_SAMPLES}. Lengthen segment or window, or check sfreq."
        )
    within = first + n * np.arange(length // n)
    epochs, onsets, skipped = np.zeros(1, int), np.zeros(1, int), 0
    if epoched:
        epochs = np.arange(len(recording))
        epochs = places_of(recording, event) if event else epochs
        onsets = np.zeros_like(epochs)
    elif event:
        found = places_of(recording, event)
        onsets = _apart(found, first, last, len(recording.times))
        epochs, skipped = np.zeros_like(onsets), len(found) - len(onsets)
    count = len(onsets) * len(within)
    if count < FEWEST_SEGMENTS:
        enough = length // FEWEST_SEGMENTS / rate
        raise InputError(
            f"{len(onsets)} stretch(es) of {length / rate:g} s give {count} "
            f"segment(s) of {n / rate:g} s, and a report needs at least "
            f"{FEWEST_SEGMENTS}. Give more data, or a shorter segment (on the "
            f"command line: -p segment {_rounded_down(enough):g})."
        )
    return Grid(
        np.repeat(epochs, len(within)),
        np.add.outer(onsets, within).ravel(),
        n,
        len(within) if trials else 0,
        (float(start), float(stop)),
        skipped,
    )


def _apart(onsets: Array, first: int, last: int, n_times: int) -> Array:
    """The onsets whose windows fit the recording and share no sample."""
    kept, free = [], 0
    for onset in onsets:
        if onset + first >= free and onset + last <= n_times:
            kept.append(onset)
            free = onset + last
    return np.array(kept, int)


def _rounded_down(seconds: float) -> float:
    usual = (4, 2, 1, 0.5, 0.25, 0.2, 0.1)
    return next((value for value in usual if value <= seconds), 0.05)
