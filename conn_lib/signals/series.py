"""One checked view of arrays, MNE Raw and MNE Epochs."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.typedefs import Array

BRAIN_TYPES = {"eeg", "mag", "grad", "csd", "seeg", "ecog", "dbs"}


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
    #: Start and stop, in samples, of each span annotated as bad.
    bad_spans: Sequence[tuple[int, int]] = ()
    #: Channels of a recording that are marked bad or carry no brain signal.
    left_out: Sequence[str] = ()


def as_signals(
    data: Any, sfreq: float | None, ch_names: Sequence[str] | None
) -> Signals:
    """Check `data` and wrap it, copying as little as possible."""
    # Whoever holds an MNE object has imported MNE; nobody else pays for it.
    mne = sys.modules.get("mne")
    if mne and isinstance(data, mne.io.BaseRaw | mne.BaseEpochs):
        continuous = isinstance(data, mne.io.BaseRaw)
        return _from_mne(data, continuous, sfreq, ch_names)
    return _from_array(data, sfreq, ch_names)


def channel_names(ch_names: Iterable[str] | None, count: int) -> list[str]:
    """Return `count` distinct names; "0", "1", ... if none are given."""
    if ch_names is None:
        return [str(index) for index in range(count)]
    if isinstance(ch_names, str) or not isinstance(ch_names, Iterable):
        raise InputError(
            f"ch_names must be a list of {count} names; got {ch_names!r}."
        )
    names = [str(name) for name in ch_names]
    if len(names) != count:
        raise InputError(
            f"ch_names has {len(names)} names, but there are {count} "
            "channels. Give one name for each, and check the order of axes."
        )
    repeated = [name for name, n in Counter(names).items() if n > 1]
    if repeated:
        raise InputError(
            f"ch_names repeats {repeated}. Give each channel its own name."
        )
    return names


def precision_of(array: Array) -> float:
    """Relative rounding error of an array once it is held in doubles."""
    dtype = array.dtype if array.dtype.kind in "fc" else float
    return float(max(np.finfo(dtype).eps, np.finfo(float).eps))


def _from_array(
    data: Any, sfreq: float | None, ch_names: Sequence[str] | None
) -> Signals:
    array = checks.numeric_array("data", data)
    if array.dtype.kind == "c":
        raise InputError(
            "data is complex, but must hold real time series. For Fourier "
            "or Hilbert coefficients use conn_lib.measure."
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
    epochs = array if array.ndim == 3 else array[np.newaxis]
    names = channel_names(ch_names, epochs.shape[1])
    # A sum is the quickest look, but it may also have overflowed.
    with np.errstate(all="ignore"):
        finite = np.isfinite(epochs.sum((0, 2)))
    for index in np.flatnonzero(~finite):
        finite[index] = np.isfinite(epochs[:, index]).all()
    if not finite.all():
        raise InputError(
            "data has NaN or infinite samples in channel "
            f"{quoted(names, ~finite)}. Remove or repair them, or pass an "
            "MNE Raw or Epochs, where such spans are left out."
        )
    return Signals(
        read=lambda start, stop: epochs[..., start:stop],
        n_epochs=epochs.shape[0],
        n_times=epochs.shape[2],
        sfreq=checks.positive("sfreq", sfreq),
        ch_names=names,
        continuous=array.ndim == 2,
        precision=precision_of(array),
    )


def _from_mne(
    data: Any,
    continuous: bool,
    sfreq: float | None,
    ch_names: Sequence[str] | None,
) -> Signals:
    rate = float(data.info["sfreq"])
    if sfreq is not None and not np.isclose(
        checks.positive("sfreq", sfreq), rate, rtol=1e-6, atol=0
    ):
        raise InputError(
            f"sfreq is {sfreq!r}, but the recording is sampled at {rate:g} "
            "Hz. Leave sfreq out."
        )
    picks = _usable_channels(data)
    names = [data.ch_names[pick] for pick in picks]
    if ch_names is not None and list(ch_names) != names:
        raise InputError(
            f"ch_names is {ch_names!r}, but the recording names its own "
            "channels. Leave ch_names out; use the recording's pick or "
            "rename_channels method."
        )
    epochs = None if continuous else data.get_data(picks, verbose="error")

    def read(start: int, stop: int) -> Array:
        if epochs is None:
            samples = data.get_data(picks, start, stop, verbose="error")
            return np.asarray(samples)[np.newaxis]
        return np.asarray(epochs)[..., start:stop]

    if np.iscomplexobj(read(0, 1)):
        raise InputError(
            "The recording holds complex (analytic) signals. Pass the real "
            "recording, or give the coefficients to conn_lib.measure."
        )
    return Signals(
        read=read,
        n_epochs=1 if epochs is None else len(epochs),
        n_times=len(data.times),
        sfreq=rate,
        ch_names=names,
        continuous=continuous,
        bad_spans=bad_spans(data) if continuous else (),
        left_out=[name for name in data.ch_names if name not in names],
    )


def _usable_channels(data: Any) -> list[int]:
    """Good brain channels; good `misc` channels if none is typed as brain."""
    types = data.get_channel_types()
    wanted = BRAIN_TYPES if BRAIN_TYPES & set(types) else {"misc"}
    picks = [
        index
        for index, name in enumerate(data.ch_names)
        if types[index] in wanted and name not in data.info["bads"]
    ]
    if not picks:
        raise InputError(
            "The recording has no usable channel: its types are "
            f"{sorted(set(types))} and {len(data.info['bads'])} channels are "
            "marked bad. Use set_channel_types, or clear info['bads']."
        )
    return picks


def bad_spans(raw: Any) -> list[tuple[int, int]]:
    """Spans annotated BAD, and the seams that MNE and EEGLAB mark."""
    notes, rate = raw.annotations, raw.info["sfreq"]
    onsets = notes.onset - raw.first_time
    spans = []
    for onset, duration, text in zip(
        onsets, notes.duration, notes.description, strict=True
    ):
        if text.lower().startswith("bad"):
            spans.append(
                (round(onset * rate), round((onset + duration) * rate))
            )
        elif text.lower().startswith(("edge", "boundary")):
            spans.append((round(onset * rate),) * 2)
    return spans


def quoted(names: Sequence[str], chosen: ArrayLike) -> str:
    """The names that a boolean mask picks, for use in a message."""
    return ", ".join(repr(names[int(i)]) for i in np.flatnonzero(chosen))
