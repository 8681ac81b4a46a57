"""The picture on the front page."""

import numpy as np
from matplotlib.figure import Figure

from conn_lib.measures import gaussian_prediction, measure
from conn_lib.plotting.style import TRUTH, color, label, panels
from conn_lib.simulate import gaussian_pair

ALT = (
    "Two scatter plots of three coupling measures. Against coherence they "
    "form a shapeless cloud. Against lagged coherence each lies on one curve."
)
_SHOWN = {"wpli": "o", "pli": "s", "opec_global_power": "^"}


def draw() -> Figure:
    """Three measures of 120 simulated pairs, against two others."""
    rng = np.random.default_rng(0)
    size = np.sqrt(rng.random(120))
    truth = size * np.exp(1j * np.pi * rng.random(120))
    x, y = gaussian_pair(truth, 4000, rng)
    figure, axes = panels(1, 2, 3.3, sharey=True)
    grid = np.linspace(0, 1, 100)
    for name, marker in _SHOWN.items():
        values = measure(name, x, y)
        for ax, across in zip(axes, ["coh", "lagcoh"], strict=True):
            ax.scatter(
                abs(measure(across, x, y)),
                values,
                s=14,
                marker=marker,
                color=color(name),
                label=label(name),
                linewidths=0,
            )
        curve = gaussian_prediction(name, 1j * grid)
        (line,) = axes[1].plot(grid, curve, color=TRUTH, linewidth=0.8)
    axes[0].set(
        title="The measures seem to disagree",
        xlabel="Coherence",
        ylabel="Estimated coupling",
    )
    axes[1].set(title="They say the same thing", xlabel="Lagged coherence")
    points, names = axes[0].get_legend_handles_labels()
    figure.legend(
        [*points, line],
        [*names, "Derived in this book"],
        loc="outside lower center",
        ncols=4,
        markerscale=1.5,
        handletextpad=0.4,
    )
    return figure
