import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import (
    Estimate,
    about,
    above,
    at_least,
    at_most,
    below,
)

IN, OUT, ACROSS = Estimate(2, 1, 3), Estimate(-2, -3, -1), Estimate(1, -1, 3)
POSITIVE = Claim("nolte2020", "x", above(0), IN, sweep={}, full_scale=True)


@pytest.mark.parametrize(
    ("changes", "verdict", "cause"),
    [
        ({}, "reproduced", ""),
        ({"estimate": ACROSS}, "inconclusive", ""),
        ({"estimate": OUT}, "differs", ""),
        ({"estimate": OUT, "full_scale": False}, "inconclusive", "smaller"),
        ({"estimate": OUT, "unswept": "our head"}, "inconclusive", "our head"),
        ({"estimate": OUT, "sweep": None}, "inconclusive", "defaults"),
        ({"estimate": OUT, "sweep": {"a": {1: OUT}}}, "differs", ""),
        ({"estimate": OUT, "sweep": {"k": {1: ACROSS}}}, "inconclusive", "k."),
        ({"sweep": {"a": {1: IN}, "b": {1: OUT}}}, "depends", "on b."),
        ({"sweep": {c: {1: OUT} for c in "abc"}}, "depends", "a, b and c."),
        ({"sweep": {"a": {1: ACROSS}}}, "reproduced", ""),
        ({"estimate": OUT, "sweep": None, "kind": "misprint"}, "differs", ""),
        ({"estimate": Estimate.exact(math.nan)}, "not testable", ""),
    ],
)
def test_verdict(changes, verdict, cause):
    row = replace(POSITIVE, **changes).row("chapter")
    assert row["verdict"] == verdict
    assert cause in row["cause"] and bool(cause) == bool(row["cause"])


@given(st.floats(-3, 3), st.floats(0, 3))
def test_a_claim_and_its_denial_are_treated_alike(value, width):
    estimate = Estimate.exact(value, width)
    opposite = {"inside": "outside", "outside": "inside", "across": "across"}
    for one, other in (above(1), at_most(1)), (below(1), at_least(1)):
        assert other.position(estimate) == opposite[one.position(estimate)]


def test_noise_does_not_make_two_things_alike():
    assert about(0, 0.1).position(Estimate(0, -1, 1)) == "across"
    assert about(0, 0.1).position(Estimate(0, -0.05, 0.05)) == "inside"
    assert about(0, 0.1).position(Estimate(1, 0.2, 2)) == "outside"


def test_intervals_cover_the_truth_as_often_as_they_say():
    samples = np.random.default_rng(0).standard_normal((1500, 4))
    found = [Estimate.of_mean(x) for x in samples]
    missed = sum(not one.low <= 0 <= one.high for one in found)
    assert abs(missed - 15) <= 3.3 * math.sqrt(15)
    # With no success in n trials, the upper end solves (1 - p)^n = 0.005.
    assert Estimate.of_rate(0, 50).high == pytest.approx(1 - 0.005 ** (1 / 50))
