import numpy as np
import pandas as pd
import pytest

import conn_lib as cl
from conn_book.papers import jovanovic
from conn_book.papers.jovanovic import (
    model_claims,
    network_claims,
    summaries,
    table_claims,
)

MAXIMA = jovanovic.published_maxima()


def test_both_rules_for_ties_are_plain_comparisons():
    p, d = (np.rint(100 * MAXIMA[name]) for name in ["pdc_max", "dtf_max"])
    for k in 20, 10, 6:
        absent = table_claims.disputed(MAXIMA, k / 100, "absent")
        present = table_claims.disputed(MAXIMA, k / 100, "present")
        assert absent.equals((p > k) != (d > k))
        assert present.equals((p >= k) != (d >= k))


def test_shares_follow_from_the_counts_on_the_published_tables():
    assert table_claims.share_unified(MAXIMA) == pytest.approx(6 / 9)
    assert table_claims.growth_when_separate(MAXIMA) == pytest.approx(22 / 9)
    # In slice 1, two of six links are disputed at both 0.1 and 0.06.
    assert table_claims.turnover(MAXIMA) == pytest.approx(4 / 6)


def test_measures_that_are_far_apart_dispute_the_same_links_throughout():
    apart = MAXIMA.assign(pdc_max=0.01, dtf_max=0.9)
    assert table_claims.turnover(apart) == 0
    assert table_claims.share_unified(apart) == 0
    assert table_claims.growth_when_separate(apart) == 1


def test_chance_pairs_leave_out_the_true_ones():
    rows = pd.DataFrame({"pdc_max": [0.15, 0.0], "dtf_max": [0.25, 0.9]})
    rows["time_slice"] = 1
    assert table_claims.share_unified(rows) == 0.5
    assert table_claims.share_unified_by_chance(rows) == 0


def test_misfit_of_the_counterpart_for_two_delayed_copies():
    weights, coefs = np.array([0.5, 2]), np.zeros((1, 4, 4))
    coefs[0, [1, 3], [0, 2]] = weights
    f, pdc = np.log1p(weights**2), weights / np.hypot(1, weights)
    angle = np.arctan2(*f) - np.arctan2(*pdc)
    misfit = model_claims.counterpart_misfit(
        cl.VarModel(coefs, np.eye(4), 100), 1
    )
    assert misfit == pytest.approx(abs(np.sin(angle)))


def test_no_slip_of_the_pen_counts_as_a_finding():
    claims = model_claims.model_claims(jovanovic.chain(), 0)
    for claim in [*claims, *table_claims.table_claims()]:
        slip = claim.kind == "misprint"
        assert claim.verdict == ("differs" if slip else "reproduced")


def test_error_of_a_share_counts_networks_and_not_links():
    rows = pd.DataFrame({"network": np.repeat(range(4), 50)})
    share = summaries.share_of_links(rows.network < 2, rows)
    assert share == pytest.approx((0.5, np.sqrt(0.25 / 4)))


def test_a_brief_crossing_is_no_hidden_disagreement():
    gaps = pd.DataFrame(
        {"network": range(4), "kind": "direct", "pdc_max": 0.5}
    )
    gaps["dtf_max"], gaps["share_split"] = (
        [0.5, 0.5, 0.5, 0.1],
        [0.02, 0, 0.3, 1],
    )
    assert network_claims.hidden_by_maxima(gaps, 0.2).value == pytest.approx(
        1 / 3
    )
    nothing = network_claims.hidden_by_maxima(gaps[:2], 0.2)
    assert nothing.value == 0 < nothing.high


def test_perfect_windows_gain_half_the_step():
    step = summaries.exact_steps("pdc", "A → B")[0]
    labels = {"run": 0, "measure": "pdc", "link": "A → B"}
    windows = pd.DataFrame(labels | {"time": [5, 20, 35], 9.5: [step, 9, 0]})
    whole = pd.DataFrame(labels | {9.5: [step / 3]})
    gain = summaries.gain_from_windows(
        summaries.pdc_by_half(windows, 2), whole
    )
    assert gain.item() == pytest.approx(step / 2)
