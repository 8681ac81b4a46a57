"""Figures of the head, and of maps on the MEG helmet."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from conn_book.papers.sanchez_bornot import networks
from conn_book.papers.sanchez_bornot.meg_sweep import Placement
from conn_lib import plotting as viz
from conn_lib.simulate import MegHead
from conn_lib.typedefs import Array


def sources_in_head(head: MegHead, placement: Placement) -> Figure:
    """Each network from the side, and its groups of sensors from above."""
    fig, axes = viz.panels(2, 2, 2.8, width_ratios=[1.2, 1])
    cortex = 100 * head.vertices[: len(head.vertices) // 2]
    cortex = cortex[np.argsort(-cortex[:, 0])]
    left = 100 * head.sensors[head.sensors[:, 0] < 0, 1:]
    for (side, top), vertices in zip(axes, placement.values(), strict=True):
        side.scatter(
            *cortex[:, 1:].T,
            c=cortex[:, 0],
            s=3,
            cmap="Greys",
            vmin=-8,
            vmax=6,
        )
        side.plot(*left.T, "s", color=viz.MUTED, ms=3)
        side.set(
            aspect="equal", xlabel="Towards the nose (cm)", ylabel="Up (cm)"
        )
        side.invert_xaxis()
        layout = _helmet(top, head)
        groups = networks.nearest_sensors(head, vertices, 6)
        middles = layout[groups].mean(axis=1)
        centred = {"ha": "center", "va": "center", "zorder": 5}
        for i, place in enumerate(100 * head.vertices[list(vertices)]):
            if place[0] < 0:
                side.plot(*place[1:], "o", color=f"C{i}", ms=14)
                side.text(*place[1:], i + 1, color="white", **centred)
            top.plot(*layout[groups[i]].T, "o", color=f"C{i}", ms=6)
            badge = {"boxstyle": "circle,pad=0.1", "fc": "w", "ec": f"C{i}"}
            top.text(*middles[i], i + 1, bbox=badge, **centred)
        arrow = {"arrowstyle": "->", "shrinkA": 9, "shrinkB": 9}
        arrow["connectionstyle"] = "arc3,rad=0.15"
        for a, b, *_ in networks.network_links("var", len(vertices)):
            top.annotate(
                "", middles[int(b)], middles[int(a)], arrowprops=arrow
            )
    return fig


def source_fields(head: MegHead, gain: Array, groups: Array) -> Figure:
    """Each column of `gain`, with rings around its group of sensors."""
    fig, axes = viz.panels(1, len(groups), 2.4)
    levels = np.linspace(-1.01, 1.01, 16)
    for i, (ax, field) in enumerate(zip(axes, gain.T, strict=True)):
        layout = _helmet(ax, head)
        scaled = field / abs(field).max()
        ax.tricontourf(*layout.T, scaled, levels, cmap="RdBu_r")
        ax.plot(*layout[groups[i]].T, "o", color=viz.TRUTH, mfc="none", ms=7)
        ax.set_title(f"Source {i + 1}")
    return fig


def strongest_links(
    head: MegHead, maps: Mapping[str, Array], groups: Array
) -> Figure:
    """The 100 strongest links of each map; true ones are in colour."""
    truth = networks.true_pairs(groups, len(head.sensors))
    pairs = np.transpose(np.triu_indices(len(head.sensors), 1))
    fig, axes = viz.panels(1, len(maps), 3.3)
    for ax, (name, scores) in zip(axes, maps.items(), strict=True):
        layout = _helmet(ax, head)
        best = np.argsort(scores)[-100:]
        ends, hit = layout[pairs[best]], truth[best]
        for kept, color, width in (
            (~hit, "0.75", 0.7),
            (hit, viz.color(name), 1.2),
        ):
            lines = LineCollection(list(ends[kept]), color=color, lw=width)
            ax.add_collection(lines)
        ax.plot(*layout[groups.ravel()].T, "o", color=viz.TRUTH)
        ax.set_title(f"{viz.label(name)}: {hit.sum()} true (in colour)")
    return fig


def _helmet(ax: Any, head: MegHead) -> Array:
    """Draw the sensors from above, nose up, and return where they are."""
    x, y, z = (head.sensors - (0, 0.015, 0.04)).T
    angle = np.arctan2(np.hypot(x, y), z) / np.hypot(x, y)
    layout = np.column_stack([angle * x, angle * y]) / 2.1
    ax.plot(*layout.T, ".", color=viz.MUTED, ms=3)
    ax.plot([-0.1, 0, 0.1], [0.87, 0.99, 0.87], color=viz.MUTED, lw=1)
    ax.set(xlim=(-1.05, 1.05), ylim=(-0.95, 1.0), aspect="equal")
    ax.set_axis_off()
    return layout
