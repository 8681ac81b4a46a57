import numpy as np
import pytest
from scipy import stats

import conn_lib as cl
from conn_book.lessons.calibration import (
    as_epochs,
    network_errors,
    rejection_rates,
)
from conn_book.papers.pascual_marqui import exact_power
from conn_lib.simulate import gaussian_pair
from conn_lib.spectra import fourier_coefficients


def test_epochs_give_their_coefficients_back():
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
