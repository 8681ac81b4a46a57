import numpy as np
import pandas as pd
import pytest
from scipy import stats

import conn_lib as cl
from conn_book.chapter.sweep_table import sweep_table
from conn_book.papers.pascual_marqui import (
    Setting,
    contests,
    p_values,
    published_settings,
)
from conn_book.papers.pascual_marqui.claims import RATE_MARGIN, claims
from conn_book.papers.pascual_marqui.evidence import (
    Readings,
    Tournament,
    changes_by_mixing,
    mean_distance,
)
from conn_book.papers.pascual_marqui.tables import published_rates

Z_99 = stats.norm.isf(0.005)


@pytest.fixture(scope="module")
def small():
    settings, tests = published_settings(), ["shuffle", "analytic", "gaussian"]
    return p_values(settings, tests, 60, 99, unmixed=True, n_jobs=1)


def judged(table):
    readings = Readings({"integer": table, "rounded": table}, "integer")
    dpli = {
        b: cl.measure("dpli", *Setting(coefficient=b).sources(50, 0))
        for b in (1, -1)
    }
    return claims(readings, table[table.row == 14], dpli, 99, 0)


def test_a_lead_is_the_mean_of_paired_decisions():
    table = pd.DataFrame({"a": [0.01, 0.01, 0.5, 0.5], "b": [0.01, 1, 1, 1]})
    table = table.assign(row=1, signals="mixed", c=1.0)
    assert contests.lead(table, "a", "b") == pytest.approx((25, 25))
    least = Tournament(table).least_lead(["a"], ["c", "b"])
    assert (least.value, least.high) == pytest.approx((25, 25 + 25 * Z_99))


def test_our_noise_averages_out_over_rows_and_the_papers_does_not():
    cells = pd.DataFrame({"row": np.repeat(range(4), 3), "difference": 1.0})
    cells = cells.assign(n_realisations=1000, std_error=np.sqrt(2))
    estimate = mean_distance(cells)
    assert (estimate.value, estimate.low) == (1, 0)
    assert estimate.high - 1 == pytest.approx(Z_99 * np.sqrt(1 + 1 / 4))


def test_rates_in_the_wrong_rows_fail_though_each_column_has_its_mean():
    rates = published_rates().assign(n_realisations=1000)
    run = Tournament(pd.DataFrame())
    run.rates = rates
    assert run.worst_column("mixed").high < RATE_MARGIN
    run.rates = rates.assign(row=20 - rates.row)
    assert run.worst_column("mixed").low > RATE_MARGIN


def test_mixing_changes_imcoh_alone():
    change = changes_by_mixing(0)
    assert change.pop("imcoh") > 0.1 and change.max() < 1e-9


def test_only_rounding_parts_cdpli_from_pli(small):
    rates = Tournament(small).rates
    assert (contests.tie_gaps(rates).ours == 0).all()
    gap = contests.tie_gaps(contests.in_single_precision(rates))
    assert gap.ours.min() >= 0 and gap.ours.mean() > 2
    assert gap.published[1] == pytest.approx((22.4 - 16 + 21.2 - 15.6) / 2)


def test_claims_can_fail_but_a_small_run_contradicts_no_finding(small):
    blind = judged(small.assign(**{"shuffle:lagcoh2": 1.0}))
    findings = [claim for claim in blind if claim.kind == "finding"]
    failing = [
        c for c in findings if c.region.position(c.estimate) == "outside"
    ]
    # Two leads of the abstract, the lead over dPLI, and both tables.
    assert len(failing) == 5
    assert {claim.verdict for claim in failing} == {"inconclusive"}
    assert sum(bool(claim.headline) for claim in findings) == 5
    table = sweep_table(blind).set_index("Quantity")
    cell = table.loc["Lead of dPLI over PLI, in points"]
    assert cell["The jitter: integer / rounded"] == "0 / 0"
