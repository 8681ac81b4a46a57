"""The figures of the data themselves: traces, their ranges, their power."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from conn_book.report.bands import Bands
from conn_book.report.faults import KEPT
from conn_book.report.figures import SIZE_COLORS, name_ticks, short
from conn_book.report.results import Results
from conn_lib import plotting as viz
from conn_lib.typedefs import Array

_UNITS = {"V": (1e6, "µV"), "T": (1e15, "fT"), "T/m": (1e13, "fT/cm")}
MOST_TRACES = 32


def unit_of(stored: str) -> tuple[float, str]:
    """The factor from the unit of the samples to that of a figure, named."""
    return _UNITS.get(stored, (1.0, "units"))


def traces(results: Results) -> tuple[Figure, str]:
    """Some seconds of the channels, and the distance between the traces."""
    excerpt, settings = results.arrays["traces"], results.settings
    excerpt = excerpt[:: -(-len(excerpt) // MOST_TRACES)]
    factor, unit = unit_of(settings["unit"])
    x, seconds = factor * excerpt.values.astype(float), settings["segment"]
    spread = np.diff(
        np.quantile(np.nan_to_num(x), [0.02, 0.98], axis=1), axis=0
    )
    step = float(f"{1.3 * np.median(spread):.1g}") or 1.0
    first, count = (
        settings["traces_from"],
        round(x.shape[1] / settings["sfreq"] / seconds),
    )
    table = results.tables["segments"][first : first + count]
    start, title = 0.0, "Time (s), with the segments laid end to end"
    if _unbroken(table, seconds):
        start, title = table.start.iloc[0], "Time (s)"
    fig, ax = viz.panels(1, 1, 1.2 + 0.16 * max(len(x), 8))
    rows = np.arange(len(x))
    times = start + excerpt["trace_time"].values
    ax.plot(times, rows - (x.T / step).clip(-3, 3), color=viz.TRUTH, lw=0.5)
    for place, status in enumerate(table.status):
        left = start + place * seconds
        ax.axvline(left, color=viz.MUTED, lw=0.4, alpha=0.5)
        if status != KEPT:
            ax.axvspan(left, left + seconds, color=viz.ACCENT, alpha=0.2, lw=0)
    name_ticks(ax.yaxis, excerpt["channel"].values.tolist(), MOST_TRACES)
    ax.set(xlabel=title, xlim=times[[0, -1]], ylim=(len(x), -1))
    return fig, f"{step:g} {unit}"


def _unbroken(segments: pd.DataFrame, seconds: float) -> bool:
    steps = np.diff(segments.start)
    return not segments.epoch.any() and np.allclose(steps, seconds)


def quality(
    ranges: Array,
    names: Sequence[str],
    segments: pd.DataFrame,
    seconds: float,
    reject: float,
) -> Figure:
    """The range of every channel in every segment, and what was left out."""
    height = 1.0 + 0.05 * min(max(len(names), 8), 32)
    fig, (top, ax) = viz.panels(
        2, 1, height, height_ratios=[1, 12], sharex=True
    )
    count = len(segments)
    left, right, title = 0.5, count + 0.5, "Segment"
    if _unbroken(segments, seconds):
        left = segments.start.iloc[0]
        right, title = left + count * seconds, "Time (s)"
    image = ax.imshow(
        ranges.clip(0.01),
        norm=LogNorm(0.4, reject or 5),
        cmap=SIZE_COLORS,
        aspect="auto",
        extent=(left, right, len(names) - 0.5, -0.5),
        interpolation="nearest",
    )
    lost = np.flatnonzero(segments.status != KEPT) + 0.5
    top.vlines(left + lost * (right - left) / count, 0, 1, color=viz.ACCENT)
    top.set(ylim=(0, 1), yticks=[0.5], yticklabels=["Left out"])
    top.tick_params(length=0, labelsize=8)
    top.spines[:].set_visible(False)
    name_ticks(ax.yaxis, names)
    ax.set_xlabel(title)
    ax.locator_params("x", integer=True)
    ticks = [t for t in (0.5, 1, 2, 5, 10, 20, 50) if t <= (reject or 5)]
    bar = fig.colorbar(image, ax=ax, label="Range / median", extend="max")
    bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks])
    bar.minorticks_off()
    return fig


def spectra(
    power: xr.DataArray, bands: Bands, unit: tuple[float, str]
) -> Figure:
    """The power spectrum of each channel, with the bands behind it."""
    factor, name = unit
    top = max(70, 1.2 * max(high for _, high in bands.values()))
    shown = power.isel(freq=slice(1, None)).sel(freq=slice(0, top)) * factor**2
    fig, ax = viz.panels(1, 1, 3.0)
    ax.semilogy(shown.freq, shown.T, color=viz.MUTED, linewidth=0.5, alpha=0.7)
    ax.semilogy(shown.freq, shown.median("channel"), color=viz.TRUTH)
    half = 0.4 * float(shown.freq[0])
    for place, (band, (low, high)) in enumerate(bands.items()):
        shade = 0.07 + 0.08 * (place % 2)
        ax.axvspan(low - half, high + half, color="#0072B2", alpha=shade, lw=0)
        ax.text(
            (low + high) / 2,
            1.01 + 0.06 * (place % 2),
            short(band),
            transform=ax.get_xaxis_transform(),
            ha="center",
            fontsize=8.5,
        )
    name = f"({name})" if "/" in name else name
    ax.set(xlabel="Frequency (Hz)", ylabel=f"Power ({name}²/Hz)", xlim=0)
    return fig
