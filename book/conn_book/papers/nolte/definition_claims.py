"""Sections 2.5 and 4: the two routes to an envelope, and where OPEC fails."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import CONFIDENCE, Estimate, above, at_most
from conn_lib.typedefs import Array

_PAPER = "nolte2020"

#: Figure 5 does not give the sampling rate of its noise, in Hz. The first is
#: that of the paper's other simulations, and the second is usual for EEG.
SAMPLING_RATES = (100, 250)

#: Where "close to" an end of the axis stops: the full width, in Hz, of the
#: main peak of a Hann window of 1 s.
_EDGE = 4
#: The length of the paper's recordings.
_PAPER_MINUTES = 10
_N_BLOCKS = 10


def opec_claim(shares: pd.DataFrame, scale: str) -> Claim:
    """Whether OPEC finds coupling between independent bursty sources.

    `shares` has a row for each data set and a column for each variant: its
    false value over its response to perfect coupling.
    """
    return Claim(
        _PAPER,
        "Section 4: OPEC can report coupling for mixed, independent sources "
        "that are not Gaussian (false value over that for perfect coupling, "
        "least of six variants)",
        above(0.1),
        extreme_mean(shares, np.min),
        scale=scale,
        chosen_afterwards=True,
        # One counterexample settles a claim that a failure is possible.
        sweep={},
        on_recordings=False,
    )


def envelope_claim(fourier: Array, matched: Array, flat: Array) -> Claim:
    """Whether the envelopes of the two routes agree on a recording.

    `matched` is the Hilbert envelope with the filter of Eq. 27, which agrees
    almost by construction, and `flat` that with an ordinary band-pass of the
    same width. Other widths are not swept: section 2.5 sets differences
    between filters aside.
    """
    return Claim(
        _PAPER,
        "Figure 5, left: the Fourier and Hilbert envelopes of an alpha rhythm "
        "are almost identical (relative difference, with a flat filter of the "
        "window's bandwidth)",
        at_most(0.05),
        mismatch_estimate(fourier, flat),
        scale="one minute of one person, who is not the paper's",
        chosen_afterwards=True,
        sweep={
            "the shape of the filter": {
                "Eq. 27": mismatch_estimate(fourier, matched)
            }
        },
    )


def deviation_claims(studies: Mapping[int, pd.DataFrame]) -> list[Claim]:
    """The right panel of Figure 5.

    `studies` holds the table of `route_deviation` with a Hann window for each
    of `SAMPLING_RATES`. The first has one minute of noise in each repeat.
    """
    away, close = {}, {}
    for sfreq, study in studies.items():
        table = study.pivot(index="repeat", columns="freq", values="deviation")
        nyquist, setting = sfreq / 2, f"{sfreq} Hz"
        away[setting] = extreme_mean(
            table.loc[:, _EDGE : nyquist - _EDGE], np.max
        )
        close[setting] = extreme_mean(table[[1, nyquist - 1]], np.min)
    default = SAMPLING_RATES[0]
    minutes = studies[default]["repeat"].nunique()
    return [
        Claim(
            _PAPER,
            f"Figure 5, right: {text}",
            region,
            found[f"{default} Hz"],
            scale=f"{minutes} min of simulated white noise at {default} Hz",
            chosen_afterwards=True,
            sweep={"the sampling rate": found},
            full_scale=minutes >= _PAPER_MINUTES,
            on_recordings=False,
        )
        for text, region, found in [
            (
                "the routes differ very little away from 0 Hz and Nyquist "
                f"(largest deviation of Eq. 30, {_EDGE} Hz or more from both)",
                at_most(0.01),
                away,
            ),
            (
                "the routes are not the same close to 0 Hz and Nyquist "
                "(lesser deviation of Eq. 30, 1 Hz from either)",
                above(0.01),
                close,
            ),
        ]
    ]


def extreme_mean(
    samples: pd.DataFrame, pick: Callable[[ArrayLike], float]
) -> Estimate:
    """The least or the largest mean of the columns, over independent rows.

    The columns' intervals hold jointly, by Bonferroni's rule, so the interval
    allows for the column having been picked.
    """
    n_rows, n_columns = samples.shape
    quantile = stats.t.isf((1 - CONFIDENCE) / (2 * n_columns), n_rows - 1)
    mean, half = samples.mean(), quantile * samples.sem()
    return Estimate(pick(mean), pick(mean - half), pick(mean + half))


def mismatch_estimate(reference: Array, other: Array) -> Estimate:
    """The relative difference of two envelopes, once `other` is rescaled.

    Neighbouring samples are dependent, so the interval comes from leaving out
    each tenth of the recording in turn: a jackknife of the logarithm.
    """

    def log_mismatch(a: Array, b: Array) -> float:
        missed = a - b * (a @ b) / (b @ b)
        return float(np.log(np.linalg.norm(missed) / np.linalg.norm(a)))

    blocks = np.array_split(np.arange(len(reference)), _N_BLOCKS)
    without = [
        log_mismatch(np.delete(reference, block), np.delete(other, block))
        for block in blocks
    ]
    error = np.sqrt((_N_BLOCKS - 1) * np.var(without))
    log = Estimate.from_error(
        log_mismatch(reference, other), error, _N_BLOCKS - 1
    )
    return Estimate(*np.exp([log.value, log.low, log.high]))
