import numpy as np
import pandas as pd
import pytest
from conn_lib.studies.sommariva import summary
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats


@given(seed=st.integers(0, 1000), shift=st.floats(0, 1.5))
def test_claims_are_t_tests_of_their_weakest_column(seed, shift):
    values = np.random.default_rng(seed).normal(shift, size=(12, 2))
    above = summary.excess(pd.DataFrame(values))
    p = stats.ttest_1samp(values, 0, alternative="greater").pvalue
    assert (above["measured"] > above["tolerance"]) == (p.max() < 0.01)
    equal = summary.agreement(pd.DataFrame(values))
    p = stats.ttest_1samp(values, 0).pvalue
    assert (abs(equal["measured"]) <= equal["tolerance"]) == (p.min() > 0.005)


@pytest.mark.parametrize(
    ("shift", "above", "alike"),
    [
        (-3, "contradicted", "contradicted"),
        (-1, "contradicted", "not excluded"),
        (-0.1, "not shown", "shown"),
        (0.1, "not shown", "shown"),
        (1, "shown", "not excluded"),
    ],
)
def test_a_failed_claim_is_told_from_an_undecided_one(shift, above, alike):
    # The standard error is 0.1.
    values = pd.Series(shift + np.tile([-1, 1], 50))
    assert summary.excess(values)["outcome"] == above
    assert summary.agreement(values, margin=1)["outcome"] == alike


def test_a_noisy_column_does_not_hide_a_contradicted_one():
    signs = np.tile([-1, 1], 50)
    found = summary.excess(pd.DataFrame({"a": 100 * signs, "b": signs - 1}))
    assert (found["outcome"], found["measured"]) == ("contradicted", -1)


def test_remarks_name_only_the_claims_that_were_not_shown():
    text = summary.remarks({"A (points)": "shown", "B (gap)": "not shown"})
    assert text.startswith("**Too few data sets to tell.**")
    assert text.endswith(":\n\n- B.")


@pytest.mark.parametrize("count", [6, 20])
def test_rise_compares_the_halves_of_the_lengths(count):
    columns = pd.MultiIndex.from_product(
        [["fgc", "gpdc"], range(count)], names=["measure", "n_times"]
    )
    table = pd.DataFrame([np.r_[:count, -np.arange(count)]], columns=columns)
    assert summary.rise(table).iloc[0].tolist() == [count / 2, -count / 2]
