import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import conn_lib as cl
from conn_book.papers.pascual_marqui import (
    Setting,
    beside_published,
    detection_rates,
    exact_power,
    p_values,
    published_rates,
    published_settings,
    shuffle_p_values,
)

ALL = ["shuffle", "analytic", "conjugate", "gaussian"]


@given(st.integers(3, 24), st.floats(-0.9, 0.9), st.integers(0, 99))
def test_kernel_equals_the_measures_of_shuffled_trials(n, mixing, seed):
    rng, setting = np.random.default_rng(seed), Setting(n, mixing=mixing)
    x, y = setting.mix(*setting.sources(131, rng))
    orders = np.argsort(rng.random((12, n)))
    p = shuffle_p_values(x, y, orders)
    x, y = x[:, np.newaxis], y[:, np.vstack([np.arange(n), orders])]
    for name in p:
        if name == "cdpli_single":
            size = abs(cl.measure("dpli", x, y).astype(np.float32) - 0.5)
        else:
            size = abs(cl.measure(name, x, y)) + 0.0
        margin = 0 if name == "cdpli_single" else 1e-10
        expected = np.mean(size >= size[:, :1] * (1 - margin), axis=1)
        np.testing.assert_allclose(p[name], expected, err_msg=name)


@pytest.mark.parametrize("law", ["rounded", "integer"])
def test_sources_have_the_coherency_of_the_law_of_jitter(law):
    rng = np.random.default_rng(0)
    setting = Setting(400, 11, 2, 3, coefficient=2, jitter_law=law)
    jitter = rng.integers(-3, 4, 10**5)
    if law == "rounded":
        jitter = rng.uniform(-3, 3, 10**5).round()
    c = np.mean(np.exp(2j * np.pi * 11 * (2 + jitter) / 128)) * 2 / np.sqrt(5)
    u, v = setting.sources(250, rng)
    assert setting.coherency == pytest.approx(c, abs=0.01)
    assert cl.measure("cohy", u.ravel(), v.ravel()) == pytest.approx(
        c, abs=0.015
    )


def test_published_table_is_whole():
    cells = published_rates().set_index(["table", "row", "measure"]).percent
    assert len(cells) == 798 and cells.index.is_unique
    assert cells["1a", 3, "lagcoh2"] == 89.5
    assert cells["2c", 2, "cdpli"] == 48
    settings = published_settings()
    assert len(settings) == 19 and settings[2] == Setting()
    assert settings[16] == Setting(200, 11, 2, 3, 0.8, 0.1)


def test_first_rows_agree_with_the_paper_within_monte_carlo_error():
    table = p_values(published_settings()[:3], unmixed=True, n_jobs=1)
    rates = detection_rates(table)
    rates = rates[rates.measure != "cdpli"].replace("cdpli_single", "cdpli")
    cells = beside_published(rates)
    assert len(cells) == 3 * 42
    assert cells.z.abs().max() < stats.norm.isf(0.001 / (2 * len(cells)))
    assert cells.std_error.max() == pytest.approx(100 / np.sqrt(2000), 0.01)


def test_valid_tests_keep_their_size_and_the_shuffle_does_not():
    setting = Setting(mixing=0.8, coefficient=0)
    table = p_values([setting], ALL, 8000, 199, n_jobs=1)
    low, high = stats.binom.interval(0.999, 8000, 0.05)
    count = (table.filter(like=":") <= 0.05).sum()
    valid = ["analytic:lagcoh2", "conjugate:wpli", "gaussian:wpli"]
    assert count[[*valid, "gaussian:simcov"]].between(low, high).all()
    assert count["shuffle:lagcoh2"] > high and count["shuffle:imcoh"] < low


def test_exact_power_against_quadrature_and_simulation():
    setting = Setting(n_trials=10)
    c = cl.gaussian_prediction("lagcoh", setting.coherency)
    limit, slope = stats.t.isf(0.025, 18), c / np.sqrt(1 - c**2)
    energy = np.linspace(0.01, 50, 801)
    shift = abs(slope) * np.sqrt(2 * energy)
    given_u = stats.nct.sf(limit, 18, shift) + stats.nct.sf(limit, 18, -shift)
    power = integrate.simpson(given_u * stats.gamma.pdf(energy, 10), x=energy)
    assert exact_power([c, 0, 0.999], 10) == pytest.approx([power, 0.05, 1])
    p = p_values([setting], "analytic", 5000, n_jobs=1)["analytic:lagcoh2"]
    assert stats.binomtest(int((p <= 0.05).sum()), 5000, power).pvalue > 0.001


def test_a_test_does_not_depend_on_which_others_are_run():
    def run(tests):
        return p_values([Setting(5)], tests, 501, 9, unmixed=True, n_jobs=1)

    together = run(ALL)
    assert len(together) == 1002
    for test in "shuffle", "conjugate":
        alone = run(test)
        pd.testing.assert_frame_equal(alone, together[alone.columns])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Setting(mixing=1), "mixing"),
        (lambda: Setting(n_trials=2), "n_trials"),
        (lambda: Setting(jitter_law="round"), "nearest is 'rounded'"),
        (lambda: p_values(Setting()), "list of Setting"),
        (lambda: p_values([Setting()], "shufle"), "nearest is 'shuffle'"),
        (lambda: exact_power(1, 20), "lagged"),
        (
            lambda: shuffle_p_values(*Setting(3).sources(1, 0), [[0, 1, 3]]),
            "permutation",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(cl.InputError, match=message):
        call()
