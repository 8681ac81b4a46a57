"""The unbroken stretches of a recording, checked for a regression."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.directed.regression import count_rows
from conn_lib.errors import InputError
from conn_lib.signals.channels import quoted
from conn_lib.signals.overlap import independent_epochs
from conn_lib.signals.series import as_signals
from conn_lib.typedefs import Array

# A component of this amplitude, against the strongest, is taken for rounding
# error: a dependence survives a file of 16-bit samples only so far.
_RANK_TOLERANCE = 1e-4
# Removing the mean of n samples shifts their autocorrelation by about 1 / n.
_FEWEST_FOR_A_MEAN = 50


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
    #: Whether each epoch or stretch has had its own mean removed.
    own_means: bool = False
    #: What has been done to the samples, as sentences.
    processing: str = ""

    @property
    def n_means(self) -> int:
        """The means of single stretches that were estimated, per channel."""
        return sum(map(len, self.pieces)) if self.own_means else 0

    @property
    def info(self) -> dict[str, int | str]:
        """What a result says of the samples."""
        done = {"processing": self.processing} if self.processing else {}
        return {"n_dropped": self.n_dropped, **done}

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
                "reference or another projector, removed ICA components, and "
                "interpolated or "
                f"copied channels. Pick at most {rank} independent channels."
            )


def usable_stretches(
    data: Any, sfreq: float | None, ch_names: Sequence[str] | None
) -> Stretches:
    """Check `data`, cut out what is bad, and centre and scale the rest."""
    signals = independent_epochs(as_signals(data, sfreq, ch_names))
    names = signals.ch_names
    checks.fits_in_memory(
        16 * signals.n_epochs * len(names) * signals.n_times,
        "A working copy of data",
        "Crop or downsample it, or pick fewer channels.",
    )
    samples = np.array(signals.read(0, signals.n_times), float, order="C")
    pieces = [samples[place] for place in signals.unbroken(samples)]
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
    done = [*signals.description.splitlines(), *signals.processing]
    offsets = _has_offsets(pieces)
    if offsets and count < _FEWEST_FOR_A_MEAN * sum(map(len, pieces)):
        offsets = False
        warnings.warn(
            "The epochs or stretches differ by offsets, which can pass for "
            f"coupling. With under {_FEWEST_FOR_A_MEAN} samples in each, "
            "removing their means would bias the model, so they are left in. "
            "High-pass filter before cutting, or cut longer epochs.",
            RuntimeWarning,
            stacklevel=3,
        )
    if offsets:
        for x in pieces:
            x -= x.mean(axis=-1, keepdims=True)
        done.append(
            "The epochs or stretches differ by offsets, which would pass for "
            "coupling, so each had its own mean removed."
        )
    return Stretches(
        pieces,
        high - low,
        signals.sfreq,
        names,
        n_dropped,
        offsets,
        " ".join(done),
    )


def _has_offsets(pieces: Sequence[Array]) -> bool:
    """Whether the means of the stretches vary more than their waves explain.

    A mean is a stretch's cosine component of order 0. Its power is compared
    with that of the orders 1 and 2, raised by as much as the spectrum still
    rises there, so that slow activity alone does not count.
    """
    from scipy.special import fdtri

    powers = []
    for x in (x for x in pieces if x.shape[-1] >= 8):
        n = x.shape[-1]
        waves = np.cos(np.outer(np.arange(n) + 0.5, np.arange(5)) * np.pi / n)
        powers.append((x @ (waves / np.linalg.norm(waves, axis=0))) ** 2)
    count = sum(map(len, powers))
    if count < 2:
        return False
    total = np.concatenate(powers).sum(axis=0).T
    slow, faster = total[1:3].mean(axis=0), total[3:].mean(axis=0)
    limit = fdtri(count - 1, 2 * count, 1 - 1e-3 / len(slow))
    rise = np.fmax(slow / np.where(faster > 0, faster, np.inf), 1)
    return bool(
        (total[0] / (count - 1) > limit * slow * rise**2 / count).any()
    )
