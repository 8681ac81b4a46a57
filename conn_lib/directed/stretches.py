"""The unbroken stretches of a recording, checked for a regression."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.directed.regression import count_rows
from conn_lib.errors import InputError
from conn_lib.signals.series import Signals, as_signals, quoted
from conn_lib.typedefs import Array

# A component of this amplitude, against the strongest, is taken for rounding
# error: a dependence survives a file of 16-bit samples only so far.
_RANK_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Stretches:
    """Usable samples, less each channel's mean and divided by `scale`."""

    #: Arrays (epoch, channel, time), which may differ in length.
    pieces: list[Array]
    scale: Array
    sfreq: float
    ch_names: list[str]
    #: Samples lost to bad spans and to values that are not finite.
    n_dropped: int

    def require_rows(self, order: int) -> None:
        """Refuse an order that leaves the noise covariance undetermined."""
        n = len(self.ch_names)
        n_rows, needed = count_rows(self.pieces, order), n * (order + 1)
        if n_rows < needed:
            raise InputError(
                f"Too few samples for order {order} with {n} channels: "
                f"{n_rows} have {order} sample(s) before them, and at least "
                f"{needed} must. Lower the order, pick fewer channels or give "
                "more data, with time on the last axis."
            )
        checks.fits_in_memory(
            200 * needed**2,
            f"A model of order {order} with {n} channels",
            "Lower order or max_order, or pick fewer channels.",
        )

    def require_full_rank(self) -> None:
        """Refuse channels that are combinations of the others."""
        gram = sum(np.sum(x @ x.mT, axis=0) for x in self.pieces)
        norm = np.sqrt(np.diagonal(gram))
        values = np.linalg.eigvalsh(gram / norm / norm[:, None])
        rank = np.count_nonzero(values > _RANK_TOLERANCE**2 * values[-1])
        if rank < len(values):
            raise InputError(
                f"data has rank {rank} but {len(values)} channels, so the "
                "model is not unique. Likely causes are an average "
                "reference, removed ICA components, and interpolated or "
                f"copied channels. Pick at most {rank} independent channels."
            )


def usable_stretches(
    data: Any, sfreq: float | None, ch_names: Sequence[str] | None
) -> Stretches:
    """Check `data`, cut out what is bad, and centre and scale the rest."""
    signals = as_signals(data, sfreq, ch_names)
    names = signals.ch_names
    checks.fits_in_memory(
        16 * signals.n_epochs * len(names) * signals.n_times,
        "A working copy of data",
        "Crop or downsample it, or pick fewer channels.",
    )
    pieces = _unbroken(signals)
    count = count_rows(pieces, 0)
    if count <= len(names):
        raise InputError(
            f"Too few samples: data has {count} usable ones for {len(names)} "
            "channels. Give more, with time on the last axis, and drop any "
            "channel that is NaN throughout."
        )
    high = np.max([x.max(axis=(0, 2)) for x in pieces], axis=0)
    low = np.min([x.min(axis=(0, 2)) for x in pieces], axis=0)
    flat = high - low <= 16 * np.finfo(float).eps * np.maximum(high, -low)
    if flat.any():
        raise InputError(
            f"Channel {quoted(names, flat)} is flat, so data has rank "
            f"{(~flat).sum()} at most, with {len(names)} channels. Leave it "
            "out."
        )
    mean = np.sum([x.sum(axis=(0, 2)) for x in pieces], axis=0) / count
    for x in pieces:
        x -= mean[:, None]
        x *= 1 / (high - low)[:, None]
    n_dropped = signals.n_epochs * signals.n_times - count
    return Stretches(pieces, high - low, signals.sfreq, names, n_dropped)


def _unbroken(signals: Signals) -> list[Array]:
    """Fresh copies of the runs between bad samples and seams."""
    x = np.array(signals.read(0, signals.n_times), dtype=float, order="C")
    if not signals.bad_spans and np.isfinite(x).all():
        return [x]
    good = np.isfinite(x).all(axis=1)
    spans = np.array(signals.bad_spans, dtype=int).reshape(-1, 2)
    spans = spans.clip(0, signals.n_times)
    for start, stop in spans:
        good[:, start:stop] = False
    pieces = []
    for epoch, keep in zip(x, good, strict=True):
        edges = np.flatnonzero(np.diff(keep, prepend=False, append=False))
        cuts = np.union1d(edges, spans)
        pieces += [
            epoch[np.newaxis, :, start:stop]
            for start, stop in pairwise(cuts)
            if keep[start]
        ]
    return pieces
