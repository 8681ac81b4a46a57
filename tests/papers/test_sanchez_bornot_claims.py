"""The claims' statistics, on tables with planted answers."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from conn_book.chapter.intervals import Estimate, above
from conn_book.papers.sanchez_bornot import (
    estimates,
    mass_claims,
    meg_claims,
    meg_tables,
    pair_claims,
    scoring,
)
from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_book.papers.sanchez_bornot.pair_studies import PANELS, STRENGTHS


def grid(**levels):
    table = pd.DataFrame(product(*levels.values()), columns=list(levels))
    jitter = np.random.default_rng(0).normal(0, 1e-4, len(table))
    return table.assign(choice="default", setting="default"), jitter


def values(claims):
    return {name: claim.estimate.value for name, claim in claims.items()}


@pytest.mark.parametrize("means", [np.zeros(12), np.arange(12.0)])
def test_the_interval_of_a_smallest_mean_covers_it(means):
    draws = np.random.default_rng(0).normal(means[:, None], 1, (150, 12, 4))
    found = [estimates.smallest(pd.DataFrame(one)) for one in draws]
    misses = sum(not one.low <= 0 <= one.high for one in found)
    assert misses <= stats.binom.isf(0.001, 150, 0.01)


def test_pooling_two_rows_is_welchs_interval():
    a, b = np.random.default_rng(0).normal(0, [[1], [3]], (2, 5))
    welch = stats.ttest_ind(a, b, equal_var=False).confidence_interval(0.99)
    found = estimates.pooled(pd.DataFrame([a, -b]))
    assert (2 * found.low, 2 * found.high) == pytest.approx(tuple(welch))


def test_the_smallest_of_pooled_means_corrects_its_upper_end():
    rows = np.random.default_rng(0).normal(0, 1, (6, 1, 5))
    found = estimates.smallest_pooled([pd.DataFrame(row) for row in rows])
    expected = estimates.smallest(pd.DataFrame(rows[:, 0]))
    assert (found.low, found.high) == pytest.approx(
        (expected.low, expected.high)
    )


def test_an_undecided_row_widens_the_share_of_positive_ones():
    cells = pd.DataFrame(
        [[5, 5.1, 5], [-5, -5.1, -5], [1, -1, 1], [7, 7, 7.1]]
    )
    assert estimates.share_positive(cells) == Estimate(0.75, 0.5, 0.75)


def test_a_claim_depends_on_the_choice_that_turns_it():
    table, jitter = grid(repeat=range(4))
    other = table.assign(choice="the window", setting="hann", x=jitter - 1)
    table = pd.concat([table.assign(x=jitter + 1), other])
    claim = estimates.swept_claim(
        "x", above(0), table, lambda rows: Estimate.of_mean(rows.x)
    )
    assert claim.estimate.value == pytest.approx(1, abs=1e-3)
    assert claim.row("chapter")["cause"] == "It turns on the window."


def test_the_autoregressive_claims_find_planted_values():
    names = ["source_coh", *RIVALS, "eic_classic"]
    t, jitter = grid(measure=names, delay=range(1, 13), repeat=range(4))
    eic, truth = t.measure == "eic", t.measure == "source_coh"
    blind = t.delay.isin([5, 11])
    t = t.assign(
        value=np.select([truth, eic, blind], [1, 0.9, 0.1], 0.7) + jitter,
        threshold=0.3,
        peak=np.where(eic, 20 - 3 * (t.delay == 7), 24.5 - t.delay),
        highest=np.where(eic, t.delay / 10, 2),
        distance=np.select([truth, eic], [0, 0.4], 0.3) + jitter,
    )
    claims = pair_claims.autoregressive_claims(t, "", True)
    assert values(claims) == pytest.approx(
        {
            "EIC peaks nearer 20 Hz": (8 + 32 - 3) / 12,
            "EIC peaks at 20 Hz": 3,
            "Sides of the classic peak": 1,
            "EIC stays within 1": 1.2,
            "Blind at delays 5 and 11": -0.2,
            "EIC finds every delay": 0.6,
            "EIC is nearest the truth": -0.1,
        },
        abs=1e-3,
    )
    assert claims["EIC is nearest the truth"].verdict == "depends"


def test_the_claims_on_neural_masses_find_planted_values():
    names = ["source_coh", "coh", "plv", *RIVALS]
    t, jitter = grid(measure=names, strength=STRENGTHS, repeat=range(3))
    eic = t.measure == "eic"
    value = np.where(t.measure.isin(RIVALS), t.strength / 500, 0.8) + jitter
    t = t.assign(value=value + 0.05 * eic, threshold=0.3, usual_threshold=0.1)
    t["roughness"] = np.where(eic, 0.2, 0.5) + jitter
    claims = mass_claims.strength_claims(t, "", True)
    claims |= mass_claims.uncoupled_claims(t[t.strength == 0], t, "")
    claims["S9"] = mass_claims.delay_claim(t.assign(delay=t.strength), "")
    assert list(values(claims).values()) == pytest.approx(
        [0.9, 0.5, -0.05, 0.3, 0.2, 0.5, -0.25, 0.05], abs=1e-3
    )


def test_failing_in_all_strong_noise_fits_one_reading_of_figure_8():
    t, _ = grid(measure=["imcoh", "eic"], panel=PANELS, repeat=range(5))
    t[["share", "bandwidth", "delay"]] = t.panel.tolist()
    found = (t.measure == "eic") & (t.delay > 0) & (t.share > 0.1)
    t = t.assign(value=1.0 * found, threshold=0.5)
    claims = pair_claims.band_claims(t, "", True)
    assert list(values(claims).values()) == [0, 40 / 50]
    assert claims["Where EIC fails"].verdict == "depends"


def planted_tournament():
    t, jitter = grid(
        **scoring.FACTORS, k=range(1, 11), repeat=range(14), placement=[0]
    )
    order = {"imcoh": 4, "eic": 3, "lagcoh2": 2, "wpli": 1, "pli": 0}
    auc = 0.6 + 0.01 * t.measure.map(order) + 0.1 * (t.snr == 0)
    return t.assign(auc=auc - 0.05 * (t.k < 3) + jitter, auc_power=0.9)


def test_the_tournaments_claims_find_planted_values():
    claims = meg_claims.tournament_claims(planted_tournament(), "", True)
    found = values(claims)
    del found["Values of the areas"], found["Table 2's directions"]
    assert list(found.values()) == pytest.approx(
        [0.685, 0.215, 0.05, 0, 0.1, -0.1, 0.25, 0.25, 0.01, -0.01], abs=1e-3
    )


def test_table_2_is_compared_in_its_significant_cells():
    t = planted_tournament()
    t["auc"] += 0.1 * (t.model == "var") + 0.1 * (t.n_sources == 3)
    # The paper has VAR ahead in 11 of 26 cells, and 3 sources in 21 of 28.
    assert meg_claims.same_direction(t).value == pytest.approx(32 / 54)
    areas = scoring.mean_areas(t)
    counts = meg_tables.agreement(meg_tables.cells(areas))
    assert counts.iloc[1:3, 1:].to_numpy().tolist() == [
        [11, 4, 15],
        [21, 2, 7],
    ]
    assert meg_tables.points(areas).iloc[:, 0].tolist() == [
        144,
        108,
        72,
        36,
        0,
    ]
