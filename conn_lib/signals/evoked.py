"""The response that all trials of a condition share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conn_lib.errors import InputError
from conn_lib.signals.overlap import apart, epoch_starts
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals
from conn_lib.typedefs import Array


def remove_evoked(data: Any, conditions: ArrayLike | None = None) -> Any:
    """Take each condition's evoked response out of its trials.

    Two unconnected regions that both respond to a stimulus look coupled.
    Subtracting the mean trial cures that, but leaves trials that sum to zero,
    and tests then reject too often. So from each trial we subtract the mean of
    those before it, and scale the rest to its former variance (Helmert's
    contrasts). The cross-spectrum is the same either way, and the contrasts
    are uncorrelated. A response that varies between trials is not removed.

    Parameters
    ----------
    data : array_like, shape (epoch, channel, time), or mne.Epochs
        Source estimates count as an array. Trials that share samples, touch
        a bad span or are not finite are left out first.
    conditions : array_like, shape (epoch,)
        A label for each trial. By default the event codes of Epochs, and one
        condition for an array.

    Returns
    -------
    ndarray or mne.Epochs
        The type of `data`, with one trial fewer in each condition.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal((20, 2, 50))
    >>> induced = remove_evoked(noise + np.sin(np.arange(50)))
    >>> induced.shape, np.allclose(induced, remove_evoked(noise))
    ((19, 2, 50), True)
    """
    epoched = hasattr(data, "events")
    signals = as_signals(data, needs_rate=False)
    n, codes = signals.n_times, signals.conditions
    if conditions is None:
        conditions = np.zeros(signals.n_epochs) if codes is None else codes
    labels = np.asarray(conditions)
    if signals.continuous or labels.shape != (signals.n_epochs,):
        raise InputError(
            f"data has {signals.n_epochs} trial(s), and conditions the shape "
            f"{labels.shape}. Give epochs, and one label for each."
        )
    usable = Segments(signals, None, 0, fewest=0).keep
    starts, places = epoch_starts(signals), np.flatnonzero(usable)
    places = places[apart(starts[places], starts[places] + n)]
    x = data.get_data(verbose="error") if epoched else signals.read(0, n)
    contrasts: dict[int, Array] = {}
    for label in np.unique(labels[places]):
        own = places[labels[places] == label]
        trials = np.asarray(x[own], float)
        k = np.arange(1, len(own))[:, np.newaxis, np.newaxis]
        before = np.cumsum(trials[:-1], axis=0) / k
        rest = (trials[1:] - before) * np.sqrt(k / (k + 1))
        contrasts.update(zip(own[1:].tolist(), rest, strict=True))
    if not contrasts:
        raise InputError(
            f"No condition has two usable trials among the {len(labels)}, so "
            "none has a mean to remove. Merge conditions, or give more trials."
        )
    kept = sorted(contrasts)
    induced = np.array([contrasts[place] for place in kept])
    if not epoched:
        return induced
    epochs = data[kept].load_data()
    return epochs.apply_function(
        lambda _: induced, picks="all", channel_wise=False, verbose="error"
    )
