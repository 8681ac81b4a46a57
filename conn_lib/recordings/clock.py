"""The sampling rate and the breaks that time stamps and counters reveal."""

import math

import numpy as np

from conn_lib.errors import InputError
from conn_lib.lazy import scipy
from conn_lib.recordings.notes import RecordingWithNotes, agreed_rate
from conn_lib.typedefs import Array

# With no unit stated, stamps are seconds only if that gives such a rate. In
# any other usual unit the same stamps would mean more than 20 kHz.
_PLAUSIBLE_HZ = (20, 20_000)
_UNITS = (1.0, 1e-3, 1e-6, 1e-9)
# The seconds since 1970 of the years 2001 and 2100.
_UNIX_TIME = (1e9, 4.1e9)
# Samples over which a late stamp must stay late to count as a loss.
_WINDOW = 64


class Clock:
    """Time stamps, which may be rounded, jitter, pause or start again.

    `step` is the mean advance from one sample to the next, `unit` the seconds
    in one unit if known, and `breaks` the samples that do not follow on.
    """

    def __init__(
        self, stamps: Array, source: str, unit: float | None = None
    ) -> None:
        self.source, self.unit = source, unit
        self.stamps = _filled(np.asarray(stamps, float))
        self.breaks = np.array([], int)
        self.step = self._spread = 0.0
        if len(self.stamps) > 2:
            self.breaks = _breaks(self.stamps)
            self.step, self._spread = _fit(self.stamps, self.breaks)
        if self.unit is None and self.step > 0:
            first, (low, high) = self.stamps[0], _UNIX_TIME
            if _PLAUSIBLE_HZ[0] < 1 / self.step <= _PLAUSIBLE_HZ[1]:
                self.unit = 1.0
            else:
                unix = (u for u in _UNITS if low < first * u < high)
                self.unit = next(unix, None)

    @property
    def rate(self) -> float | None:
        """In Hz; a whole number, if the stamps cannot tell it from one."""
        if self.unit is None or not self.step > 0:
            return None
        rate = 1 / (self.step * self.unit)
        longest = np.diff([0, *self.breaks, len(self.stamps)]).max()
        doubt = self._spread / (longest * self.step) + 1e-9
        near = abs(rate - round(rate)) <= doubt * rate
        return float(round(rate)) if near and rate >= 1 else rate

    def start(self, sfreq: float) -> float:
        """The time of the first sample, in seconds."""
        if not self.step > 0:
            return 0.0
        return round(float(self.stamps[0]) / self.step) / sfreq


def settle_rate(
    sfreq: float | None,
    stated: tuple[float, str] | None,
    clock: Clock | None,
    result: RecordingWithNotes,
) -> float:
    """A stated rate, the caller's or the clock's; `result` is told which."""
    if clock and np.sum(np.diff(clock.stamps) < 0) > len(clock.stamps) / 2:
        raise InputError(
            f"Time runs backwards in {clock.source}, which would reverse "
            "every lag. Sort the samples by time, earliest first."
        )
    timed = clock.rate if clock else None
    if stated:
        rate = agreed_rate(stated[0], sfreq, stated[1])
        if clock and timed and not math.isclose(timed, rate, rel_tol=0.05):
            result.doubts.append(
                f"The rate is {rate:g} Hz by {stated[1]}, but {timed:.4g} Hz "
                f"by {clock.source}. The first was used."
            )
        result.rate_from = stated[1]
        return rate
    result.rate_from = clock.source if clock and sfreq is None else "sfreq"
    if clock and timed:
        return agreed_rate(timed, sfreq, clock.source, 0.05)
    if sfreq is not None:
        return sfreq
    why = "No sampling rate was found in it, and no named time column."
    if clock and clock.step > 0:
        why = (
            f"The stamps in {clock.source} advance by {clock.step:.6g}, in "
            "no stated unit; if they are milliseconds, the rate is "
            f"{1000 / clock.step:.6g} Hz."
        )
    elif clock:
        why = f"No plain numbers or dates advance in {clock.source}."
    raise InputError(
        f"{why} Give the rate in Hz as sfreq (on the command line: --sfreq)."
    )


def counter_breaks(counts: Array) -> Array:
    """The samples at which a counter skips; it may wrap, and hold values."""
    moves = np.flatnonzero(abs(np.diff(counts)) > 0) + 1
    steps = counts[moves] - counts[moves - 1]
    usual = np.median(steps) if steps.size else 0
    if usual <= 0 or np.mean(steps == usual) < 0.9:
        return np.array([], int)
    wrap = np.nanmin(counts) - np.nanmax(counts)
    return np.asarray(moves[(steps != usual) & (steps != wrap)])


def _filled(values: Array) -> Array:
    """Continue the values in a straight line where they are missing."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) == len(values):
        return values
    if len(known) < 2:
        return np.zeros(len(values))
    places = np.arange(len(values))
    line = np.median(np.diff(values[known]) / np.diff(known)) * places
    return np.asarray(line + np.interp(places, known, (values - line)[known]))


def _breaks(stamps: Array) -> Array:
    steps = np.diff(stamps)
    usual = np.median(steps)
    odd = abs(steps - usual) > 0.4 * usual
    early = odd & (steps < usual) & (steps > -_WINDOW / 8 * usual)
    # Chunks that are stamped one by one often start before the last ended.
    back = -steps[(steps < 0) & ~early & (stamps[1:] > stamps[0] + usual)]
    chunked = 2.5 * np.quantile(back, 0.9) if back.size >= 5 else 0
    if usual > 0 and not (early.any() or chunked) and odd.mean() < 0.1:
        return np.flatnonzero(odd) + 1
    # Wireless samples are stamped on arrival, in bursts. After a late burst
    # the stamps catch up; after a loss they stay late.
    width = max(1, min(_WINDOW, len(stamps) // 4))
    span = max(1, min(4 * _WINDOW, len(stamps) // 4))
    usual = np.median(stamps[span:] - stamps[:-span]) / span
    if usual <= 0:
        return np.array([], int)
    lag = stamps - stamps[0] - usual * np.arange(len(stamps))
    blocks = lag[: len(lag) // width * width].reshape(-1, width)
    limit = 0.5 * usual + 1.5 * np.median(np.ptp(blocks, axis=1))
    limit = max(limit, chunked)
    before = scipy.ndimage.minimum_filter1d(
        lag, width, origin=(width - 1) // 2
    )
    after = scipy.ndimage.minimum_filter1d(lag, width, origin=-(width // 2))
    shift, jump = after[1:] - before[:-1], steps - usual
    lost = (jump > limit) & (shift > limit)
    again = (jump < -limit) & (shift < -limit)
    return np.flatnonzero(lost | again) + 1


def _fit(stamps: Array, breaks: Array) -> tuple[float, float]:
    """The slope that all unbroken runs share, and the residuals' range."""
    run = np.searchsorted(breaks, np.arange(len(stamps)), side="right")

    def centred(values: Array) -> Array:
        means = np.bincount(run, values) / np.bincount(run)
        return np.asarray(values - means[run])

    places = centred(np.arange(len(stamps), dtype=float))
    times = centred(stamps - stamps[0])
    slope = float(places @ times / (places @ places or 1))
    return slope, float(np.ptp(times - slope * places))
