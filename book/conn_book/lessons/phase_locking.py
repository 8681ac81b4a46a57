"""Figures of the chapter on phase locking."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import conn_lib as cl
from conn_lib import plotting as viz
from conn_lib.typedefs import Array


def mixing_figure(mixing: pd.DataFrame, shown: Sequence[str]) -> Figure:
    """Four measures against the leak, with a panel for each kind of source."""
    fig, axes = viz.panels(1, 3, 3.0, sharey=True)
    for ax, text in zip(axes, mixing.sources.unique(), strict=True):
        part = mixing[mixing.sources == text]
        for name, style in zip(shown, ["o-", "^-", "s-", "--"], strict=True):
            look = {"color": viz.color(name), "label": viz.label(name)}
            ax.plot(part.leak, part[name], style, ms=3, lw=1.2, **look)
        ax.set(title=text, xlabel="Leak $a$")
    axes[0].set_ylabel("Value at the sensors")
    fig.legend(handles=ax.lines[:], ncols=4, loc="outside upper center")
    return fig


def detection_figure(rates: pd.DataFrame) -> Figure:
    """Detection rates of coherence and PLV, with a panel for each case."""
    fig, axes = viz.panels(2, 2, 2.4, sharex=True, sharey=True)
    for ax, case in zip(axes.flat, rates.case.unique(), strict=True):
        part = rates[rates.case == case]
        for name, style in [("coh", "o-"), ("plv", "s-")]:
            look = {
                "color": viz.color(name),
                "label": viz.label(name),
                "lw": 1.2,
            }
            ax.plot(part.coupling, 100 * part[name], style, **look)
        ax.axhline(5, color=viz.MUTED, ls="--", lw=1)
        ax.set(
            title=case, xlabel="Coupling", ylabel="Detected (%)", ylim=(0, 104)
        )
        ax.label_outer()
    axes[0, 0].legend(loc="center right")
    return fig


def fifths_figure(x: Array, y: Array, clean: float) -> Figure:
    """PLV by fifths of amplitude; `clean` is coherence without artefacts."""
    order = np.argsort(abs(x * y)).reshape(5, -1)
    fig, (left, right) = viz.panels(
        1, 2, 2.8, width_ratios=[1.5, 1], sharey=True
    )
    fifths = cl.measure("plv", x[order], y[order])
    left.plot(range(1, 6), fifths, "o-", color=viz.color("plv"))
    left.set(xlabel="Fifth of the trials, quiet to loud", xticks=range(1, 6))
    left.set(ylabel="Value", title="PLV within each fifth", ylim=(0, 1))
    names = ["coh", "plv"]
    labels = [viz.label(name) for name in names]
    values = [cl.measure(name, x, y) for name in names]
    right.bar(labels, values, 0.6, color=[viz.color(name) for name in names])
    truth = [cl.gaussian_prediction(name, clean) for name in names]
    right.plot(labels, truth, "_", color=viz.TRUTH, ms=50, mew=2)
    right.set(title="All trials", xlabel="Black: without artefacts")
    return fig
