"""One checked view of arrays, MNE Raw and Epochs, and source estimates."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.signals import mne_objects
from conn_lib.signals.batches import InMemory
from conn_lib.signals.channels import channel_names, choose_channels, quoted
from conn_lib.signals.copies import rounded_copies
from conn_lib.typedefs import Array, Names


@dataclass(frozen=True)
class Signals:
    """Multichannel time series, read a stretch at a time.

    `read(start, stop)` returns samples as (epoch, channel, time). It may be
    a view of the caller's data, so it must never be written to. Only an MNE
    recording can hold samples that are not finite.
    """

    read: Callable[[int, int], Array]
    n_epochs: int
    n_times: int
    sfreq: float
    ch_names: list[str]
    continuous: bool
    #: Relative rounding error of the type in which the samples came.
    precision: float = float(np.finfo(float).eps)
    #: Start and stop of each bad span, in samples counted through all epochs.
    bad_spans: Sequence[tuple[int, int]] = ()
    #: Channels of a recording that are marked bad or carry no brain signal.
    left_out: Sequence[str] = ()
    #: Channels that are here only because they were asked for by name.
    by_request: Sequence[str] = ()
    #: The time of an epoch's first sample, in seconds.
    tmin: float = 0.0
    #: For Epochs: where their events put them, and the code of each event.
    onsets: Array | None = None
    conditions: Array | None = None
    #: What has been done to the samples on the way in, as sentences.
    processing: Sequence[str] = ()
    #: What a recording says of itself; `read_recording` notes its steps there.
    description: str = ""

    def unbroken(self, samples: Array) -> list[tuple[slice, ...]]:
        """Indices of the runs of `samples` with no bad sample and no seam."""
        usable = np.asarray(np.isfinite(samples).all(axis=1))
        if usable.all() and not self.bad_spans:
            return [np.s_[:, :, :]]
        usable = usable.ravel()
        # Whether each sample continues the run of the one before it.
        joined = np.arange(usable.size + 1) % self.n_times > 0
        for low, high in self.bad_spans:
            usable[low:high] = joined[low] = False
        joined[1:-1] &= usable[:-1] & usable[1:]
        starts = np.flatnonzero(usable & ~joined[:-1])
        lengths = np.flatnonzero(usable & ~joined[1:]) - starts + 1
        runs = zip(*np.divmod(starts, self.n_times), lengths, strict=True)
        return [np.s_[k : k + 1, :, low : low + n] for k, low, n in runs]


def as_signals(
    data: Any,
    sfreq: float | None = None,
    ch_names: Names = None,
    sources: Names = None,
    targets: Names = None,
    needs_rate: bool = True,
) -> Signals:
    """Check `data` and wrap it, copying as little as possible.

    If both `sources` and `targets` are given, no other channel is read.
    """
    if isinstance(data, Signals):
        return data
    # Whoever holds an MNE object has imported MNE; nobody else pays for it.
    mne = sys.modules.get("mne")
    if mne and isinstance(data, mne.Evoked):
        raise InputError(
            "data is an Evoked, an average over trials, and coupling is "
            "estimated from the single trials. Pass the Epochs behind it."
        )
    asked = sources, targets
    if mne and isinstance(data, mne.io.BaseRaw | mne.BaseEpochs):
        return _with_exact_copies(_from_mne(data, sfreq, ch_names, asked))
    data = list(data) if isinstance(data, Iterator) else data
    estimates = data if isinstance(data, list | tuple) and data else [data]
    tmin = 0.0
    if mne_objects.is_source_estimate(first := estimates[0]):
        vertices = mne_objects.vertex_names(estimates)
        ch_names = vertices if ch_names is None else ch_names
        sfreq, tmin = _own_rate(1 / first.tstep, sfreq), float(first.tmin)
        data = first.data if data is first else [e.data for e in estimates]
    sfreq = 1 if sfreq is None and not needs_rate else sfreq
    signals = _from_array(data, sfreq, ch_names, asked)
    if signals.read(0, 1).dtype != float:
        signals = _with_exact_copies(signals)
    return replace(signals, tmin=tmin)


def precision_of(array: Array) -> float:
    """Relative rounding error of an array once it is held in doubles."""
    dtype = array.dtype if array.dtype.kind in "fc" else float
    return float(max(np.finfo(dtype).eps, np.finfo(float).eps))


def _from_array(
    data: Any, sfreq: float | None, ch_names: Names, asked: tuple[Names, Names]
) -> Signals:
    array = checks.numeric_array("data", data)
    if array.dtype.kind == "c" and array.imag.any():
        raise InputError(
            "data is complex, but must hold real time series. For Fourier "
            "or Hilbert coefficients use conn_lib.measure, or label them as "
            "fourier_coefficients does."
        )
    if array.ndim not in (2, 3) or array.size == 0:
        raise InputError(
            "data must have the shape (epoch, channel, time) or "
            f"(channel, time), and not be empty; got {array.shape}."
        )
    if sfreq is None:
        raise InputError(
            "sfreq is None, and an array does not carry its sampling rate. "
            "Pass sfreq in Hz."
        )
    # With NumPy 2.5, MNE's beamformer returns real signals in a complex type.
    epochs = array.real if array.ndim == 3 else array.real[np.newaxis]
    names = channel_names(ch_names, epochs.shape[1])
    picks = np.union1d(*choose_channels(names, names, *asked))
    if len(picks) < len(names):
        epochs, names = epochs[:, picks], [names[pick] for pick in picks]
    read = InMemory(epochs)
    # Epochs need their extremes anyway. Otherwise a sum is the quickest look.
    with np.errstate(all="ignore"):
        look = read.extremes if array.ndim == 3 else epochs.sum()
    if not np.isfinite(look).all():
        _require_finite(read, names)
    return Signals(
        read=read,
        n_epochs=epochs.shape[0],
        n_times=epochs.shape[2],
        sfreq=checks.positive("sfreq", sfreq),
        ch_names=names,
        continuous=array.ndim == 2,
        precision=precision_of(array),
    )


def _require_finite(read: InMemory, names: Sequence[str]) -> None:
    finite = np.isfinite(read.extremes).all((0, 1))
    if not finite.all():
        raise InputError(
            "data has NaN or infinite samples in channel "
            f"{quoted(names, ~finite)}. Remove or repair them, or pass an "
            "MNE Raw or Epochs, where such spans are left out."
        )


def _from_mne(
    data: Any, sfreq: float | None, ch_names: Names, asked: tuple[Names, Names]
) -> Signals:
    rate, continuous = data.info["sfreq"], not hasattr(data, "events")
    usual = mne_objects.usable_channels(data)
    rows, columns = choose_channels(data.ch_names, usual, *asked)
    picks = sorted({*rows, *columns})
    names = [data.ch_names[pick] for pick in picks]
    if not picks:
        raise InputError(
            "The recording has no usable channel: its types are "
            f"{sorted(set(data.get_channel_types()))} and "
            f"{len(data.info['bads'])} channels are marked bad. Use "
            "set_channel_types, or clear info['bads']."
        )
    if ch_names is not None and list(ch_names) not in (names, usual):
        raise InputError(
            f"ch_names is {ch_names!r}, but the recording names its own "
            "channels. Leave ch_names out; use the recording's pick or "
            "rename_channels method."
        )
    if not continuous and not len(data.drop_bad(verbose="error")):
        reasons = sorted({r for log in data.drop_log for r in log})
        raise InputError(
            f"No epoch is left: all were rejected ({', '.join(reasons)}). "
            "Loosen `reject`, or look at the BAD annotations and the events."
        )
    matrix = mne_objects.pending_projection(data.info, picks)
    if matrix is not None:
        picks = np.flatnonzero(matrix.any(axis=0)).tolist()

    def projected(*span: int) -> Array:
        x: Array = data.get_data(picks, *span, verbose="error")
        x = x[np.newaxis] if continuous else x
        with np.errstate(invalid="ignore"):
            return x if matrix is None else matrix[:, picks] @ x

    read = projected if continuous else InMemory(projected())
    if np.iscomplexobj(read(0, 1)):
        raise InputError(
            "The recording holds complex (analytic) signals. Pass the real "
            "recording, or give the coefficients to conn_lib.measure."
        )
    here = {*names, *usual}
    projectors = ", ".join(p["desc"] for p in data.info["projs"])
    done = f"The recording's projectors are applied: {projectors}."
    return Signals(
        read=read,
        n_epochs=1 if continuous else len(data),
        n_times=len(data.times),
        sfreq=_own_rate(rate, sfreq),
        ch_names=names,
        continuous=continuous,
        bad_spans=mne_objects.bad_spans(data),
        left_out=[name for name in data.ch_names if name not in here],
        by_request=[name for name in names if name not in usual],
        tmin=float(data.times[0]),
        onsets=None if continuous else mne_objects.epoch_onsets(data),
        conditions=None if continuous else data.events[:, 2],
        processing=[done] if projectors else [],
        description=data.info["description"] or "",
    )


def _own_rate(rate: float, sfreq: float | None) -> float:
    if sfreq is not None and not np.isclose(
        checks.positive("sfreq", sfreq), rate, rtol=1e-6, atol=0
    ):
        raise InputError(
            f"sfreq is {sfreq!r}, but the recording is sampled at {rate:g} "
            "Hz. Leave sfreq out."
        )
    return float(rate)


def _with_exact_copies(signals: Signals) -> Signals:
    """Take the rounding out of channels that only copy another."""
    copies = rounded_copies(signals.read, signals.n_times)
    if not copies:
        return signals

    def read(start: int, stop: int) -> Array:
        samples = signals.read(start, stop).astype(float)
        for copy, (first, factor) in copies.items():
            own = samples[:, copy]
            np.copyto(own, factor * samples[:, first], where=np.isfinite(own))
        return samples

    names = signals.ch_names
    done = [
        f"Channel {names[copy]!r} is {factor:.3g} times {names[first]!r} to "
        "within the rounding of the samples, and was taken to be exactly that."
        for copy, (first, factor) in copies.items()
    ]
    # A read spans all epochs, so each batch would copy the whole data.
    mend = read if signals.continuous else InMemory(read(0, signals.n_times))
    return replace(signals, read=mend, processing=[*signals.processing, *done])
