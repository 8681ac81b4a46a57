"""Links between sensors, drawn on the head."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.plotting.style import MUTED, TRUTH
from conn_lib.typedefs import Array


def sensor_layout(info: Any) -> Array:
    """Sensors seen from above, nose up, inside the unit circle: (sensor, 2).

    Distance from the middle is the angle from the top of the head.
    """
    points = np.array([channel["loc"][:3] for channel in info["chs"]])
    placed = np.isfinite(points).all(axis=1) & points.any(axis=1)
    if not placed.all():
        names = [info["ch_names"][i] for i in np.flatnonzero(~placed)]
        raise InputError(
            f"The channels {names} have no position. Set a montage, or "
            "leave them out."
        )
    # Head coordinates start between the ears, below the skull's centre.
    x, y, z = (points - (0.0, 0.015, 0.04)).T
    polar, azimuth = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    radius = 0.95 * polar / max(polar.max(), np.pi / 2)
    return np.column_stack(
        [radius * np.cos(azimuth), radius * np.sin(azimuth)]
    )


def head_links(
    ax: Axes,
    matrix: ArrayLike,
    info: Any,
    n_links: int = 40,
    limits: tuple[float, float] = (0, 1),
) -> LineCollection:
    """Draw the strongest links of a (source, target) matrix on the head.

    A link's strength is the larger modulus of its two entries. `info` is the
    ``mne.Info`` of the same channels in the same order, and `limits` spans
    the colour scale. The returned lines can be given to ``colorbar``.
    """
    layout = sensor_layout(info)
    values = abs(checks.numeric_array("matrix", matrix))
    if values.shape != (len(layout),) * 2:
        raise InputError(
            f"matrix has the shape {values.shape}, but info has "
            f"{len(layout)} channels. Select one frequency or band, and pick "
            "the same channels in both."
        )
    pairs = np.column_stack(np.triu_indices(len(layout), 1))
    strength = np.fmax(values, values.T)[tuple(pairs.T)]
    count = checks.whole("n_links", n_links, 0)
    order = np.argsort(-strength)[:count][::-1]
    order = order[np.isfinite(strength[order])]
    lines = LineCollection(
        list(layout[pairs[order]]),
        array=strength[order],
        norm=Normalize(*limits),
        cmap="viridis_r",
        linewidths=1.3,
    )
    ax.add_collection(lines)
    ax.add_patch(Circle((0, 0), 1, fill=False, color=MUTED))
    ax.plot([-0.12, 0, 0.12], [0.993, 1.12, 0.993], color=MUTED, linewidth=1)
    ax.scatter(layout[:, 0], layout[:, 1], s=7, color=TRUTH, zorder=3)
    ax.set(xlim=(-1.05, 1.05), ylim=(-1.05, 1.15), aspect="equal")
    ax.set_axis_off()
    return lines
