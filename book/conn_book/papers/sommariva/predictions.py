"""Thresholds and detection rates for weak links between white signals.

The chapter on data length derives these. `chance` is the test's rate of
false alarms, and lengths and segments are in samples.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, stats

from conn_book.papers.sommariva.network import SFREQ
from conn_lib.typedefs import Array


def imcoh_noise(n_times: ArrayLike, segment: int = 250) -> Array:
    """The deviation of ImCoh, from Hann segments that overlap by half."""
    n_segments = 2 * np.asarray(n_times) / segment - 1
    return np.asarray(np.sqrt(19 / 36 / n_segments))


def predicted_thresholds(
    n_times: ArrayLike, order: ArrayLike, chance: float
) -> dict[str, Array]:
    """The threshold of each measure."""
    fgc = np.log(1 / chance) * np.asarray(order) / np.asarray(n_times)
    imcoh = stats.norm.isf(chance / 2) * imcoh_noise(n_times)
    return {"imcoh": imcoh, "gpdc": np.sqrt(fgc), "fgc": fgc}


def imcoh_detection(
    n_times: float, value: ArrayLike, chance: float, segment: int = 250
) -> Array:
    """How often a true ImCoh of `value` is found."""
    limit = stats.norm.isf(chance / 2)
    shift = np.asarray(value) / imcoh_noise(n_times, segment)
    return np.asarray(stats.norm.sf([limit - shift, limit + shift]).sum(0))


def gpdc_detection(
    n_times: float, value: ArrayLike, chance: float, order: int = 5
) -> Array:
    """How often a true gPDC of `value` is found."""
    shift = 2 * n_times * np.square(value) / order
    return np.asarray(stats.ncx2.sf(2 * np.log(1 / chance), 2, shift))


def seconds_needed(chance: float, rate: float = 0.8) -> pd.DataFrame:
    """The length at which a true value is found at some rate, by analysis."""
    analyses = {
        "ImCoh, segments of 1 s": (imcoh_detection, 250),
        "ImCoh, segments of 0.1 s": (imcoh_detection, 25),
        "gPDC, known order 5": (gpdc_detection, 5),
        "gPDC, known order 20": (gpdc_detection, 20),
    }

    def seconds(label: str, value: float) -> float:
        detection, cost = analyses[label]
        n_times = optimize.brentq(
            lambda n: detection(n, value, chance, cost) - rate, cost, 1e7
        )
        return float(n_times / SFREQ)

    return pd.DataFrame(
        {"Analysis": label}
        | {f"True value {v}": seconds(label, v) for v in (0.1, 0.2, 0.3)}
        for label in analyses
    )
