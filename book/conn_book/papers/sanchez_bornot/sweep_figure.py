"""Where each claim holds, over everything that the paper leaves open."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from conn_book.chapter.claims import Claim
from conn_book.papers.sanchez_bornot import labels
from conn_book.papers.sanchez_bornot.open_choices import DEFAULT
from conn_lib import plotting as viz

_MARKS = {
    "inside": {"label": "Holds", "marker": "o", "color": "#0072B2"},
    "across": {"label": "Undecided", "marker": "_", "color": viz.MUTED},
    "outside": {"label": "Fails", "marker": "X", "color": viz.ACCENT},
}


def sweep_grid(claims: Mapping[str, Claim]) -> Figure:
    """A row for each swept claim under its key, a column for each setting."""
    swept = {name: claim for name, claim in claims.items() if claim.sweep}
    fig, ax = viz.panels(height=2.0 + 0.23 * len(swept))
    columns: dict[str, int] = {}
    places: dict[str, list[tuple[int, int]]] = {key: [] for key in _MARKS}
    for row, claim in enumerate(swept.values()):
        sweep = {DEFAULT: {DEFAULT: claim.estimate}, **(claim.sweep or {})}
        for choice, settings in sweep.items():
            for setting, estimate in settings.items():
                name = labels.variation(choice, setting)
                column = columns.setdefault(name, len(columns))
                places[claim.region.position(estimate)].append((column, row))
    for position, points in places.items():
        x, y = ([point[axis] for point in points] for axis in (0, 1))
        ax.plot(x, y, ls="", ms=7, **_MARKS[position])
    ax.set_xticks(range(len(columns)), columns, rotation=90, fontsize=9.5)
    ax.set_yticks(range(len(swept)), swept, fontsize=9.5)
    ax.set(xlim=(-0.6, len(columns) - 0.4), ylim=(len(swept) - 0.4, -0.6))
    ax.grid(color="0.93")
    fig.legend(loc="outside upper right", ncols=3)
    return fig
