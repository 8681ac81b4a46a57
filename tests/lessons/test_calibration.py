import numpy as np
import pandas as pd
import pytest
from scipy import stats

import conn_lib as cl
from conn_book.lessons.calibration import (
    correction_summary,
    network_errors,
    rejection_rates,
)
from conn_book.lessons.nulls import (
    at_frequency,
    bootstrap_coverage,
    resampled_coherency,
    two_sided_p,
)
from conn_book.papers.pascual_marqui import exact_power
from conn_book.released.calibration import as_epochs
from conn_lib.simulate import gaussian_pair
from conn_lib.spectra import fourier_coefficients


def test_released_epochs_give_their_coefficients_back():
    z = np.array(gaussian_pair(np.full(5, 0.5j), 4, rng=0))
    back = fourier_coefficients(as_epochs(z), sfreq=1, window="boxcar")
    np.testing.assert_allclose(back[:, 1:-1], z)


def test_rates_are_the_exact_size_and_power_of_the_beta_test():
    worlds = [{"mixing": 0.9}, {"mixing": 0.9, "lagged": 0.3}]
    worlds += [{"gain": 0.5}, {"memory": 0.7}]
    table = rejection_rates(worlds, [("lagcoh", "analytic")], n_jobs=1)
    counts = (table.percent * 20).round()
    low, high = stats.binom.interval(0.999, 2000, exact_power([0, 0.3], 20))
    assert (low <= counts[:2]).all() and (counts[:2] <= high).all()
    assert (counts[2:] > high[0]).all()
    with pytest.raises(cl.InputError, match="nearest is 'mixing'"):
        rejection_rates([{"mix": 0.5}], [("coh", "shuffle")])


def test_networks_have_twelve_true_links_among_280():
    table = network_errors(40, 0.9, 26, 39, n_jobs=1)
    assert table.network.nunique() == 26
    total = table.groupby(["method", "correction"])[["found", "false"]].sum()
    assert total.found["analytic", "bonferroni"] == 26 * 12
    assert total.found["conjugate", "max"] == 26 * 12
    assert total.found["conjugate", "bonferroni"] == 0
    false = int(total.false["analytic", "none"])
    assert stats.binomtest(false, 26 * 268, 0.05).pvalue > 0.001


def test_surrogates_get_series_with_the_simulated_coupling():
    worlds, tests = [{}, {"lagged": 0.9}], [("coh", "phase")]
    table = rejection_rates(worlds, tests, 20, 500, 19, n_jobs=1)
    assert (
        stats.binomtest(round(5 * table.percent[0]), 500, 0.05).pvalue > 1e-3
    )
    assert table.percent[1] == 100


def test_summary_of_two_networks_worked_by_hand():
    errors = pd.DataFrame({"found": [6, 0], "false": [2, 0]})
    summary = correction_summary(errors.assign(method="a", correction="b"))
    assert summary.loc["a", "b"].tolist() == [50, 12.5, 25]


def test_only_conjugation_keeps_the_mixing_and_finds_the_lag():
    rng = np.random.default_rng(0)
    sources = rng.standard_normal((60, 2, 50))
    sources[:, 1] += np.roll(sources[:, 0], 1, axis=-1)
    sensors = np.array([[1, 0.95], [0.95, 1]]) @ sources
    seen = cl.measure("cohy", *at_frequency(sensors, 50, 10))
    assert seen.imag > 0
    nulls = resampled_coherency(sensors, 50, 10, 99, rng)
    kept = nulls.pop("Conjugation")
    np.testing.assert_allclose(kept.real, seen.real)
    assert two_sided_p(seen.imag, kept.imag) == 0.01
    for c in nulls.values():
        assert abs(c.real.mean()) < 4 * stats.sem(c.real)
        assert two_sided_p(seen.imag, c.imag) > 0.2


def test_intervals_hold_a_signed_measure_and_miss_an_unsigned_zero():
    rng = np.random.default_rng(0)
    signed = bootstrap_coverage("imcoh", 0.3j, 200, 100, rng)
    assert signed.truth == pytest.approx(0.3)
    assert stats.binomtest(int(signed.holds.sum()), 100, 0.95).pvalue > 1e-3
    assert not bootstrap_coverage("wpli", 0, 20, 30, rng).holds.any()
