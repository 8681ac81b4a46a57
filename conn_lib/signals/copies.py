"""Channels that are multiples of each other, but for the rounding of a file.

A file keeps single precision or whole steps of a digitiser. The difference
that this leaves between two copies has a phase, and measures that ignore
size, such as PLI, would report it.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from conn_lib.typedefs import Array

_PROBE_SAMPLES = 512
_STRETCH_SAMPLES = 2**14
_CHANNELS_AT_ONCE = 256
# Signals of a few steps agree to within one step, and are no copies.
_MOST_UNSHARED = 1e-3


def rounded_copies(
    read: Callable[[int, int], Array], n_times: int
) -> dict[int, tuple[int, float]]:
    """For each channel that copies an earlier one: that one, and the factor.

    `read(start, stop)` returns samples as (epoch, channel, time).
    """
    start = max(0, (n_times - _PROBE_SAMPLES) // 2)
    probe = read(start, min(start + _PROBE_SAMPLES, n_times))
    probe = probe[: max(1, _PROBE_SAMPLES // probe.shape[-1])]
    x = np.hstack(list(_centred(probe)))
    size = abs(x).max(axis=1, keepdims=True)
    x /= np.where(size > 0, size, 1)
    x /= np.maximum(np.linalg.norm(x, axis=1, keepdims=True), 1)
    found: dict[int, tuple[int, float]] = {}
    # Nearly all candidates fail on the first stretch, so it is read once.
    read = lru_cache(maxsize=1)(read)
    for top in range(0, len(x) if x.shape[1] >= 32 else 0, _CHANNELS_AT_ONCE):
        stop = top + _CHANNELS_AT_ONCE
        likeness = np.tril(x[top:stop] @ x[:stop].T, top - 1) ** 2
        for row in np.flatnonzero(likeness.max(axis=1) > 1 - _MOST_UNSHARED):
            copy, first = top + int(row), int(likeness[row].argmax())
            first = found[first][0] if first in found else first
            if factor := _factor(read, n_times, [first, copy]):
                found[copy] = first, factor
    return found


def _factor(
    read: Callable[[int, int], Array], n_times: int, pair: list[int]
) -> float:
    """The factor if rounding explains all that is left over, or else 0."""
    xy = xx = 0.0
    for start in range(0, n_times, _STRETCH_SAMPLES):
        stored = read(start, min(start + _STRETCH_SAMPLES, n_times))[:, pair]
        x, y = _centred(stored).swapaxes(0, 1)
        if not x.any():
            if y.any():
                return 0.0
            continue
        xy, xx = xy + np.vdot(x, y), xx + np.vdot(x, x)
        stored = np.nan_to_num(stored.astype(float))
        gaps, peak = np.diff(np.sort(stored)), abs(stored).max(axis=(0, 2))
        step = np.where(gaps > 0, gaps, np.inf).min((0, 2), initial=np.inf)
        error = np.maximum(step, 4 * np.finfo(np.float32).eps * peak)
        if not abs(y - xy / xx * x).max() <= error @ [abs(xy / xx), 1]:
            return 0.0
    return float(xy / xx) if xx else 0.0


def _centred(x: Array) -> Array:
    """Less the mean over time; 0 wherever any channel is not finite."""
    good = np.isfinite(x).all(axis=1, keepdims=True)
    x = np.where(good, x, 0).astype(float)
    mean = x.sum(-1, keepdims=True) / np.maximum(good.sum(-1)[..., None], 1)
    return np.asarray((x - mean) * good)
