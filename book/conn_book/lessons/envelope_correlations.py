"""Figures of the chapter on envelope correlations."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import conn_lib as cl
from conn_lib import plotting as viz
from conn_lib.typedefs import Array

_KINDS = ("power", "amplitude", "log")
#: The label and the marker of each way to treat the target.
_WAYS = {
    "pec": ("PEC", "o"),
    "opec_global": ("Global OPEC", "x"),
    "opec_local": ("Local OPEC", "s"),
}


def _with_bars(
    ax: Axes, table: pd.DataFrame, name: str, along: str, **style: Any
) -> None:
    """One measure's mean and standard deviation over data sets."""
    values = table[table.measure == name].groupby(along).value
    label, marker = _WAYS[name.rsplit("_", 1)[0]]
    mean, color = values.mean(), viz.color(name)
    ax.errorbar(
        mean.index,
        mean,
        values.std(),
        fmt=marker,
        label=label,
        color=color,
        lw=1,
        **style,
    )


def truth_figure(
    coupled: pd.DataFrame, truth: Callable[[str, str, Any], Any]
) -> Figure:
    """Nine measures against the coupling, on ``truth(way, kind, rho)``."""
    rho = np.linspace(-1, 1, 101)
    fig, axes = viz.panels(1, 3, 3.0, sharey=True)
    for name in coupled.measure.unique():
        way, kind = name.rsplit("_", 1)
        ax = axes[_KINDS.index(kind)]
        ax.plot(rho, truth(way, kind, rho), color=viz.TRUTH, lw=0.8)
        _with_bars(
            ax, coupled, name, "correlation", ms=7 if "global" in way else 4
        )
        ax.set(title=kind.capitalize(), xlabel=r"True coupling $\rho$")
    axes[0].set_ylabel("Envelope correlation")
    axes[0].legend()
    return fig


def spurious_figure(
    mixed: pd.DataFrame,
    degrees: Array,
    theorem: Array,
    truth: Callable[[str, str, Any], Any],
) -> Figure:
    """Six OPECs of independent sources against the mixing angle."""
    fig, axes = viz.panels(1, 3, 3.0, sharey=True)
    axes[0].plot(degrees, theorem, c=viz.TRUTH, lw=1)
    for name in mixed.measure.unique():
        way, kind = name.rsplit("_", 1)
        ax = axes[_KINDS.index(kind)]
        _with_bars(ax, mixed, name, "alpha")
        ax.axhline(truth(way, kind, 1), color=viz.color(name), ls=":", lw=1.2)
        ax.axhline(0, color=viz.MUTED, lw=0.6)
        ax.set(title=kind.capitalize(), xlabel=r"Mixing angle $\alpha$ (°)")
        ax.set_xticks([0, 45, 90])
    axes[0].set_ylabel("OPEC with no coupling")
    fig.legend(
        *axes[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=2,
    )
    return fig


def rotation_figure(
    few: Array, angle: float, degrees: Array, theorem: Array
) -> Figure:
    """The envelopes of two sources turned by `angle`, and their OPEC."""
    loud = abs(few) > np.quantile(abs(few), 0.9)
    top = np.quantile(abs(few), 0.999)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turned = np.array([[cos, sin], [-sin, cos]]) @ few
    fig, (left, right) = viz.panels(1, 2, 3.0)
    left.plot(*abs(turned), ".", color="0.75", ms=2)
    for k in range(2):
        alone = loud[k] & (abs(few[1 - k]) < 0.6)
        left.plot(
            *abs(turned[:, alone]), ".", ms=4, label=f"Only $s_{k + 1}$ loud"
        )
    left.set(
        xlim=(0, top), ylim=(0, 1.25 * top), xlabel="$|x|$", ylabel="Remainder"
    )
    left.legend(loc="upper right", markerscale=2)
    right.plot(degrees, theorem, c=viz.TRUTH, lw=1)
    value = cl.measure("opec_global_power", *turned)
    right.plot(angle, value, "o", color=viz.color("opec_global_power"), ms=8)
    right.set(
        xlabel=r"$\alpha$ (°)", ylabel="Global OPEC (power)", ylim=(-0.1, 0.9)
    )
    return fig


def strangers_figure(
    mean_excess: Array, apart: Array, together: Array
) -> Figure:
    """OPEC of unrelated people, mixed and not, against their kurtosis."""
    fig, ax = viz.panels(height=3.0)
    grid = np.linspace(mean_excess.min(), mean_excess.max(), 100)
    ax.axhline(0, color=viz.MUTED, lw=0.6)
    ax.plot(
        mean_excess,
        together,
        "o",
        c=viz.color("opec_global_power"),
        label="Mixed",
    )
    ax.plot(mean_excess, apart, "x", color=viz.MUTED, label="Not mixed")
    ax.plot(
        grid, grid / (2 + grid), color=viz.TRUTH, lw=1, label="$K / (2 + K)$"
    )
    ax.set(
        xlabel="Mean excess kurtosis $K$ of the two",
        ylabel="Global OPEC (power)",
    )
    fig.legend(loc="outside upper center", ncols=3)
    return fig


def check_figure(curves: pd.DataFrame, alpha: float) -> Figure:
    """PEC against the rotation, and the true mixing angle in radians."""
    fig, ax = viz.panels(height=2.7)
    for text, line in zip(curves, ["-", "--"], strict=True):
        ax.plot(curves[text], line, label=text)
    ax.axvline(
        np.degrees(alpha), color=viz.TRUTH, lw=0.8, label=r"True $\alpha$"
    )
    ax.axhline(0, color=viz.MUTED, lw=0.6)
    ax.set(xlabel="Rotation (°)", ylabel="PEC (power)")
    fig.legend(loc="outside upper center", ncols=3)
    return fig
