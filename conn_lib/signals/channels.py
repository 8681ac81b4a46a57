"""The names of channels, and which channels are used."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from conn_lib.checks import known_names
from conn_lib.errors import InputError
from conn_lib.typedefs import Names

BRAIN_TYPES = {"eeg", "mag", "grad", "csd", "seeg", "ecog", "dbs"}


def channel_names(ch_names: Iterable[str] | None, count: int) -> list[str]:
    """Return `count` distinct names; "0", "1", ... if none are given."""
    if ch_names is None:
        return [str(index) for index in range(count)]
    if isinstance(ch_names, str) or not isinstance(ch_names, Iterable):
        raise InputError(
            f"ch_names must be a list of {count} names; got {ch_names!r}."
        )
    # A label of MNE stands for its time course.
    names = [str(getattr(name, "name", name)) for name in ch_names]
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


def choose_channels(
    names: Sequence[str], usual: Sequence[str], sources: Names, targets: Names
) -> tuple[list[int], list[int]]:
    """The places of the sources and targets, which default to `usual`."""
    place = {name: index for index, name in enumerate(names)}

    def places(kind: str, given: Names) -> list[int]:
        chosen = usual if given is None else known_names(kind, given, place)
        return [place[name] for name in chosen]

    return places("source channel", sources), places("target channel", targets)


def require_pair(names: Sequence[str], left_out: Sequence[str] = ()) -> None:
    """Refuse a single channel."""
    if len(names) > 1:
        return
    remedy = "Name two; an array is (channel, time) or (epoch, channel, time)"
    if left_out:
        remedy = (
            f"Left out as bad or as no brain signal: {list(left_out)}. To "
            "include one, change its type with set_channel_types, or for an "
            f"undirected measure pass targets={list(left_out[:1])}"
        )
    raise InputError(
        f"Coupling needs at least two channels; got {list(names)}. {remedy}."
    )


def quoted(names: Sequence[str], chosen: ArrayLike) -> str:
    """The names that a boolean mask picks, for use in a message."""
    return ", ".join(repr(names[int(i)]) for i in np.flatnonzero(chosen))
