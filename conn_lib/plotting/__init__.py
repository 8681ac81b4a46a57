"""The book's figure style, and its recurring figures."""

from conn_lib.plotting.figures import (
    against_prediction,
    complex_plane,
    head_links,
)
from conn_lib.plotting.graph import directed_graph, spectrum_grid
from conn_lib.plotting.style import (
    ACCENT,
    MUTED,
    TRUTH,
    color,
    label,
    panels,
    plain,
    use_style,
)

__all__ = [
    "ACCENT",
    "MUTED",
    "TRUTH",
    "against_prediction",
    "color",
    "complex_plane",
    "directed_graph",
    "head_links",
    "label",
    "panels",
    "plain",
    "spectrum_grid",
    "use_style",
]
