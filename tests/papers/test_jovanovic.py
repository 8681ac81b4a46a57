from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import conn_lib as cl
from conn_book.papers import jovanovic
from conn_book.papers.jovanovic import disagreements, grades, networks
from conn_book.papers.jovanovic.switching import chain

hundredths = st.integers(1, 30).map(lambda k: Decimal(k) / 100)


def test_four_printed_differences_are_wrong():
    table = jovanovic.published_maxima()
    error = table.pdc_max - table.dtf_max - table.printed_difference
    wrong = table.loc[abs(error) > 1e-9, ["time_slice", "source", "target"]]
    assert len(table) == 60
    assert wrong.to_numpy().tolist() == [
        [1, "A10", "CA1"],
        [1, "A17", "DG"],
        [2, "CA3", "A17"],
        [2, "A17", "DG"],
    ]


@pytest.mark.parametrize(
    ("time_slice", "plain", "unified", "separate"),
    [(1, [4, 5, 3], [1, 1, 2], 12), (2, [5, 5, 1], [2, 3, 0], 10)],
)
def test_counts_on_the_published_tables(time_slice, plain, unified, separate):
    rows = jovanovic.published_maxima().query(f"time_slice == {time_slice}")

    def count(threshold, **options):
        signs = disagreements(rows.pdc_max, rows.dtf_max, threshold, **options)
        return np.count_nonzero(signs)

    assert [count(zero) for zero in (0.2, 0.1, 0.06)] == plain
    assert [count(zero, unify=True) for zero in (0.2, 0.1, 0.06)] == unified
    assert count(0.2, dtf_threshold=0.0045) == separate


@given(hundredths, hundredths, hundredths)
def test_procedures_agree_with_decimal_arithmetic(pdc, dtf, zero):
    sign = (pdc > zero) - (dtf > zero)
    floats = float(pdc), float(dtf), float(zero)
    assert disagreements(*floats) == sign
    assert disagreements(*floats, unify=True) == sign * (abs(pdc - dtf) > zero)


def test_ties_do_not_exceed():
    assert 0.1 - 0.01 > 0.09
    assert disagreements(0.01, 0.1, 0.09, unify=True) == 0
    values = [0, 0.2, 0.21, 3 * 0.2, 0.61, 1]
    assert grades(values, 0.2).tolist() == [0, 0, 1, 2, 3, 4]


def test_kinds_of_path():
    kinds = networks.link_kinds(chain())
    assert kinds[0, 1] == kinds[1, 2] == "direct"
    assert (kinds[0, 2], kinds[2, 0]) == ("indirect", "none")
    assert networks.link_kinds(chain(reverse=True))[2, 0] == "indirect"


def test_exact_values_vanish_where_there_is_no_path():
    table = jovanovic.exact_gaps(10, 0.2, n_jobs=1)
    assert ((table.pdc_max > 1e-12) == (table.kind == "direct")).all()
    assert ((table.dtf_max > 1e-12) == (table.kind != "none")).all()
    gap = abs(table.pdc_mean - table.dtf_mean)
    assert (gap <= table.mean_gap + 1e-15).all()


def test_surrogates_hold_their_level_and_estimates_near_the_truth():
    table = jovanovic.link_decisions(20, [2000], 19, n_jobs=1)
    pdc = table[table.measure == "pdc"].reset_index()
    exact = jovanovic.exact_gaps(20, 0.2, n_jobs=1)
    assert abs(pdc["max"] - exact.pdc_max).mean() < 0.07
    alarms = pdc.p_max[pdc.kind == "none"] <= 0.05
    assert abs(alarms.mean() - 0.05) < 4 * np.sqrt(0.05 * 0.95 / len(alarms))
    assert (pdc.p_max[exact.pdc_max > 0.3] == 0.05).all()


def test_refits_scatter_about_the_model():
    table = jovanovic.refits(chain(), ["gpdc"], [30], 4000, 10, n_jobs=1)
    link = table.query("source == 'B' and target == 'C'")
    assert len(link) == 10
    assert link.gpdc.mean() == pytest.approx(0.5 / np.sqrt(1.25), abs=0.02)
    assert (link.order == 2).all()
    assert link.p_value.max() < 1e-20


def test_windows_follow_the_switch():
    table = jovanovic.switching_network(4, 5, n_jobs=1)
    for reverse, times in [(False, "time <= 18"), (True, "time >= 22")]:
        exact = cl.directed_connectivity(chain(reverse), ["pdc", "dtf"], 9.5)
        means = table.query(times).groupby(["measure", "link"])[9.5].mean()
        for (name, link), mean in means.items():
            truth = exact[name].sel(source=link[0], target=link[-1]).item()
            # An absent link's estimate is a modulus, and so biased upwards.
            assert abs(mean - truth) < (0.05 if truth > 1e-9 else 0.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: disagreements([0.1], [0.1, 0.2], 0.2), "same links"),
        (lambda: disagreements(np.nan, 0.1, 0.2), "pdc must lie"),
        (
            lambda: disagreements(0, 0, 1, dtf_threshold=1, unify=True),
            "common",
        ),
        (lambda: grades(0.1, 0), "threshold"),
        (lambda: jovanovic.link_decisions(1, [10], 19), "lengths"),
        (lambda: jovanovic.link_decisions(1, [], 19), "lengths"),
        (lambda: jovanovic.switching_network(50, 1), "window"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(cl.InputError, match=message):
        call()
