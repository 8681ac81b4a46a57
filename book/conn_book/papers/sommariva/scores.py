"""How one tested data set compares with the truth."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from conn_book.papers.sommariva.network import ROLES, SFREQ
from conn_book.papers.sommariva.thresholds import Tested
from conn_lib.typedefs import Array

#: Width of the bins of true strength.
BIN_WIDTHS = {"coh": 0.1, "imcoh": 0.05, "gpdc": 0.05, "fgc": 0.025}
_COUPLED = np.array(ROLES) == "coupled"


def correlation_distance(truth: Array, estimate: Array) -> Array:
    """One minus the correlation along the last axis: Eq. 26, corrected.

    It is NaN where either curve is constant.
    """
    a, b = (x - x.mean(axis=-1, keepdims=True) for x in (truth, estimate))
    scale = np.sqrt((a * a).sum(axis=-1) * (b * b).sum(axis=-1))
    defined = np.where(scale > 0, scale, np.nan)
    return np.asarray(1 - (a * b).sum(axis=-1) / defined)


def link_rows(
    tested: Tested, truth: dict[str, Array], channels: slice
) -> Iterator[dict[str, Any]]:
    """A row for each measure and ordered pair, averaged over frequencies."""
    numbers = range(4)[channels]
    edge = (tested.freqs <= 10) | (tested.freqs >= SFREQ / 2 - 10)
    for name, value in tested.values.items():
        threshold = tested.thresholds[name]
        true = truth[name][channels, channels]
        real = np.where(_COUPLED[channels, channels, None], true, np.nan)
        means = {
            "threshold": threshold.mean(axis=-1),
            "threshold_edge": threshold[..., edge].mean(axis=-1),
            "passed": (abs(value) > threshold).mean(axis=-1),
            "estimate": abs(value).mean(axis=-1),
            "truth": abs(true).mean(axis=-1),
            "slope": (real * value).sum(axis=-1) / (real**2).sum(axis=-1),
            "distance": correlation_distance(real, value),
            "modulus_distance": correlation_distance(abs(real), abs(value)),
        }
        for (i, source), (j, target) in permutations(enumerate(numbers), 2):
            yield {
                "measure": name,
                "source": source + 1,
                "target": target + 1,
                "role": ROLES[source][target],
                "order": tested.order,
                "surrogate_order": tested.surrogate_order,
                **{key: mean[i, j] for key, mean in means.items()},
            }


def strength_rows(
    tested: Tested, truth: dict[str, Array]
) -> Iterator[dict[str, Any]]:
    """Histograms of the two real links, and of what passed the test.

    Each measure is binned by its own true modulus, as in the paper, and by
    the true coherence, which is the same yardstick for all.
    """
    for name, value in tested.values.items():
        passed = (abs(value) > tested.thresholds[name])[_COUPLED].ravel()
        for by in (name, "coh"):
            width = BIN_WIDTHS[by]
            bins = (abs(truth[by][_COUPLED]).ravel() / width).astype(int)
            totals, found = np.bincount(bins), np.bincount(bins, passed)
            for k in np.flatnonzero(totals):
                yield {
                    "measure": name,
                    "by": by,
                    "strength": round(k * width, 3),
                    "n_true": totals[k],
                    "n_passed": found[k],
                }
