"""The published maxima as tables, and as graphs of the six areas."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from conn_book.papers.jovanovic.procedures import (
    DTF_THRESHOLD,
    THRESHOLDS,
    disagreements,
    grades,
    published_slices,
)
from conn_lib import plotting as viz

AREAS = ["A10", "A3", "A17", "CA1", "CA3", "DG"]

# The sign of a disagreement, the measure that finds the link, and its line.
_SIDES = ((1, "pdc", "--"), (-1, "dtf", "-"))


def maxima_table(rows: pd.DataFrame) -> pd.DataFrame:
    """One slice as the paper prints it, with sources in the columns."""
    cells = rows[["pdc_max", "dtf_max"]].map("{:.2f}".format)
    table = _square(rows, cells.pdc_max + " / " + cells.dtf_max, "").T
    return table.rename_axis(index="To", columns=None).reset_index()


def graded() -> Figure:
    """Each measure's graph in each slice, in grades of 0.2."""
    fig, axes = viz.panels(2, 2, 2.7)
    for pair, (k, rows) in zip(axes, published_slices().items(), strict=True):
        for ax, name in zip(pair, ["pdc", "dtf"], strict=True):
            grade = _square(rows, grades(rows[f"{name}_max"], 0.2))
            style: dict[str, Any] = {"color": viz.color(name), "vmax": 3}
            lowest = (grade == 1) / 9
            viz.directed_graph(ax, lowest, AREAS, linestyle="--", **style)
            viz.directed_graph(ax, grade - 1, AREAS, **style)
            count = np.count_nonzero(grade)
            ax.set_title(f"Slice {k}, {viz.label(name)}: {count} links")
    return fig


def at_three_thresholds(unify: bool = False) -> Figure:
    """The disagreements in both slices, at each common threshold."""
    fig, axes = viz.panels(2, 3, 2.3, gridspec_kw={"wspace": 0.12})
    for line, (k, rows) in zip(axes, published_slices().items(), strict=True):
        for ax, zero in zip(line, THRESHOLDS, strict=True):
            _draw_disagreements(ax, rows, zero, unify=unify)
            ax.set_title(f"Slice {k}, threshold {zero}")
    fig.legend(handles=_key(), loc="outside lower center", ncols=2)
    return fig


def at_separate_thresholds() -> Figure:
    """The disagreements when each measure has its published threshold."""
    fig, axes = viz.panels(1, 2, 2.8)
    for ax, (k, rows) in zip(axes, published_slices().items(), strict=True):
        _draw_disagreements(ax, rows, 0.2, dtf_threshold=DTF_THRESHOLD)
        ax.set_title(f"Slice {k}")
    fig.legend(handles=_key(), loc="outside lower center", ncols=2)
    return fig


def at_any_threshold(zero: float, sweep: pd.DataFrame) -> Figure:
    """The disagreements at one threshold, and their number at all."""
    fig, axes = viz.panels(1, 3, 2.7, width_ratios=[1, 1, 1.1])
    for k, rows in published_slices().items():
        _draw_disagreements(axes[k - 1], rows, zero)
        axes[k - 1].set_title(f"Slice {k}")
    (plain,) = axes[2].plot(sweep.threshold, sweep.common, c=viz.TRUTH, lw=1)
    (merged,) = axes[2].plot(sweep.threshold, sweep.unified, c=viz.MUTED)
    plain.set_label("Common")
    merged.set_label("Unified")
    axes[2].axvline(zero, color=viz.ACCENT, lw=1)
    axes[2].set(xlabel="Threshold", ylabel="Disagreements of 60")
    handles = [*_key(), plain, merged]
    fig.legend(handles=handles, loc="outside lower center", ncols=4)
    return fig


def _square(
    rows: pd.DataFrame, values: ArrayLike, blank: int | str = 0
) -> pd.DataFrame:
    """Values of the 30 links as a (source, target) matrix."""
    index = pd.MultiIndex.from_frame(rows[["source", "target"]])
    wide = pd.Series(np.asarray(values), index).unstack(fill_value=blank)
    return wide.loc[AREAS, AREAS]


def _draw_disagreements(
    ax: Axes, rows: pd.DataFrame, zero: float, **options: Any
) -> None:
    signs = disagreements(rows.pdc_max, rows.dtf_max, zero, **options)
    for sign, name, dashes in _SIDES:
        links, color = _square(rows, signs == sign, False), viz.color(name)
        viz.directed_graph(
            ax, links, AREAS, color=color, linestyle=dashes, vmax=2.5
        )


def _key() -> list[Line2D]:
    return [
        Line2D([], [], color=viz.color(n), ls=ls, label=f"{n.upper()} only")
        for _, n, ls in _SIDES
    ]
