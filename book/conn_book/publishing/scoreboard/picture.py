"""All findings in one picture: a mark for each, and a row for each paper."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from conn_book.chapter.claims import PAPERS, VERDICTS
from conn_book.publishing.scoreboard.rows import Row, of_kind

#: For each verdict its sign, fill and ink. The sign serves without colour.
LOOKS = {
    "reproduced": ("✓", "#0072B2", "white"),
    "depends": ("±", "#F0C042", "black"),
    "inconclusive": ("?", "#C8C8C8", "black"),
    "differs": ("✗", "#C04F00", "white"),
    "not testable": ("–", "white", "#555555"),
}
# Lengths are in inches.
_WIDTH, _LARGE, _SMALL, _OTHERS_AT = 6.0, 0.4, 0.21, 2.4
_PER_LINE = int((_WIDTH - _OTHERS_AT) / _SMALL)


def draw(by_paper: Mapping[str, Sequence[Row]]) -> Figure:
    """Large marks for each paper's headline findings, small for the rest."""
    figure = Figure(facecolor="white")
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1))
    for x, title in [(0, "Headline findings"), (_OTHERS_AT, "Other findings")]:
        ax.text(x, 0.1, title, size=12, color="#555555", va="center")
    y = 0.3
    for paper, rows in by_paper.items():
        ax.plot([0, _WIDTH], [y, y], color="#dddddd", linewidth=0.8)
        ax.text(0, y + 0.18, PAPERS[paper], size=12.5, va="center")
        findings = sorted(
            of_kind(rows, "finding"),
            key=lambda row: VERDICTS.index(row["verdict"]),
        )
        main = [r["verdict"] for r in findings if r.get("headline") == "true"]
        rest = [r["verdict"] for r in findings if r.get("headline") != "true"]
        heights = (
            _marks(ax, main, 0, y + 0.33, _LARGE, int(_OTHERS_AT / _LARGE)),
            _marks(ax, rest, _OTHERS_AT, y + 0.33, _SMALL, _PER_LINE),
        )
        y += 0.41 + max(heights)
    ax.plot([0, _WIDTH], [y, y], color="#dddddd", linewidth=0.8)
    for x, verdict in zip([0, 1.35, 2.45, 3.9, 4.85], VERDICTS, strict=True):
        _marks(ax, [verdict], x, y + 0.1, _SMALL, 1)
        ax.text(x + 0.25, y + 0.21, verdict, size=11, va="center")
    ax.set(xlim=(-0.15, _WIDTH + 0.15), ylim=(y + 0.45, -0.1))
    ax.set_axis_off()
    figure.set_size_inches(_WIDTH + 0.3, y + 0.55)
    return figure


def _marks(
    ax: Axes,
    verdicts: Sequence[str],
    left: float,
    top: float,
    step: float,
    per_line: int,
) -> float:
    """Draw lines of marks, and return their height."""
    for index, verdict in enumerate(verdicts):
        line, place = divmod(index, per_line)
        x, y = left + (place + 0.5) * step, top + (line + 0.5) * step
        sign, fill, ink = LOOKS[verdict]
        edge = "#888888" if fill == "white" else fill
        ax.plot(x, y, "o", ms=62 * step, mfc=fill, mec=edge, mew=0.8)
        ax.text(
            x,
            y,
            sign,
            color=ink,
            family="DejaVu Sans",
            size=40 * step,
            ha="center",
            va="center_baseline",
            weight="bold",
        )
    return step * -(-len(verdicts) // per_line)
