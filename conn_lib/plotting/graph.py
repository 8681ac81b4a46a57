"""Directed networks: as arrows, and as a grid of spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.lazy import xr
from conn_lib.plotting import style
from conn_lib.signals.channels import channel_names
from conn_lib.typedefs import Array

_Point = tuple[float, float]
_LINE_STYLES = ("-", "--", ":", "-.")


def directed_graph(
    ax: Axes,
    matrix: ArrayLike,
    ch_names: Sequence[str] | None = None,
    *,
    threshold: float = 0.0,
    vmax: float = 1.0,
    color: str = style.TRUTH,
    linestyle: str = "-",
) -> dict[tuple[str, str], FancyArrowPatch]:
    """Draw an arrow from source to target for each value above a threshold.

    The channels stand clockwise on a circle, so a second call on the same
    axes adds another set of arrows to the same nodes.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    matrix : array_like or xarray.DataArray, shape (source, target)
        Numbers or truth values. The diagonal and NaN are not drawn.
    ch_names : sequence of str
        By default those of a DataArray, or else "0", "1", ...
    threshold : float
        A value must exceed it.
    vmax : float
        The value of the widest arrow.
    color, linestyle : str
        The look of the arrows.

    Returns
    -------
    dict
        The arrows, by (source, target).
    """
    values, names = _square(matrix, ch_names)
    threshold = checks.real("threshold", threshold)
    vmax = checks.positive("vmax", vmax)
    n = len(names)
    angles = np.pi / 2 + np.pi / n - 2 * np.pi * np.arange(n) / n
    places = [(np.cos(angle), np.sin(angle)) for angle in angles]
    radius = min(0.27, 0.75 * np.sin(np.pi / n))
    for place, name in zip(places, names, strict=True):
        node = Circle(place, radius, facecolor="white", edgecolor=style.MUTED)
        ax.add_artist(node).set_in_layout(False)
        ax.text(*place, style.plain(name), ha="center", va="center", size=8.5)
    arrows = {}
    drawn = (values > threshold) & ~np.eye(n, dtype=bool)
    for source, target in np.argwhere(drawn):
        weight = np.clip(values[source, target] / vmax, 0, 1)
        arrow = FancyArrowPatch(
            *_ends(places[source], places[target], 1.06 * radius),
            shrinkA=0,
            shrinkB=0,
            arrowstyle="-|>",
            connectionstyle="arc3,rad=0.09",
            mutation_scale=9 + 4 * weight,
            linewidth=0.5 + 2 * weight,
            linestyle=linestyle,
            color=color,
        )
        ax.add_artist(arrow).set_in_layout(False)
        arrows[names[source], names[target]] = arrow
    low = np.min(places, axis=0) - radius - 0.05
    high = np.max(places, axis=0) + radius + 0.05
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return arrows


def spectrum_grid(
    result: Any, truth: Any = None, *, height: float = 1.25
) -> tuple[Figure, Any]:
    """Draw each link's spectra, with sources in columns and targets in rows.

    Parameters
    ----------
    result : xarray.Dataset
        Real measures with dimensions (source, target, freq), as from
        :func:`conn_lib.directed_connectivity`. All share one scale.
    truth : xarray.Dataset
        Exact values of the same measures, drawn as thin black lines.
    height : float
        Inches for each row.

    Returns
    -------
    figure, axes
        ``axes[i, j]`` shows the link from channel j to channel i.
    """
    names = _measure_names("result", result)
    channels = list(result["source"].values)
    if truth is not None and not (
        set(names) <= set(_measure_names("truth", truth))
        and set(channels) <= set(truth["source"].values)
    ):
        raise InputError(
            f"truth must hold the measures {names} and the channels of "
            "result. Compute both with the same names."
        )
    n = len(channels)
    figure, axes = style.panels(
        n, n, height, sharex=True, sharey=True, squeeze=False
    )
    for (row, column), ax in np.ndenumerate(axes):
        link = {"source": channels[column], "target": channels[row]}
        text = [style.plain(channel) for channel in link.values()]
        ax.locator_params(nbins=3)
        if row == column:
            ax.set_facecolor("#f0f0f0")
            middle = {"ha": "center", "va": "center"}
            ax.text(0.5, 0.5, text[0], transform=ax.transAxes, **middle)
            continue
        ax.set_title(" → ".join(text), fontsize=9.5, pad=2)
        for name, look in _looks(names).items():
            ax.plot(result["freq"], result[name].sel(link), **look)
            if truth is not None:
                exact = truth[name].sel(link)
                ax.plot(truth["freq"], exact, color=style.TRUTH, lw=0.7)
    lines = axes[-1, 0].get_lines()
    shown = [line for line in lines if line.get_color() != style.TRUTH]
    if truth is not None and lines:
        lines[-1].set_label("Exact")
        shown.append(lines[-1])
    figure.legend(handles=shown, loc="outside upper center", ncols=4)
    figure.supxlabel("Frequency (Hz)", fontsize=10.5)
    figure.supylabel(", ".join(map(style.label, names)), fontsize=10.5)
    return figure, axes


def _ends(source: _Point, target: _Point, rim: float) -> tuple[_Point, _Point]:
    """Points on two nodes' rims, to the right of the line between them.

    That keeps the two directions of a pair apart.
    """
    start, stop = complex(*source), complex(*target)
    step = rim * (stop - start) / abs(stop - start)
    start, stop = start + step * np.exp(-0.3j), stop - step * np.exp(0.3j)
    return (start.real, start.imag), (stop.real, stop.imag)


def _looks(names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Earlier lines are wide and pale; a repeated colour is broken."""
    colors = [style.color(name) for name in names]
    return {
        name: {
            "color": colors[at],
            "label": style.label(name),
            "alpha": 1 if name == names[-1] else 0.5,
            "linewidth": 1.7 + 3.6 * (1 - (at + 1) / len(names)),
            "linestyle": _LINE_STYLES[colors[:at].count(colors[at]) % 4],
        }
        for at, name in enumerate(names)
    }


def _measure_names(argument: str, result: Any) -> list[str]:
    variables = result.data_vars if isinstance(result, xr.Dataset) else {}
    if not variables or any(
        set(value.dims) != {"source", "target", "freq"}
        or value.dtype.kind == "c"
        for value in variables.values()
    ):
        raise InputError(
            f"{argument} must be a Dataset of real measures with dimensions "
            f"(source, target, freq); got {type(result).__name__}. To pick "
            "one measure, use a list: result[['pdc']]."
        )
    return list(map(str, variables))


def _square(
    matrix: Any, ch_names: Sequence[str] | None
) -> tuple[Array, list[str]]:
    if set(getattr(matrix, "dims", ())) == {"source", "target"}:
        sources = matrix["source"].values
        if set(sources) != set(matrix["target"].values):
            raise InputError(
                "matrix has other channels as targets than as sources. "
                "Select the same ones along both dimensions."
            )
        matrix = matrix.transpose("source", "target").sel(target=sources)
        ch_names = list(sources) if ch_names is None else ch_names
    values = np.asarray(matrix)
    square = values.ndim == 2 and values.shape[0] == values.shape[1] > 1
    if not square or values.dtype.kind not in "biuf":
        raise InputError(
            "matrix must be real and square, (source, target), with at least "
            f"two channels; got the shape {values.shape} and the type "
            f"{values.dtype}. Select one frequency, or average over a band."
        )
    return values.astype(float), channel_names(ch_names, len(values))
