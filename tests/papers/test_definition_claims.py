"""The claims that the chapters on the measures test."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from conn_book.papers.nolte import definition_claims as nolte
from conn_book.papers.pascual_marqui import definition_claims as pascual


@pytest.mark.parametrize(
    ("first", "last", "verdict"),
    [
        (0.05, 0.05, "reproduced"),
        (0.05, 0.10, "depends"),
        (0.07, 0.05, "inconclusive"),
        (0.10, 0.10, "differs"),
    ],
)
def test_the_t_test_is_judged_on_all_its_rates(first, last, verdict):
    alarms = pd.DataFrame(
        {
            "n": [20, 20, 200, 200],
            "gain_sd": [0, 0.5, 0, 0.5],
            "simcov": [first, first, first, last],
        }
    )
    claim = pascual.t_test_claim(alarms, 10_000)
    assert (claim.estimate.value, claim.verdict) == (first, verdict)


def test_a_quarter_of_the_unwrapped_votes_is_wrong():
    claim = pascual.wrapping_claim()
    assert claim.estimate.value == pytest.approx(2 * 90 / 360)
    assert (claim.kind, claim.verdict) == ("misprint", "differs")


@pytest.mark.parametrize(
    ("weakest", "verdict"), [(0.5, "reproduced"), (0, "inconclusive")]
)
def test_every_variant_of_opec_must_fail(weakest, verdict):
    shares = np.random.default_rng(0).normal([1, weakest, 1], 0.05, (20, 3))
    assert nolte.opec_claim(pd.DataFrame(shares), "").verdict == verdict


def test_the_interval_of_a_largest_mean_allows_for_the_picking():
    draws = np.random.default_rng(0).standard_normal((200, 10, 50))
    found = [nolte.extreme_mean(pd.DataFrame(x), np.max) for x in draws]
    misses = sum(not one.low <= 0 <= one.high for one in found)
    assert misses <= stats.binom.isf(0.001, 200, 0.01)


def test_the_interval_of_a_mismatch_holds_for_dependent_samples():
    white = np.random.default_rng(0).standard_normal((200, 2000))
    slow = signal.lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], white)
    true = 0.1 / np.sqrt(1 + 0.1**2)
    found = [
        nolte.mismatch_estimate(np.ones(2000), 3 * (1 + 0.1 * x)) for x in slow
    ]
    misses = sum(not one.low <= true <= one.high for one in found)
    assert misses <= stats.binom.isf(0.001, 200, 0.01)
    assert np.median([one.high / one.low for one in found]) < 2


@pytest.mark.parametrize(
    ("noise", "verdict"), [(0.01, "reproduced"), (0.2, "depends")]
)
def test_a_filter_that_disagrees_is_not_held_against_the_paper(noise, verdict):
    white = np.random.default_rng(0).standard_normal(1000)
    claim = nolte.envelope_claim(
        np.ones(1000), 1 + 0.001 * white, 1 + noise * white
    )
    assert claim.verdict == verdict


def test_the_edges_of_the_deviation_follow_the_sampling_rate():
    def study(sfreq):
        return pd.DataFrame(
            {
                "repeat": repeat,
                "freq": freq,
                "deviation": min(freq, sfreq / 2 - freq) ** -4.0,
            }
            for repeat in range(3)
            for freq in np.arange(1, sfreq) / 2
        )

    claims = nolte.deviation_claims(
        {f: study(f) for f in nolte.SAMPLING_RATES}
    )
    for claim, true in zip(claims, [4**-4, 1], strict=True):
        found = claim.sweep["the sampling rate"].values()
        assert [one.value for one in found] == pytest.approx([true, true])
        assert claim.verdict == "reproduced"
