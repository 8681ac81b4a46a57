"""Cutting signals into segments, and leaving out the unusable ones."""

import copy
import threading
import warnings
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.signals.batches import InMemory, batch_size, extremes
from conn_lib.signals.channels import quoted
from conn_lib.signals.series import Signals
from conn_lib.typedefs import Array

# A Hann window of three samples keeps only one of them.
_FEWEST_SAMPLES = 4
# MNE does not promise that two threads can read at once.
_READING = threading.Lock()


class Segments:
    """The usable segments of some signals, on a regular grid.

    The grid starts anew in each epoch, or in each row (epoch, start, stop) of
    `within`, in samples. Fewer than `fewest` usable segments are refused.

    Attributes
    ----------
    n_samples : int
        Length of a segment.
    overlap : float
        Fraction that neighbours share; 0 if no epoch is cut in several.
    count, n_dropped : int
        Segments kept, and segments lost to bad spans or non-finite samples.
    epochs, starts, stretches : ndarray, shape (count + n_dropped,)
        For each place on the grid: its epoch, its first sample there, and
        its row of `within`.
    keep, at_seam, in_bad_span : ndarray of bool, shape (count + n_dropped,)
        Which places are kept, and two of the reasons why others are not.
    peak : ndarray, shape (channel,)
        Largest magnitude in the kept segments.
    constant : ndarray of bool, shape (count, channel)
        Where a channel does not vary within a segment.
    """

    def __init__(
        self,
        signals: Signals,
        segment: float | None,
        overlap: float,
        within: ArrayLike | None = None,
        fewest: int = 2,
    ) -> None:
        self.signals, self._fewest = signals, fewest
        self.n_samples = _length(signals, segment)
        if checks.real("overlap", overlap, 0, 1) == 1:
            raise InputError(
                "overlap is 1, so segments would never advance. Give a "
                "fraction below 1, such as 0.5."
            )
        step = max(1, round(self.n_samples * (1 - overlap)))
        if within is None:
            within = np.outer(range(signals.n_epochs), [1, 0, 0])
            within[:, 2] = signals.n_times
        epochs, low, high = np.asarray(within, int).reshape(-1, 3).T
        low, high = low.clip(0), high.clip(max=signals.n_times)
        counts = ((high - low - self.n_samples) // step + 1).clip(0)
        self.stretches = np.repeat(np.arange(len(counts)), counts)
        before = counts.cumsum() - counts
        rank = np.arange(counts.sum()) - before[self.stretches]
        self.epochs = epochs[self.stretches]
        self.starts = low[self.stretches] + step * rank
        self.overlap = 1 - step / self.n_samples if rank.any() else 0.0
        self._require_enough(len(rank), "")
        self._batch_size = batch_size(len(signals.ch_names), self.n_samples)
        self._survey()

    def select(self, chosen: Array) -> "Segments":
        """Some of the kept segments, by their rising places among those."""
        fewer = copy.copy(self)
        fewer._kept, fewer.constant = self._kept[chosen], self.constant[chosen]
        fewer.keep = np.zeros_like(self.keep)
        fewer.keep[fewer._kept] = True
        fewer.count = len(fewer._kept)
        return fewer

    def parts(self, first: int, stop: int) -> list[slice]:
        """Divide a run of the kept segments into runs that fit the cache."""
        group = self._kept[first:stop] // self._batch_size
        edges = [first, *(first + 1 + np.flatnonzero(np.diff(group))), stop]
        return [slice(low, high) for low, high in pairwise(edges)]

    def samples(self, part: slice) -> Array:
        """Some kept segments as (segment, channel, time); do not write."""
        return self.read(self._kept[part])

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
            warnings.warn(" ".join(notes), RuntimeWarning, stacklevel=4)

    def read(self, places: Array) -> Array:
        """The samples at rising places on the grid; a view if possible."""
        epochs, starts = self.epochs[places], self.starts[places]
        low, high = starts.min(), starts.max() + self.n_samples
        with _READING:
            stretch = self.signals.read(low, high)
        if high - low == self.n_samples and (np.diff(epochs) == 1).all():
            return stretch[epochs[0] : epochs[-1] + 1]
        windows = sliding_window_view(stretch, self.n_samples, axis=-1)
        return windows[epochs, :, starts - low]

    def _survey(self) -> None:
        """Find, in one pass, what to drop, what is flat, and each scale."""
        names, size = self.signals.ch_names, len(self.starts)
        read, n, places = self.signals.read, self.n_samples, np.arange(size)
        if isinstance(read, InMemory) and n == self.signals.n_times:
            low, high = read.extremes[:, self.epochs]
        else:
            shape = size, len(names), n
            low, high = extremes(lambda part: self.read(places[part]), shape)
        finite = np.isfinite(high) & np.isfinite(low)
        self.at_seam, self.in_bad_span = np.zeros((2, size), bool)
        first = self.epochs * self.signals.n_times + self.starts
        for start, stop in self.signals.bad_spans:
            hit = self.at_seam if start == stop else self.in_bad_span
            hit |= (first < stop) & (first + self.n_samples > start)
        self.keep = finite.all(axis=1) & ~self.at_seam & ~self.in_bad_span
        self._kept = np.flatnonzero(self.keep)
        self.count = len(self._kept)
        self.n_dropped = size - self.count
        cause = f" once {self.n_dropped} with bad spans are left out"
        if not finite.all():
            broken = quoted(names, ~finite.all(axis=0))
            cause += f" (NaN or infinity in channel {broken}: mark it bad)"
        self._require_enough(self.count, cause)
        high, low = high[self.keep], low[self.keep]
        self.peak = np.maximum(high, -low).max(axis=0, initial=0)
        self.constant = is_constant(low, high)

    def _require_enough(self, count: int, cause: str) -> None:
        if count < self._fewest:
            signals = self.signals
            raise InputError(
                f"The data give {count} observation(s){cause}, and with "
                "fewer than two every measure would read 1. They are "
                f"{signals.n_epochs} stretch(es) of "
                f"{signals.n_times / signals.sfreq:g} s in "
                f"{len(signals.ch_names)} channels, cut into segments of "
                f"{self.n_samples / signals.sfreq:g} s. Pass a shorter "
                "`segment` or more data, with time on the last axis."
                + "".join(f" {done}" for done in signals.processing)
            )


def is_constant(low: Array, high: Array) -> Array:
    """Where series with these extremes do not vary."""
    # Filtering or resampling a constant leaves a few units of rounding.
    limit = 16 * np.finfo(float).eps * np.maximum(high, -low)
    return np.asarray(high - low <= limit)


def _length(signals: Signals, segment: float | None) -> int:
    n_samples = signals.n_times
    if segment is not None or signals.continuous:
        seconds = 1 if segment is None else segment
        n_samples = round(checks.positive("segment", seconds) * signals.sfreq)
    if n_samples < _FEWEST_SAMPLES:
        raise InputError(
            f"A segment has {n_samples} samples at sfreq={signals.sfreq:g} "
            f"Hz, and needs {_FEWEST_SAMPLES}. Pass a longer `segment` (in "
            "seconds), and check that time is on the last axis."
        )
    return n_samples
