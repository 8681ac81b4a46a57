"""What the paper claims of two neural masses, by short names."""

from functools import partial

import numpy as np
import pandas as pd

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import Estimate, about, above, at_most
from conn_book.papers.sanchez_bornot.estimates import (
    PAPER,
    at_defaults,
    largest,
    smallest,
    swept_claim,
)
from conn_book.papers.sanchez_bornot.networks import RIVALS, SFREQ
from conn_book.papers.sanchez_bornot.pair_claims import LAGGED, cells
from conn_lib.simulate import jansen_rit_network

_FIVE = list(RIVALS)


def rhythm_claim(seed: int) -> Claim:
    """That Eq. 23 has the paper's rhythm once its misprint is corrected."""
    alone = jansen_rit_network(1, [], 12, 1000, step=1e-5, rng=seed)[:, 0]
    tapered = (alone - alone.mean(axis=1, keepdims=True)) * np.hanning(1000)
    padded = 50_000
    peaks = abs(np.fft.rfft(tapered, padded)).argmax(axis=1) * SFREQ / padded
    return Claim(
        PAPER,
        "Eq. 23: with b² for its last a², the neural mass has the paper's "
        "rhythm (Hz)",
        about(10.87, 0.1),
        Estimate.of_mean(peaks),
        scale="12 simulated runs of 4 s at the paper's step",
        kind="misprint",
        chosen_afterwards=True,
        sweep={},
        full_scale=True,
    )


def strength_claims(
    study: pd.DataFrame, scale: str, full_scale: bool
) -> dict[str, Claim]:
    """Figure 7A, from `pair_studies.strength_study`."""
    coupled = study[study.strength > 0]
    claim = partial(
        swept_claim, table=coupled, scale=scale, full_scale=full_scale
    )
    return {
        "Values grow with strength": claim(
            "Figure 7A: the five lagged measures grow with the strength of "
            "the link (smallest gain from 50 to 500)",
            above(0),
            estimate=_growth,
        ),
        "Truth is significant from 50": claim(
            "Figure 7A: the sources' coherence is significant from a "
            "strength of 50 (smallest excess over the threshold)",
            above(0),
            estimate=lambda t: smallest(_by(t, "excess").loc["source_coh"]),
        ),
        "50 and 100 are missed": claim(
            "Figure 7A: no lagged measure is significant at strengths 50 and "
            "100 (largest excess over the threshold)",
            at_most(0),
            estimate=lambda t: largest(
                _by(t, "excess").loc[(_FIVE, [50, 100]), :]
            ),
        ),
        "EIC is smoothest": claim(
            "Figure 7A: of five lagged measures EIC is the smoothest along "
            "frequency (lead in mean step between bins, over mean value)",
            above(0),
            estimate=_smoothness,
        ),
        "Its threshold has a peak": claim(
            "Figure 7A: the threshold of EIC is raised at the rhythm (height "
            "above its median from 1 to 25 Hz)",
            above(0),
            estimate=_raised_threshold,
        ),
    }


def uncoupled_claims(
    uncoupled: pd.DataFrame, strengths: pd.DataFrame, scale: str
) -> dict[str, Claim]:
    """Figure 7B, at a coarser step than the paper's.

    The sweep of the masses' noise comes from `strengths`.
    """
    extra = ~strengths.choice.isin(uncoupled.choice) & (
        strengths.strength == 0
    )
    table = pd.concat([uncoupled, strengths[extra]])
    claim = partial(swept_claim, table=table, scale=scale)
    mean = at_defaults(uncoupled).groupby("measure").value.mean()
    return {
        "Mixing fools coherence, PLV": claim(
            "Figure 7B: coherence and PLV find a link between uncoupled, "
            "mixed sources (smaller excess over the threshold)",
            above(0),
            estimate=lambda t: smallest(_by(t, "excess").loc[["coh", "plv"]]),
        ),
        "It fools no lagged measure": claim(
            "Figure 7B: EIC and the other lagged measures find no link "
            "between uncoupled, mixed sources (largest excess over the "
            "threshold)",
            at_most(0),
            estimate=lambda t: largest(_by(t, "excess").loc[_FIVE]),
            sentence=lambda _: (
                "The paper finds EIC robust to volume conduction. Mixing "
                f"gives our uncoupled sources a coherence of {mean.coh:.2f} "
                f"at their rhythm, and an EIC of {mean.eic:.2f}."
            ),
        ),
    }


def delay_claim(study: pd.DataFrame, scale: str) -> Claim:
    """Figure S9. Its delays are not in the text, so no run is at its scale."""
    return swept_claim(
        "Figure S9: over the delays of the neural masses EIC does best (lead "
        "of its lowest value over that of the next measure)",
        above(0),
        study,
        _lead_at_worst,
        scale=scale,
    )


def _by(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return cells(table, column, ["measure", "strength"])


def _growth(table: pd.DataFrame) -> Estimate:
    values = _by(table, "value").loc[_FIVE].swaplevel()
    return smallest(values.loc[500] - values.loc[50])


def _smoothness(table: pd.DataFrame) -> Estimate:
    rough = _by(table, "roughness").groupby("measure").mean()
    return smallest(rough.loc[LAGGED] - rough.loc["eic"])


def _raised_threshold(table: pd.DataFrame) -> Estimate:
    raised = _by(table, "threshold") - _by(table, "usual_threshold")
    return Estimate.of_mean(raised.loc["eic"].mean())


def _lead_at_worst(table: pd.DataFrame) -> Estimate:
    values = cells(table, "value", ["measure", "delay"])
    lowest = values.groupby("measure").min()
    return smallest(lowest.loc["eic"] - lowest.loc[LAGGED])
