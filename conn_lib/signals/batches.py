"""Going through samples a batch at a time, to find their extremes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from conn_lib.threads import for_each
from conn_lib.typedefs import Array

# Small enough for a batch and its transform to stay in the processor's cache.
_BATCH_BYTES = 2**21


def batch_size(n_channels: int, n_samples: int) -> int:
    """How many segments or epochs are worked on at once."""
    return max(1, _BATCH_BYTES // (8 * n_channels * n_samples))


def extremes(read: Callable[[slice], Array], shape: tuple[int, ...]) -> Array:
    """The lowest and the highest sample, as (2, segment, channel).

    `read` gives part of an array of the `shape` (segment, channel, time).
    """
    out, step = np.empty((2, *shape[:2])), batch_size(*shape[1:])

    def fill(first: int) -> None:
        part = slice(first, min(first + step, shape[0]))
        batch = read(part)
        out[:, part] = batch.min(-1), batch.max(-1)

    for_each(fill, range(0, shape[0], step))
    return out


@dataclass(frozen=True, eq=False)
class InMemory:
    """The `read` of samples that are in memory, as (epoch, channel, time)."""

    samples: Array

    def __call__(self, start: int, stop: int) -> Array:
        return self.samples[..., start:stop]

    @cached_property
    def extremes(self) -> Array:
        """Those of each epoch; they show NaN, flat channels and the scale."""
        return extremes(self.samples.__getitem__, self.samples.shape)
