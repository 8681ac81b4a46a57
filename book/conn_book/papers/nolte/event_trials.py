"""The trials of section 3.3, cut from a recording or simulated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from conn_book.common.events import event_onsets
from conn_book.papers.nolte.event_related import (
    MIN_TRIALS,
    SEGMENT,
    segment_samples,
)
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import Signals, as_signals
from conn_lib.typedefs import Array, Seed

#: What the stimulus does to each kind of simulated person.
KINDS = ("planted", "null", "gaussian")
SIMULATED_SFREQ = 100

_N_CHANNELS = 8


@dataclass(frozen=True)
class Trials:
    """One person's (trial, channel, time) data, from 0.2 s before events."""

    data: Array
    sfreq: float
    ch_names: list[str]
    #: Events whose trial was left out.
    n_dropped: int = 0


def cut_trials(recording: Any, event: str, reject: float = 200) -> Trials:
    """Cut from 0.2 s before each event to 1 s after it.

    A trial is left out if it passes an end of the recording, touches a bad
    span or a seam, is not finite, is too large, or overlaps the last trial
    that was kept. Flat channels are left out too.

    Parameters
    ----------
    recording : mne.io.Raw or mne.Epochs
        Its good brain channels are used.
    event : str
        An annotation or a part of it between slashes, a code on the trigger
        channel, or a kind of epoch.
    reject : float
        Largest range of a channel within a trial, in µV; 0 for no limit.

    Returns
    -------
    Trials
        Its ``data`` are (trial, channel, time); it also has ``sfreq``,
        ``ch_names``, and ``n_dropped``, the number of trials left out.

    Examples
    --------
    >>> import mne
    >>> noise = np.random.default_rng(0).normal(0, 1e-5, (2, 2500))
    >>> info = mne.create_info(["Cz", "Pz"], 100, "eeg")
    >>> raw = mne.io.RawArray(noise, info, verbose="error")
    >>> raw = raw.set_annotations(mne.Annotations(range(1, 24, 2), 0, "go"))
    >>> cut_trials(raw, "go").data.shape
    (12, 2, 120)
    """
    reject = checks.real("reject", reject, 0) or np.inf
    signals = as_signals(recording, None, None)
    length = segment_samples(signals.sfreq).max() + 1
    within = _stretches(recording, signals, event, length)
    cut = Segments(signals, length / signals.sfreq, 0, within, fewest=0)
    starts = (cut.epochs * signals.n_times + cut.starts)[cut.keep]
    kept, free = [], -np.inf
    for k, start in enumerate(starts):
        (trial,) = cut.samples(slice(k, k + 1))
        if start >= free and np.ptp(trial, 1).max() <= reject / 1e6:
            kept.append(trial)
            free = start + length
    if len(kept) < MIN_TRIALS:
        raise InputError(
            f"Only {len(kept)} of the {len(within)} trials of the event "
            f"{event!r} are usable, and {MIN_TRIALS} are needed. Choose "
            f"another event, or raise reject ({reject:g} µV; 0 for no limit)."
        )
    data = np.array(kept)
    alive = np.ptp(data, 2).any(axis=0)
    names = np.array(signals.ch_names)[alive].tolist()
    n_dropped = len(within) - len(kept)
    return Trials(data[:, alive], signals.sfreq, names, n_dropped)


def _stretches(
    recording: Any, signals: Signals, event: str, length: int
) -> list[tuple[int, int, int]]:
    """The epoch, first sample and stop of each trial."""
    onsets = event_onsets(recording, event)
    first = -round(SEGMENT * signals.sfreq)
    if signals.continuous:
        return [(0, start, start + length) for start in onsets + first]
    first -= round(recording.tmin * signals.sfreq)
    if first < 0 or first + length > signals.n_times:
        raise InputError(
            f"The epochs run from {recording.tmin:g} to {recording.tmax:g} s, "
            "but must cover -0.2 to 1 s. Cut them again with some room to "
            "spare, or give the continuous recording."
        )
    return [(epoch, first, first + length) for epoch in onsets]


def simulated_trials(kind: str, n_trials: int, rng: Seed = None) -> Trials:
    """Simulate one person: 8 channels of alpha, noise and an evoked wave.

    All channels share 50 to 70% of their power. Their alpha rhythm also
    shares a log-normal gain of unit mean square, drawn anew in each trial,
    which makes it non-Gaussian. No kind changes its power over time.

    Parameters
    ----------
    kind : {"planted", "null", "gaussian"}
        From 0.2 to 0.6 s, with ramps of 0.1 s on either side: the gain stops
        varying; nothing changes; or the shared part of the alpha rhythm rises
        by 0.25, in a person who has no varying gain at any time.
    n_trials : int
        Independent trials.
    rng : int or numpy.random.Generator
        Source of randomness.
    """
    checks.known_name("kind", kind, KINDS)
    n_trials = checks.whole("n_trials", n_trials, MIN_TRIALS)
    rng = checks.generator(rng)
    time = np.arange(120) / SIMULATED_SFREQ - SEGMENT
    active = np.interp(time, [0.1, 0.2, 0.6, 0.7], [0, 1, 1, 0])
    share, depth = rng.uniform(0.5, 0.7), rng.uniform(0.3, 0.5)
    sigma = depth * (kind != "gaussian") * (1 - active * (kind == "planted"))
    gain = np.exp(sigma * rng.standard_normal((n_trials, 1, 1)) - sigma**2)

    # Twice the trial's length, so that its end is not tied to its start.
    freqs = np.fft.rfftfreq(2 * len(time), 1 / SIMULATED_SFREQ)
    peak = np.exp(-0.5 * ((freqs - 10) / 1.5) ** 2)
    shape = n_trials, _N_CHANNELS + 1
    white = np.fft.rfft(rng.standard_normal((*shape, 2 * len(time))))
    alpha = np.fft.irfft(white * peak / np.sqrt(np.mean(peak**2)))

    def mixed(sources: Array, shared: Any) -> Array:
        common, own = np.split(sources[..., : len(time)], [1], axis=1)
        return np.asarray(np.sqrt(shared) * common + np.sqrt(1 - shared) * own)

    data = (
        gain * mixed(alpha, share + 0.25 * active * (kind == "gaussian"))
        + mixed(rng.standard_normal((*shape, len(time))), share)
        + 2 * np.exp(-0.5 * ((time - 0.35) / 0.06) ** 2)
    )
    names = [str(index) for index in range(_N_CHANNELS)]
    return Trials(1e-5 * data, SIMULATED_SFREQ, names)
