"""From a recording to usable segments, counting all that is left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from conn_book.report.faults import FAULTS, KEPT, batches, survey
from conn_book.report.segmenting import (
    FEWEST_SEGMENTS,
    Stretches,
    cut,
    stretches_of,
)
from conn_book.report.selection import (
    choose_channels,
    reference_channels,
    require_pair,
)
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.signals.overlap import apart, epoch_starts
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals
from conn_lib.typedefs import Array

_NOT_BRAIN = ("EOG", "ECG", "EMG")
_N_CHECKED = 200
_REMEDIES = {
    "gap": "Exclude the channels that are missing, or shorten segment.",
    "BAD annotation": "Review the BAD annotations, or shorten segment.",
    "flat span": "Exclude the channels that are flat at times.",
    "artefact": "Raise reject, or exclude the unsteady channels.",
    "overlap": "Narrow window, so that the trials share no samples.",
}


@dataclass(frozen=True)
class Screened:
    """The segments that a report analyses, and what was done to them."""

    contents: RecordingWithNotes
    stretches: Stretches
    #: All places from which a segment could come; the signals are as read.
    places: Segments
    #: For each place, `KEPT` or one of `FAULTS`.
    status: Array
    #: (observation, channel, time), each less its mean.
    samples: Array
    names: list[str]
    left_out: dict[str, str]
    #: (channel, place): the range, in multiples of the channel's median.
    ranges: Array
    #: The median range of each channel, before any new reference.
    typical: Array
    #: Some segments with the file's reference, and the eye, heart and muscle
    #: channels in the same segments.
    unreferenced: Array
    not_brain: dict[str, Array]
    reference: list[str]
    delay: float
    #: In how many conditions a mean response was removed.
    n_responses: int = 0
    #: The polynomial and the mains frequencies removed from each segment.
    drift_degree: int = 0
    mains: tuple[int, ...] = ()

    @property
    def sfreq(self) -> float:
        """The sampling rate in Hz."""
        return self.places.signals.sfreq

    @property
    def seconds(self) -> float:
        """The length of a segment."""
        return self.places.n_samples / self.sfreq

    @property
    def options(self) -> dict[str, Any]:
        """The arguments with which the library takes `samples`."""
        return {"sfreq": self.sfreq, "ch_names": self.names}

    @property
    def notes(self) -> list[str]:
        """What was decided and done in reading the samples."""
        return [*self.contents.notes, *self.places.signals.processing]

    def spread(self, count: int) -> Array:
        """At most `count` segments, spread evenly over the recording."""
        return np.asarray(self.samples[evenly(len(self.samples), count)])


def evenly(total: int, count: int) -> Any:
    """An index of at most `count` places among `total`, evenly spread."""
    if count >= total:
        return slice(None)
    return np.linspace(0, total - 1, count).round().astype(int)


def tally(status: Any, seconds: float) -> pd.DataFrame:
    """How many segments were kept, and how many lost to each fault."""
    counts = {kind: np.sum(status == kind) for kind in (KEPT, *FAULTS)}
    if not counts["overlap"]:
        del counts["overlap"]
    table = pd.DataFrame(list(counts.items()), columns=["Status", "Segments"])
    return table.assign(Seconds=table["Segments"] * seconds)


def screen(
    contents: RecordingWithNotes,
    *,
    channels: Sequence[str] = (),
    exclude: Sequence[str] = (),
    segment: float = 0.0,
    reference: Sequence[str] = (),
    event: str = "",
    window: Sequence[float] = (),
    reject: float = 5.0,
    delay: float = 0.0,
) -> Screened:
    """Choose channels, cut segments, drop faulty ones, and re-reference.

    The arguments are those of :func:`conn_book.report.analyse`.
    """
    recording = contents.recording
    chosen, left_out = choose_channels(contents, channels, exclude)
    require_pair(chosen, left_out)
    electrodes = reference_channels(recording, chosen, reference)
    others = [n for n in recording.ch_names if left_out.get(n) in _NOT_BRAIN]
    needed = [*chosen, *electrodes, *others]
    signals = as_signals(recording, sources=needed, targets=needed)
    stretches = stretches_of(recording, event, window, segment)
    places = cut(signals, stretches, segment)
    found = survey(places)
    row = {name: k for k, name in enumerate(signals.ch_names)}
    for name in [*chosen, *electrodes]:
        if (fault := found.fault_of(row[name])) and name in electrodes:
            raise InputError(
                f"The reference {name!r} is {fault}. If it was the reference "
                "in recording, leave reference empty."
            )
        if fault:
            left_out[name] = fault
    if len(electrodes) == 1 and electrodes[0] in chosen:
        left_out[electrodes[0]] = "the new reference"
    names = [name for name in chosen if name not in left_out]
    require_pair(names, left_out)
    used, new = [row[n] for n in names], [row[n] for n in electrodes]
    status = found.status(used + new, reject)
    first = epoch_starts(signals)[places.epochs] + places.starts
    _mark_overlap(status, first[status == KEPT], places.n_samples)

    kept = np.flatnonzero(status == KEPT)
    delays = delay * np.array([recording.ch_names.index(n) for n in row])
    samples = _gathered(places, kept, used, delays)
    if stretches.kind == "trials" and signals.continuous:
        # A recording may be epochs laid end to end, which repeat samples.
        first = epoch_starts(as_signals(samples, signals.sfreq))
        alone = _mark_overlap(status, first, places.n_samples)
        samples, kept = samples[alone], kept[alone]
    some = evenly(len(kept), _N_CHECKED)
    unreferenced = samples[some].copy()
    if electrodes:
        samples -= _gathered(places, kept, new, delays).mean(1, keepdims=True)
    elif reference:
        samples -= samples.mean(axis=1, keepdims=True)
    rest = _gathered(places, kept[some], [row[n] for n in others], delays)
    return Screened(
        contents=contents,
        stretches=stretches,
        places=places,
        status=status,
        samples=samples,
        names=names,
        left_out=left_out,
        ranges=found.ranges[used],
        typical=found.typical[used],
        unreferenced=unreferenced,
        not_brain=dict(zip(others, rest.swapaxes(0, 1), strict=True)),
        reference=electrodes or ["average"] * bool(reference),
        delay=delay,
    )


def _mark_overlap(status: Array, first: Array, n_samples: int) -> Array:
    """Of the kept segments, which start at `first`, keep those that are apart.

    Returns their places among the segments that were kept before.
    """
    alone = apart(first, first + n_samples).astype(int)
    status[np.delete(np.flatnonzero(status == KEPT), alone)] = "overlap"
    _require_enough(status)
    return np.asarray(alone)


def _require_enough(status: Array) -> None:
    if (count := np.sum(status == KEPT)) < FEWEST_SEGMENTS:
        lost = {f: int(np.sum(status == f)) for f in FAULTS if f in status}
        raise InputError(
            f"Only {count} of {len(status)} segments are usable, and a report "
            f"needs {FEWEST_SEGMENTS}. Left out: "
            f"{', '.join(f'{fault} {n}' for fault, n in lost.items())}. "
            + _REMEDIES[max(lost, key=lost.__getitem__)]
        )


def _gathered(
    places: Segments, kept: Array, rows: Sequence[int], delays: Array
) -> Array:
    """Some channels of some places, demeaned, and moved by their delays."""
    n, sfreq = places.n_samples, places.signals.sfreq
    checks.fits_in_memory(
        32.0 * len(kept) * len(rows) * n,
        "Keeping the segments",
        "Analyse fewer channels, or a part of the recording with window.",
    )
    if (reach := abs(delays[rows]).max(initial=0)) > 0.1 * n / sfreq:
        raise InputError(
            f"With this delay a channel would move by {reach:g} s, over a "
            "tenth of a segment. Give the delay from one channel of the file "
            "to the next, in seconds, such as 0.0001."
        )
    samples = np.empty((len(kept), len(rows), n))
    turns = np.outer(delays[rows], np.fft.rfftfreq(2 * n, 1 / sfreq))
    for part, x in batches(places, kept) if rows else ():
        x = np.nan_to_num(x[:, rows], posinf=0, neginf=0)
        if reach:
            # With its mirror image, a segment has no jump at its ends.
            z = np.fft.rfft(np.concatenate([x, x[..., ::-1]], axis=-1))
            x = np.fft.irfft(z * np.exp(-2j * np.pi * turns))[..., :n]
        samples[part] = x - x.mean(axis=-1, keepdims=True)
    return samples
