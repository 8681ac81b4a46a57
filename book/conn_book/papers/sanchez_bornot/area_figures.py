"""Figures of ROC curves and of the areas under them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from conn_book.papers.sanchez_bornot import labels, networks, scoring
from conn_book.papers.sanchez_bornot.endless import (
    ENDLESS_MEASURES,
    EndlessRecording,
)
from conn_book.papers.sanchez_bornot.meg import SHARES
from conn_book.papers.sanchez_bornot.meg_sweep import Placement
from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_lib import plotting as viz
from conn_lib.inference import roc_area, roc_curve
from conn_lib.typedefs import Array


def roc_curves(
    maps: Mapping[int, Mapping[str, Array]], truth: Array
) -> Figure:
    """A panel for each noise level, with a curve for each measure's map."""
    fig, axes = viz.panels(1, len(maps), 3.2, sharey=True)
    for ax, (snr, scores) in zip(axes, maps.items(), strict=True):
        for name in RIVALS:
            style = labels.style(name) | {"marker": "", "lw": 1.2}
            line = "--" if name == "eic" else "-"
            ax.plot(*roc_curve(scores[name], truth), ls=line, **style)
        ax.plot([0, 1], [0, 1], color=viz.TRUTH, lw=0.8)
        ax.set(xlabel="False positive rate", aspect="equal")
        ax.set_title(labels.decibels(snr))
    axes[0].set_ylabel("True positive rate")
    fig.legend(handles=ax.lines[:-1], loc="outside upper center", ncols=5)
    return fig


def scenario_areas(results: pd.DataFrame) -> Figure:
    """Mean and standard deviation of each measure's area, by scenario."""
    areas = scoring.mean_areas(results).melt(ignore_index=False).reset_index()
    areas["Measure"] = areas.measure.map(viz.label)
    power = scoring.mean_areas(results, "auc_power").mean(axis=1).loc["eic"]
    fig, axes = viz.panels(2, 2, 2.7, sharex=True, sharey=True)
    for (model, n), rows in areas.groupby(["model", "n_sources"]):
        ax = axes[
            networks.SIZES.index(n), list(labels.KINDS).index(str(model))
        ]
        sns.pointplot(
            rows,
            x="snr",
            y="value",
            hue="Measure",
            hue_order=[viz.label(name) for name in RIVALS],
            palette=[viz.color(name) for name in RIVALS],
            markers=list(labels.MARKERS.values()),
            errorbar="sd",
            dodge=0.55,
            linestyle="none",
            markersize=3.5,
            linewidth=1.3,
            ax=ax,
        )
        ax.get_legend().remove()
        x = np.arange(len(SHARES))
        ax.hlines(
            power[model, n], x - 0.35, x + 0.35, viz.TRUTH, label="Power alone"
        )
        ax.axhline(0.5, color=viz.MUTED, lw=0.8, ls=":")
        ax.set_xticks(x, map(labels.decibels, SHARES))
        ax.set(xlabel="Sources over background", ylabel="AUC")
        ax.set_title(f"{labels.KINDS[str(model)]}, {n} sources")
    handles, names = ax.get_legend_handles_labels()
    fig.legend(
        handles, names, loc="outside upper center", ncols=6, columnspacing=1
    )
    return fig


def endless_areas(
    endless: EndlessRecording,
    placement: Placement,
    freq: int,
    results: pd.DataFrame,
) -> Figure:
    """Exact areas against the noise level, beside the simulated ones."""
    grid = range(-40, 41, 5)
    levels = [20 * np.log10(share / (1 - share)) for share in SHARES.values()]
    drawn = results[(results.model == "var") & (results.k == 8)]
    by_cell = drawn.groupby(["n_sources", "measure", "snr"]).auc
    mean, spread = by_cell.mean(), by_cell.std()
    fig, axes = viz.panels(1, 2, 2.8, sharey=True)
    for ax, (n, vertices) in zip(axes, placement.items(), strict=True):
        groups = networks.nearest_sensors(endless.head, vertices, 8)
        truth = networks.true_pairs(groups, len(endless.head.sensors))
        maps = [endless.maps(vertices, level, freq) for level in grid]
        for name in ENDLESS_MEASURES:
            style = labels.style(name)
            exact = [roc_area(one[name], truth) for one in maps]
            ax.plot(grid, exact, **style | {"marker": ""})
            style |= {"ls": "", "label": None}
            ax.errorbar(levels, mean[n, name], spread[n, name], **style)
        ax.axhline(0.5, color=viz.MUTED, lw=0.6)
        ax.set(title=f"{n} sources", xlabel="Sources over background (dB)")
    axes[0].set_ylabel("AUC")
    axes[0].legend()
    return fig


def swept_means(swept: pd.DataFrame) -> pd.DataFrame:
    """The mean area over the scenarios: a row for each setting of a sweep."""
    groups = swept.groupby(["choice", "setting"], sort=False)
    rows = {
        key: scoring.mean_areas(rows).mean(axis=1).groupby("measure").mean()
        for key, rows in groups
    }
    return pd.DataFrame(rows).T[list(RIVALS)]


def swept_areas(means: pd.DataFrame) -> Figure:
    """`swept_means`, as they are and relative to the mean of each row."""
    height = 1.3 + 0.25 * len(means)
    fig, (left, right) = viz.panels(1, 2, height, sharey=True)
    y, overall = np.arange(len(means)), means.mean(axis=1)
    left.plot(overall, y, "o", color=viz.TRUTH)
    left.axvline(0.5, color=viz.MUTED, lw=0.8, ls=":")
    for name in RIVALS:
        style = labels.style(name) | {"ls": "", "ms": 5}
        right.plot(means[name] - overall, y, **style)
    left.set_yticks(y, [labels.variation(*key) for key in means.index])
    left.invert_yaxis()
    left.set_xlabel("Mean AUC of the five")
    right.set_xlabel("Lead over that mean")
    for ax in left, right:
        ax.grid(axis="y", color="0.9")
    fig.legend(loc="outside upper center", ncols=5)
    return fig
