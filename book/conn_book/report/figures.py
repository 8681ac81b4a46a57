"""The figures of a report, for any number of channels, bands and measures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from conn_book.report.bands import Bands
from conn_book.report.coupling import strength
from conn_book.report.screening import KEPT, Screened
from conn_lib import plotting as viz
from conn_lib.measures import MEASURES
from conn_lib.recordings.channels import (
    has_position,
    standard_montage,
    standard_name,
)

#: Links that one head shows at most.
N_LINKS = 25


def short(name: str, width: int = 16) -> str:
    """A user's name as a label that fits, and holds no mathematics."""
    half = width // 2
    text = name if len(name) <= width else f"{name[: half - 1]}…{name[-half:]}"
    return viz.plain(text)


def name_ticks(axis: Any, names: Sequence[str], most: int = 32) -> None:
    """Label an axis with the channels; of many, with every few."""
    places = range(0, len(names), -(-len(names) // most))
    turn = 90 if axis.axis_name == "x" else 0
    labels = [short(names[place]) for place in places]
    axis.set_ticks(places, labels, fontsize=7, rotation=turn)
    axis.set_tick_params(length=0)


def quality(data: Screened, reject: float) -> Figure:
    """The range of every channel in every segment, and what was left out."""
    height = 1.0 + 0.05 * min(max(len(data.names), 8), 32)
    fig, (top, ax) = viz.panels(
        2, 1, height, height_ratios=[1, 12], sharex=True
    )
    grid, count = data.grid, len(data.status)
    left, right, title = 0.5, count + 0.5, "Segment, in the order of trials"
    if not grid.per_trial:
        left = grid.starts[0] / data.sfreq
        right, title = left + count * data.seconds, "Time (s)"
    image = ax.imshow(
        data.ranges.clip(0.01),
        norm=LogNorm(0.4, reject or 5),
        aspect="auto",
        extent=(left, right, len(data.names) - 0.5, -0.5),
        interpolation="nearest",
    )
    lost = np.flatnonzero(data.status != KEPT) + 0.5
    top.vlines(left + lost * (right - left) / count, 0, 1, color=viz.ACCENT)
    top.set(ylim=(0, 1), yticks=[0.5], yticklabels=["Left out"])
    top.tick_params(length=0, labelsize=8)
    top.spines[:].set_visible(False)
    name_ticks(ax.yaxis, data.names)
    ax.set_xlabel(title)
    ax.locator_params("x", integer=True)
    ticks = [t for t in (0.5, 1, 2, 5, 10, 20, 50) if t <= (reject or 5)]
    bar = fig.colorbar(image, ax=ax, label="Range / median", extend="max")
    bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks])
    bar.minorticks_off()
    return fig


def spectra(data: Screened, power: xr.DataArray, bands: Bands) -> Figure:
    """The power spectrum of each channel, with the bands behind it."""
    types = set(data.contents.recording.get_channel_types(data.names))
    units = {
        "eeg": (1e6, "µV"),
        "mag": (1e15, "fT"),
        "grad": (1e13, "(fT/cm)"),
    }
    scale, unit = 1.0, "unit"
    if data.contents.calibrated and len(types) == 1:
        scale, unit = units.get(types.pop(), (scale, unit))
    top = max(70, 1.2 * max(high for _, high in bands.values()))
    shown = power.isel(freq=slice(1, None)).sel(freq=slice(0, top)) * scale**2
    fig, ax = viz.panels(1, 1, 3.0)
    ax.semilogy(shown.freq, shown.T, color=viz.MUTED, linewidth=0.5, alpha=0.7)
    ax.semilogy(shown.freq, shown.median("channel"), color=viz.TRUTH)
    for place, (name, (low, high)) in enumerate(bands.items()):
        half = 0.4 / data.seconds
        ax.axvspan(low - half, high + half, color="#0072B2", alpha=0.08, lw=0)
        ax.text(
            (low + high) / 2,
            1.01 + 0.06 * (place % 2),
            short(name),
            transform=ax.get_xaxis_transform(),
            ha="center",
            fontsize=8.5,
        )
    ax.set(xlabel="Frequency (Hz)", ylabel=f"Power ({unit}²/Hz)", xlim=0)
    return fig


def matrix(ax: Axes, values: Any, measure: str, limit: float) -> Any:
    """One (source, target) matrix; `limit` is the largest strength."""
    row = MEASURES.get(measure)
    middle = row.null_value if row else 0.0
    signed = row and (
        row.symmetry in ("antisymmetric", "complementary")
        or row.family == "Envelope"
    )
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    return ax.imshow(
        values,
        vmin=middle - limit if signed else 0,
        vmax=middle + limit,
        cmap="RdBu_r" if signed else "viridis",
        interpolation="nearest",
    )


def largest(values: xr.DataArray, measure: str) -> float:
    """A colour limit that covers all values, and is never zero."""
    return float(strength(values, measure).fillna(0).max()) or 1.0


def matrices(means: xr.Dataset, band: str) -> Figure:
    """The labelled matrix of every measure in one band."""
    names, columns = [str(name) for name in means], min(len(means), 2)
    fig, axes = viz.panels(-(-len(names) // 2), columns, 3.0, squeeze=False)
    for ax, name in zip(axes.flat, names, strict=False):
        values = means[name].sel(band=band)
        image = matrix(ax, values, name, largest(values, name))
        fig.colorbar(image, ax=ax, shrink=0.75)
        ax.set_title(viz.label(name))
        for axis in (ax.xaxis, ax.yaxis):
            name_ticks(axis, means["source"].values.tolist(), 20)
    for ax in axes.flat[len(names) :]:
        ax.set_axis_off()
    return fig


def head_info(data: Screened) -> Any:
    """The ``mne.Info`` of the channels that have a place; None if under 3."""
    import mne

    info = data.contents.recording.info
    placed = dict(zip(info["ch_names"], has_position(info), strict=True))
    names = [name for name in data.names if placed[name]]
    if len(names) < 3:
        return None
    # Programs differ in the origin of their coordinates; the names do not.
    if all(standard_name(name) == name for name in names):
        standard = mne.create_info(names, data.sfreq, "eeg")
        return standard.set_montage(standard_montage())
    return mne.pick_info(info, [info["ch_names"].index(n) for n in names])


def overview(
    means: xr.Dataset, significant: xr.Dataset | None = None, info: Any = None
) -> Figure:
    """A row for each measure and a column for each band: matrices or heads."""
    bands = means["band"].values.tolist()
    height = min(2.2, 6.0 / len(bands) + 0.2)
    fig, axes = viz.panels(len(means), len(bands), height, squeeze=False)
    for row, name in zip(axes, map(str, means), strict=True):
        limit = largest(means[name], name)
        for ax, band in zip(row, bands, strict=True):
            values = means[name].sel(band=band)
            if significant is None:
                drawn = matrix(ax, values, name, limit)
                continue
            kept = strength(values, name).where(
                significant[name].sel(band=band)
            )
            kept = kept.sel(source=info["ch_names"], target=info["ch_names"])
            drawn = viz.head_links(ax, kept, info, N_LINKS, (0, limit))
            ax.collections[-1].set_sizes([2])
        bar = fig.colorbar(drawn, ax=row, shrink=0.85, aspect=10, pad=0.02)
        bar.set_label(viz.label(name), fontsize=8.5)
        bar.ax.tick_params(labelsize=8)
    for ax, band in zip(axes[0], bands, strict=True):
        ax.set_title(short(band, 12), fontsize=10)
    return fig
