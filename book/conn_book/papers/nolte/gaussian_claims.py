"""Sections 2.3 and 2.4: the claims about Gaussian data."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import Estimate, above, at_most, below
from conn_book.papers.nolte.estimates import (
    PAPER,
    largest_mean,
    square_root,
)
from conn_book.papers.nolte.model_error import SIX
from conn_book.papers.nolte.random_mixing import ENVELOPES
from conn_lib.measures import gaussian_prediction, plv_scaling

#: An error of a formula that would not show in the second decimal.
NEGLIGIBLE = 0.005
_PAPER_DRAWS = 10**7
_ROUNDING = 1e-9


def formula_error(study: pd.DataFrame, names: Sequence[str]) -> Estimate:
    """The root-mean-square error of the worst formula, without the noise."""
    square = (study.estimate - study.prediction) ** 2 - study.std_error**2
    table = study.assign(square=square).pivot(
        index="matrix", columns="measure", values="square"
    )
    return square_root(largest_mean(table[list(names)]))


def gaussian_claims(study: pd.DataFrame) -> list[Claim]:
    """The claims, given `random_mixing` of the phase and envelope measures."""
    n_matrices, n_draws = study.matrix.nunique(), study.n_draws.iloc[0]
    simulated = partial(
        Claim,
        PAPER,
        region=at_most(0, NEGLIGIBLE),
        scale=f"{n_matrices} simulated cross-spectra of {n_draws:,} draws",
        chosen_afterwards=True,
        sweep={},
        full_scale=bool(n_draws >= _PAPER_DRAWS),
    )
    error = formula_error(study, SIX)
    return [
        simulated(
            "Eqs. 12, 14, 16, 19 and 22: For Gaussian data, wPLI, PLI, PLV, "
            "ImPLV, PEC and OPEC are the stated functions of coherency (error "
            "of the worst formula)",
            estimate=error,
            headline="For Gaussian data, the paper gives six nonlinear "
            "measures as functions of coherency. In our simulation these "
            f"formulas typically err by at most {error.high:.2g}.",
        ),
        simulated(
            "Figure 4: All six orthogonalised envelope correlations depend "
            "on lagged coherence alone (error of the worst of our formulas)",
            estimate=formula_error(study, ENVELOPES[3:]),
        ),
        *_claims_about_formulas(),
    ]


def _claims_about_formulas() -> list[Claim]:
    exact = partial(
        Claim, PAPER, scale="formulas on a grid", sweep={}, full_scale=True
    )
    coh = np.linspace(0, 1, 20_001)
    f = plv_scaling(coh)
    series_error = abs(plv_scaling(coh, "series") - f)[coh <= 0.95].max()
    plv_error = (coh * abs(plv_scaling(coh, "approximation") - f)).max()
    curves = [gaussian_prediction(name, 1j * coh[::20]) for name in ENVELOPES]
    by_kind = np.reshape(curves, (3, 3, -1))
    amplitude, log = abs(by_kind[:, 1:] - by_kind[:, :1]).max(axis=(0, 2))
    return [
        exact(
            "Eq. 17: The series gives the scaling function of PLV (largest "
            "error of 500 terms, up to a coherence of 0.95)",
            at_most(0, 1e-6),
            Estimate(series_error, 0, series_error + _ROUNDING),
            chosen_afterwards=True,
        ),
        exact(
            "Eq. 18: The approximate scaling function errs in PLV by less "
            "than 0.012 (largest error)",
            below(0.012),
            Estimate.exact(plv_error, _ROUNDING),
        ),
        exact(
            "Figure 4: Correlations of amplitudes are nearly those of powers "
            "(largest difference)",
            at_most(0, 0.05),
            Estimate.exact(amplitude, _ROUNDING),
            chosen_afterwards=True,
        ),
        exact(
            "Figure 4: Logarithms change an envelope correlation more than "
            "amplitudes do (ratio of the largest changes)",
            above(1),
            Estimate.exact(log / amplitude, _ROUNDING),
            chosen_afterwards=True,
        ),
    ]
