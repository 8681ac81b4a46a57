"""The algebra of the chapters on significance tests and detection rates."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import conn_lib as cl
from conn_book.papers.pascual_marqui import Setting, exact_power
from conn_lib.simulate import gaussian_pair


@given(st.lists(st.integers(0, 5), min_size=2, max_size=30), st.floats(0, 1))
def test_at_most_a_share_alpha_of_any_values_has_p_up_to_alpha(values, alpha):
    t = np.array(values)
    assert np.mean((t >= t[:, np.newaxis]).mean(axis=1) <= alpha) <= alpha


def test_lagged_coherence_is_a_share_in_real_space():
    x, y = gaussian_pair(0.6 + 0.2j, 7, rng=0)
    along, across = (
        z.view(float) / np.linalg.norm(x) for z in (x + 0, 1j * x)
    )
    left = y.view(float) - (y.view(float) @ along) * along
    assert along @ across == pytest.approx(0)
    share = (left @ across) ** 2 / (left @ left)
    assert share == pytest.approx(cl.measure("lagcoh2", x, y))
    null = cl.measure("lagcoh2", *gaussian_pair(np.full(20_000, 0.9), 3, 0))
    assert stats.kstest(null, "beta", (0.5, 2)).pvalue > 0.001


def test_variances_of_imcoh_and_under_a_shared_gain():
    rng, n = np.random.default_rng(0), 400
    x, y = gaussian_pair(np.full(2000, 0.9), n, rng)
    gain = rng.lognormal(0, 0.3, x.shape)
    ratios = [
        cl.measure("imcoh", x, y).var() / (1 - 0.9**2),
        cl.measure("imcoh", x, rng.permuted(y, axis=1)).var(),
        cl.measure("lagcoh", gain * x, gain * y).var() / np.exp(4 * 0.3**2),
    ]
    # Four standard errors of a variance from 2000 draws.
    np.testing.assert_allclose(2 * n * np.array(ratios), 1, rtol=0.13)


@given(st.floats(-3, 3), st.floats(0, 64), st.floats(-0.9, 0.9))
def test_lagged_coherence_and_mixing_of_the_model(b, freq, a):
    setting = Setting(freq_bin=freq, mixing=a, coefficient=b)
    slope = b * np.sin(2 * np.pi * freq / 128)
    assert cl.gaussian_prediction("lagcoh", setting.coherency) == (
        pytest.approx(slope / np.sqrt(1 + slope**2), abs=1e-10)
    )
    u, v = setting.sources(1, 0)
    x, y = setting.mix(u, v)
    np.testing.assert_allclose(
        (x * y.conj()).imag, (1 - a**2) * (u * v.conj()).imag, atol=1e-12
    )


def test_variance_over_all_shuffles():
    x, y = gaussian_pair(0.8, 6, rng=0)
    sums = (x * y[list(permutations(range(6)))].conj()).imag.sum(axis=1)
    assert sums.mean() == pytest.approx(6 * (x.mean() * y.mean().conj()).imag)
    x, y = x - x.mean(), y - y.mean()
    double = np.vdot(x, x) * np.vdot(y, y) - (x @ x) * (y @ y).conj()
    assert sums.var() == pytest.approx(double.real / 2 / 5)
    x, y = gaussian_pair(0.8, 400_000, rng=1)
    assert np.mean((x * y.conj()) ** 2) == pytest.approx(2 * 0.8**2, abs=0.03)


@pytest.mark.parametrize("r", [0, 0.7, 0.976])
def test_mixing_takes_three_r_squared_over_n_from_the_shuffled_null(r):
    n = 100
    x, y = gaussian_pair(np.full(5000, r), n, rng=0)
    powers = np.sum(abs(x) ** 2, axis=1) * np.sum(abs(y) ** 2, axis=1)
    mean = n * (x.mean(axis=1) * y.mean(axis=1).conj()).imag
    x, y = (z - z.mean(axis=1, keepdims=True) for z in (x, y))
    first = np.sum(abs(x) ** 2, axis=1) * np.sum(abs(y) ** 2, axis=1)
    second = np.sum(x**2, axis=1) * np.sum(y**2, axis=1).conj()
    variance = (first - second.real) / (2 * (n - 1))
    loss = 1 - 2 * n * (mean**2 + variance) / powers
    # Four standard errors, and the next order in 1/N.
    allowed = 4 * stats.sem(loss) + 3 / n**2
    assert loss.mean() == pytest.approx(3 * r**2 / n, abs=allowed)


@given(st.integers(2, 200), st.floats(0.001, 0.9))
def test_the_beta_laws_are_those_of_the_earlier_chapters(n, share):
    t = np.sqrt(share * (2 * n - 2) / (1 - share))
    np.testing.assert_allclose(
        stats.beta.sf(share, [1, 0.5], n - 1),
        [(1 - share) ** (n - 1), 2 * stats.t.sf(t, 2 * n - 2)],
    )


def test_the_broken_tie_crosses_only_the_highest_level():
    def p_value(k):
        size = abs((np.arange(21) / 20).astype(np.float32) - 0.5)
        return stats.binom.pmf(range(21), 20, 0.5)[size >= size[k]].sum()

    assert (round(p_value(13), 2), round(p_value(7), 2)) == (0.26, 0.19)
    for level, broken in [(0.05, []), (0.1, []), (0.2, [7])]:
        decisions = [p_value(k) < level <= p_value(20 - k) for k in range(21)]
        assert np.flatnonzero(decisions).tolist() == broken


def test_rule_for_the_number_of_trials():
    assert (stats.norm.ppf([0.975, 0.8]).sum()) ** 2 / 2 == (
        pytest.approx(3.9, abs=0.05)
    )
    n = round(3.9 * (1 - 0.1**2) / 0.1**2)
    assert exact_power(0.1, n) == pytest.approx(0.8, abs=0.01)
