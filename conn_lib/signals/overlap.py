"""Finding epochs that share samples, from their events or their content."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from conn_lib.lazy import scipy
from conn_lib.signals.batches import InMemory
from conn_lib.signals.series import Signals
from conn_lib.typedefs import Array

_MOST_CHANNELS = 8
# The start of each epoch is looked for in the others: this many second
# differences, scaled to length 1 and matched to this distance.
_PROBE, _NEAR = 10, 1e-3
_BATCH_SAMPLES = 2**18


def independent_epochs(signals: Signals) -> Signals:
    """Leave out as few epochs as it takes for no two to share a sample."""
    starts, n = epoch_starts(signals), signals.n_times
    kept = apart(starts, starts + n)
    if len(kept) == signals.n_epochs:
        return signals
    done = (
        f"The {signals.n_epochs} epochs share samples, so only {len(kept)} "
        "that do not were used."
    )
    onsets, conditions = signals.onsets, signals.conditions
    moved = {old: (new - old) * n for new, old in enumerate(kept)}
    spans = [span for span in signals.bad_spans if span[0] // n in moved]
    return replace(
        signals,
        read=InMemory(signals.read(0, n)[kept]),
        n_epochs=len(kept),
        bad_spans=[(a + moved[a // n], b + moved[a // n]) for a, b in spans],
        onsets=None if onsets is None else onsets[kept],
        conditions=None if conditions is None else conditions[kept],
        processing=[*signals.processing, done],
    )


def apart(starts: Array, stops: Array) -> Array:
    """The places of as many spans as possible of which no two overlap."""
    kept, free = [], -np.inf
    for place in np.argsort(stops, kind="stable"):
        if starts[place] >= free:
            kept.append(place)
            free = stops[place]
    return np.sort(np.array(kept, int))


def epoch_starts(signals: Signals) -> Array:
    """A first sample for each epoch, on an axis that keeps their overlaps.

    The events say where Epochs lie, unless the samples contradict them.
    Arrays are searched for runs of equal samples, in any order of epochs and
    whatever offset, linear trend and scale each was given afterwards.
    """
    count, n = signals.n_epochs, signals.n_times
    if count == 1:
        return np.zeros(1, int)
    x = signals.read(0, n)
    varying = np.flatnonzero((x[:4] != x[:4, :, :1]).any(axis=(0, 2)))
    x = np.asarray(x[:, varying[:_MOST_CHANNELS]], float)
    x = np.where(np.isfinite(x), x, 0)
    size = abs(x).max(axis=(0, 2), keepdims=True)
    x /= np.where(size > 0, size, 1)
    group, start = np.arange(count), np.zeros(count, int)
    if x.size and signals.onsets is not None:
        for a, b, lag in _by_events(x, signals.onsets):
            group[b], start[b] = group[a], start[a] + lag
    if x.size and n >= _PROBE + 2:
        bends = np.diff(x, 2)
        for a, b, lag in _by_content(bends[:, 0]):
            if group[a] != group[b] and (
                _likeness(bends[a], bends[b], lag).min() > 1 - 1e-7
            ):
                moved = group == group[b]
                start[moved] += start[a] + lag - start[b]
                group[moved] = group[a]
    return np.asarray(start + group * (np.ptp(start) + n))


def _by_events(x: Array, onsets: Array) -> list[tuple[int, int, int]]:
    """Each epoch that starts within the one before it, and how far in."""
    links = [
        (a, b, onsets[b] - onsets[a])
        for a, b in pairwise(np.argsort(onsets, kind="stable"))
        # Epochs from tmin to tmax share an end point with their neighbours.
        if onsets[b] - onsets[a] < x.shape[-1] - 1
    ]
    x = x - x.mean(axis=0) * (len(x) > 4)
    likeness = [_likeness(x[a], x[b], lag, True) for a, b, lag in links[:50]]
    return links if links and np.mean(likeness) > 0.25 else []


def _by_content(bends: Array) -> Iterator[tuple[int, int, int]]:
    """Epochs whose start looks like a run within another, in one channel."""
    runs = sliding_window_view(bends, _PROBE, axis=-1)
    length = np.linalg.norm(runs[:, 0], axis=-1, keepdims=True)
    probes = runs[:, 0] / np.where(length > 0, length, np.inf)
    # A coarse table turns away nearly all runs before the exact search.
    cells = round(1 / _NEAR)
    seen = np.zeros((2 * cells + 3,) * 2, bool)
    i, j = (cells + 1 + np.round(probes[:, [0, -1]].T * cells)).astype(int)
    for di, dj in np.ndindex(3, 3):
        seen[i + di - 1, j + dj - 1] = True
    tree = scipy.spatial.KDTree(probes)
    size = max(1, _BATCH_SAMPLES // runs.shape[1])
    for first in range(0, len(runs), size):
        part = runs[first : first + size]
        length = np.sqrt(np.einsum("etk,etk->et", part, part))
        scale = cells / np.where(length > 0, length, np.inf)
        i = (cells + 1.5 + part[..., 0] * scale).astype(int)
        j = (cells + 1.5 + part[..., -1] * scale).astype(int)
        epochs, lags = np.nonzero(seen[i, j] & (length > 0))
        unit = part[epochs, lags] / length[epochs, lags, np.newaxis]
        _, near = tree.query(unit, k=2, distance_upper_bound=_NEAR)
        found = (near < len(runs)) & (near != first + epochs[:, np.newaxis])
        for place, rank in np.argwhere(found):
            yield first + epochs[place], near[place, rank], lags[place]


def _likeness(a: Array, b: Array, lag: int, centre: bool = False) -> Array:
    """Each channel's correlation, where `b` starts `lag` samples into `a`."""
    u, v = a[:, lag:], b[:, : b.shape[-1] - lag]
    if centre:
        u, v = u - u.mean(-1, keepdims=True), v - v.mean(-1, keepdims=True)
    norm = np.sqrt(np.vecdot(u, u) * np.vecdot(v, v))
    both_flat = ~u.any(axis=-1) & ~v.any(axis=-1)
    return np.asarray(np.vecdot(u, v) / np.where(norm, norm, 1) + both_flat)
