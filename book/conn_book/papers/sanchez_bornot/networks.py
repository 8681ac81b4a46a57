"""Sections 2.4 and 2.5: the networks, their places, and what counts as true.

The paper shows its sources only in a picture. It says that each is one
vertex, and that all lie in the left hemisphere but the last of five. Ours
follow that, with delays from the first source that grow with distance, and
with the two frontal lobes as the pair of the five that drives each other.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.simulate.delayed import Links
from conn_lib.simulate.meg_head import MegHead
from conn_lib.typedefs import Array

SFREQ = 250.0
N_TIMES = 250

#: The measures that the paper compares, in its order.
RIVALS = ("lagcoh2", "imcoh", "pli", "wpli", "eic")

#: The frequency at which each model's sensor maps are read, in Hz: the bin
#: nearest the rhythm that the paper names. It does not say which it reads.
RHYTHMS = {"var": 20, "neural_mass": 11}

# Source and target counted from 0, then strength and delay (s) in the
# autoregressive and in the neural mass model. The paper omits the neural
# mass delay from 2 back to 1; we give it that from 1 to 2.
_LINKS = {
    3: [
        (0, 1, (0.1, 0.008), (200, 0.001)),
        (1, 2, (0.1, 0.012), (200, 0.010)),
        (2, 1, (-0.1, 0.012), (200, 0.010)),
    ],
    5: [
        (0, 1, (0.1, 0.004), (200, 0.001)),
        (0, 2, (0.1, 0.008), (200, 0.005)),
        (0, 3, (0.1, 0.012), (200, 0.010)),
        (3, 4, (0.1, 0.020), (200, 0.020)),
        (4, 3, (-0.1, 0.020), (200, 0.020)),
    ],
}
SIZES = tuple(_LINKS)

#: Head coordinates in mm.
PLACES = {
    "left occipital": (-27, -60, 55),
    "left parietal": (-37, -21, 98),
    "left temporal": (-60, 6, 41),
    "left frontal": (-40, 65, 66),
    "right frontal": (36, 64, 66),
}
#: Where each source of the two networks lies.
SOURCES = {
    3: ("left occipital", "left parietal", "left frontal"),
    5: tuple(PLACES),
}

_REACH = 0.01
_APART = 6


def network_links(model: str, n_sources: int) -> Links:
    """The paper's links as (source, target, strength, delay in seconds)."""
    linear = checks.known_name("model", model, RHYTHMS) == "var"
    return [
        (source, target, *(var if linear else mass))
        for source, target, var, mass in _LINKS[_size(n_sources)]
    ]


def fixed_vertices(head: MegHead, n_sources: int) -> list[int]:
    """Our places for the sources of one of the paper's networks.

    Each is the vertex that the sensors see best within 1 cm of a fixed point.
    The nearest vertex might point at the skull, and MEG would not see it.

    Parameters
    ----------
    head : MegHead
        From :func:`conn_lib.simulate.meg_head`.
    n_sources : {3, 5}
        Which network.

    Returns
    -------
    list of int
        Columns of ``head.gain``.

    Examples
    --------
    >>> from conn_lib.simulate import meg_head
    >>> len(fixed_vertices(meg_head(), 3))
    3
    """
    strength = np.linalg.norm(head.gain, axis=0)
    return [
        _best_near(head, strength, np.divide(PLACES[name], 1000))
        for name in SOURCES[_size(n_sources)]
    ]


def random_vertices(
    head: MegHead, n_sources: int, rng: np.random.Generator
) -> list[int]:
    """Another placement that fits the paper's description.

    Places are drawn from the half of the cortex that the sensors see best,
    until no two sources share one of their six nearest sensors.
    """
    strength = np.linalg.norm(head.gain, axis=0)
    visible = np.flatnonzero(strength > np.median(strength))
    on_left = visible < len(strength) // 2
    pools = [visible[on_left]] * 4 + [visible[~on_left]]
    while True:
        vertices = [
            _best_near(head, strength, head.vertices[rng.choice(pool)])
            for pool in pools[: _size(n_sources)]
        ]
        groups = nearest_sensors(head, vertices, _APART)
        if np.unique(groups).size == groups.size:
            return vertices


def checked_vertices(
    head: MegHead, placement: Mapping[int, Sequence[int]], n_sources: int
) -> list[int]:
    """The vertices that one placement gives to the network of that size."""
    given = (
        placement.get(n_sources) if isinstance(placement, Mapping) else None
    )
    if given is None or np.shape(given) != (n_sources,):
        raise InputError(
            "Each of placements must be a dict with 3 vertices under the key "
            f"3 and 5 under the key 5; got {placement!r:.80}."
        )
    last = len(head.vertices) - 1
    return [checks.whole("A source's vertex", v, 0, last) for v in given]


def nearest_sensors(head: MegHead, vertices: Sequence[int], k: int) -> Array:
    """The group of sensors that stands for each source.

    Parameters
    ----------
    head : MegHead
        From :func:`conn_lib.simulate.meg_head`.
    vertices : list of int
        Where the sources are.
    k : int
        Sensors in each group.

    Returns
    -------
    ndarray of int, shape (source, k)
        The sensors nearest each vertex, nearest first.

    Examples
    --------
    >>> from conn_lib.simulate import meg_head
    >>> nearest_sensors(meg_head(), [0, 1], 6).shape
    (2, 6)
    """
    k = checks.whole("k", k, 1, len(head.sensors))
    offsets = head.vertices[list(vertices), np.newaxis] - head.sensors
    return np.argsort(np.linalg.norm(offsets, axis=-1))[:, :k]


def true_pairs(
    groups: Array, n_sensors: int, links: Links | None = None
) -> Array:
    """Which pairs of sensors join the groups of two different sources.

    Parameters
    ----------
    groups : ndarray of int, shape (source, k)
        The sensors of each source.
    n_sensors : int
        Number of all sensors.
    links : list of (source, target, ...), optional
        If given, only sources that are linked directly count.

    Returns
    -------
    ndarray of bool
        In the order of ``numpy.triu_indices(n_sensors, 1)``.

    Examples
    --------
    >>> true_pairs(np.array([[0], [2]]), 3)
    array([False,  True, False])
    """
    joined = ~np.eye(len(groups), dtype=bool)
    if links is not None:
        joined[:] = False
        for source, target, *_ in links:
            joined[int(source), int(target)] = True
    truth = np.zeros((n_sensors, n_sensors), bool)
    for source, target in np.argwhere(joined):
        truth[np.ix_(groups[source], groups[target])] = True
    return np.asarray((truth | truth.T)[~np.tri(n_sensors, dtype=bool)])


def _size(n_sources: int) -> int:
    names = [str(size) for size in SIZES]
    return int(checks.known_name("n_sources", str(n_sources), names))


def _best_near(head: MegHead, strength: Array, place: Array) -> int:
    near = np.linalg.norm(head.vertices - place, axis=1) <= _REACH
    return int(np.argmax(np.where(near, strength, 0)))
