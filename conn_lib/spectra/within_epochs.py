"""The observations that lie within a single epoch."""

from collections.abc import Iterator, Mapping

import numpy as np

from conn_lib.errors import InputError
from conn_lib.spectra.coefficients import Coefficients, Estimable
from conn_lib.typedefs import Array


def within_epochs(
    coefficients: Coefficients,
) -> tuple[str, Mapping[int, Estimable]]:
    """What serves as an observation, and the coefficients of each epoch.

    An epoch is left out if bad spans leave it only one segment of several.
    """
    epochs = coefficients.epochs
    if epochs is None:
        epochs = np.arange(coefficients.n_observations)
    by_epoch = {
        int(epoch): coefficients.select(np.flatnonzero(epochs == epoch))
        for epoch in np.unique(epochs)
    }
    several = {k: one for k, one in by_epoch.items() if one.n_observations > 1}
    if coefficients.times is not None:
        return "times", {k: _Unfolded(one) for k, one in by_epoch.items()}
    if several:
        return "segments", several
    if coefficients.n_tapers > 1:
        return "tapers", {k: _Unfolded(one) for k, one in by_epoch.items()}
    raise InputError(
        "per_epoch needs several observations within an epoch, and with one "
        "every measure would read 1. Pass a shorter `segment`, or "
        "transform=Multitaper() or Morlet(freqs)."
    )


class _Unfolded(Estimable):
    """One epoch, whose times or else whose tapers are the observations."""

    def __init__(self, epoch: Coefficients) -> None:
        self._epoch = epoch
        self.freqs, self.rounding_power = epoch.freqs, epoch.rounding_power

    @property
    def one_frequency_at_a_time(self) -> bool:
        return self._epoch.one_frequency_at_a_time

    def blocks(self, bins: slice) -> Iterator[Array]:
        epoch = self._epoch
        if epoch.times is None:
            yield from (z.mT for z in epoch.blocks(bins))
            return
        clear = np.ones(epoch.n_times, bool)
        if epoch.edge is not None:
            clear = ~epoch.edge[bins.start]
        if clear.sum() < 2:
            raise InputError(
                f"At {self.freqs[bins.start]:g} Hz fewer than two times are "
                "clear of the edges. Lower n_cycles or decim, or give longer "
                "epochs."
            )
        for z in epoch.blocks(bins):
            by_channel = np.moveaxis(z[clear], 0, -1)
            yield by_channel.reshape(1, *by_channel.shape[:2], -1)
