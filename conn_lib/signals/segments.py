"""Cutting signals into segments, and leaving out the unusable ones."""

import threading
import warnings
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.signals.series import Signals, quoted
from conn_lib.threads import for_each
from conn_lib.typedefs import Array

# Small enough for a batch and its transform to stay in the processor's cache.
_BATCH_BYTES = 2**21
# A Hann window of three samples keeps only one of them.
_FEWEST_SAMPLES = 4
# MNE does not promise that two threads can read at once.
_READING = threading.Lock()


class Segments:
    """The usable segments of some signals, on a regular grid.

    Attributes
    ----------
    n_samples : int
        Length of a segment.
    overlap : float
        Fraction that neighbours share; 0 if no epoch is cut in several.
    count, n_dropped : int
        Segments kept, and segments lost to bad spans or non-finite samples.
    keep : ndarray of bool, shape (count + n_dropped,)
        Which places on the grid are kept, epoch by epoch.
    peak : ndarray, shape (channel,)
        Largest magnitude in the kept segments.
    constant : ndarray of bool, shape (count, channel)
        Where a channel does not vary within a segment.
    """

    def __init__(
        self, signals: Signals, segment: float | None, overlap: float
    ) -> None:
        self.signals = signals
        self.n_samples = _length(signals, segment)
        if checks.real("overlap", overlap, 0, 1) == 1:
            raise InputError(
                "overlap is 1, so segments would never advance. Give a "
                "fraction below 1, such as 0.5."
            )
        step = max(1, round(self.n_samples * (1 - overlap)))
        self._starts = np.arange(0, signals.n_times - self.n_samples + 1, step)
        several = len(self._starts) > 1
        self.overlap = 1 - step / self.n_samples if several else 0.0
        self._size = signals.n_epochs * len(self._starts)
        self._require_two(self._size, "")
        n_bytes = 8 * len(signals.ch_names) * self.n_samples
        self._batch_size = max(1, _BATCH_BYTES // n_bytes)
        self._survey()

    def batches(self) -> Iterator[Array]:
        """Yield the kept segments as fresh (segment, channel, time) arrays."""
        for part in self.parts(0, self.count):
            yield self.samples(part).astype(float)

    def parts(self, first: int, stop: int) -> list[slice]:
        """Divide a run of the kept segments into runs that fit the cache."""
        group = self._kept[first:stop] // self._batch_size
        edges = [first, *(first + 1 + np.flatnonzero(np.diff(group))), stop]
        return [slice(low, high) for low, high in pairwise(edges)]

    def samples(self, part: slice) -> Array:
        """Some kept segments as (segment, channel, time); do not write."""
        return self._read(self._kept[part])

    def warn_if_flat(self) -> None:
        """Name, in one warning, the channels that are ever constant."""
        names = self.signals.ch_names
        always = self.constant.all(axis=0)
        sometimes = self.constant.any(axis=0) & ~always
        notes = []
        if always.any():
            notes.append(
                f"Channel {quoted(names, always)} is flat: its pairs are NaN."
            )
        if sometimes.any():
            notes.append(
                f"Channel {quoted(names, sometimes)} is flat in up to "
                f"{self.constant[:, sometimes].sum(axis=0).max()} of "
                f"{self.count} segments, which have no phase and no "
                "log-amplitude. Crop them or annotate them as BAD."
            )
        if notes:
            warnings.warn(" ".join(notes), RuntimeWarning, stacklevel=3)

    def _read(self, places: Array) -> Array:
        """The samples at rising places on the grid; a view if possible."""
        epochs, within = np.divmod(places, len(self._starts))
        starts = self._starts[within]
        low, high = starts.min(), starts.max() + self.n_samples
        with _READING:
            stretch = self.signals.read(low, high)
        if len(self._starts) == 1 and np.ptp(places) == len(places) - 1:
            return stretch[epochs[0] : epochs[-1] + 1]
        windows = sliding_window_view(stretch, self.n_samples, axis=-1)
        return windows[epochs, :, starts - low]

    def _survey(self) -> None:
        """Find, in one pass, what to drop, what is flat, and each scale."""
        names = self.signals.ch_names
        high, low = np.empty((2, self._size, len(names)))

        def extremes(first: int) -> None:
            stop = min(first + self._batch_size, self._size)
            batch = self._read(np.arange(first, stop))
            high[first:stop], low[first:stop] = batch.max(-1), batch.min(-1)

        for_each(extremes, range(0, self._size, self._batch_size))
        finite = np.isfinite(high) & np.isfinite(low)
        self.keep = np.asarray(finite.all(axis=1))
        for start, stop in self.signals.bad_spans:
            after = self._starts >= stop
            self.keep &= after | (self._starts + self.n_samples <= start)
        self._kept = np.flatnonzero(self.keep)
        self.count = len(self._kept)
        self.n_dropped = self._size - self.count
        cause = f" once {self.n_dropped} with bad spans are left out"
        if not finite.all():
            cause += (
                " (NaN or infinity in channel "
                f"{quoted(names, ~finite.all(axis=0))}: drop it or mark it "
                "bad)"
            )
        self._require_two(self.count, cause)
        high, low = high[self.keep], low[self.keep]
        magnitude = np.maximum(abs(high), abs(low))
        self.peak = magnitude.max(axis=0)
        # Filtering or resampling a constant leaves a few units of rounding.
        self.constant = high - low <= 16 * np.finfo(float).eps * magnitude

    def _require_two(self, count: int, cause: str) -> None:
        if count < 2:
            signals = self.signals
            raise InputError(
                f"The data give {count} observation(s){cause}, and with "
                "fewer than two every measure would read 1. They are "
                f"{signals.n_epochs} stretch(es) of "
                f"{signals.n_times / signals.sfreq:g} s in "
                f"{len(signals.ch_names)} channels, cut into segments of "
                f"{self.n_samples / signals.sfreq:g} s. Pass a shorter "
                "`segment` or more data, with time on the last axis."
            )


def _length(signals: Signals, segment: float | None) -> int:
    if segment is None and not signals.continuous:
        n_samples = signals.n_times
    else:
        seconds = 1 if segment is None else segment
        n_samples = round(checks.positive("segment", seconds) * signals.sfreq)
    if n_samples < _FEWEST_SAMPLES:
        raise InputError(
            f"A segment has {n_samples} samples at sfreq={signals.sfreq:g} "
            f"Hz, and needs {_FEWEST_SAMPLES}. Pass a longer `segment` (in "
            "seconds), and check that time is on the last axis."
        )
    return n_samples
