"""The Gaussian predictions for several tapers."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mne_connectivity import spectral_connectivity_epochs
from scipy.special import betainc

import conn_lib as cl
from conn_lib.measures import MEASURES
from conn_lib.measures.moments import Moments, pair_sums
from conn_lib.simulate import gaussian_pair

ROWS = [r for r in MEASURES.values() if r.over_tapers and not r.bins_above]


@given(st.floats(-0.99, 0.99), st.integers(1, 40))
def test_lag_indices_are_incomplete_beta_functions(lag, k):
    m = (1 + lag) / 2
    pli = 2 * betainc(k, k, m) - 1
    above = m * betainc(k, k + 1, m) - (1 - m) * betainc(k + 1, k, m)
    for name, value in ("pli", pli), ("wpli", lag / (2 * above - lag)):
        found = cl.gaussian_prediction(f"{name}_signed", 1j * lag, k)
        assert found == pytest.approx(value, abs=1e-11)


@given(st.floats(0, 1), st.sampled_from([2, 3, 7, 30, 300]))
def test_the_integrals_equal_their_series(coh, k):
    q, mean = mpmath.mpf(coh) ** 2, mpmath.rf(k, 0.5)
    series = {
        "plv": coh
        * np.sqrt(np.pi)
        / 2
        * mean
        * mpmath.hyp2f1(0.5, 1.5 - k, 2, q),
        "pec_amplitude": (mpmath.hyp2f1(-0.5, -0.5, k, q) - 1)
        / (k / mean**2 - 1),
        "pec_log": mpmath.quad(
            lambda t: -mpmath.log(1 - q * t) * (1 - t) ** (k - 1) / t,
            [0, 0.02, 0.9, 1 - 1e-12],
        )
        / mpmath.psi(1, k),
    }
    for name, value in series.items():
        found = cl.gaussian_prediction(name, coh, k)
        assert found == pytest.approx(float(value), abs=1e-7)


@pytest.mark.parametrize(("c", "k"), [(0.3 + 0.2j, 7), (-0.6 - 0.5j, 2)])
def test_every_prediction_holds_for_simulated_tapers(c, k):
    n_sets, n = 24, 3000
    x, y = gaussian_pair(np.full((n_sets, k), c), n, rng=0)
    for row in ROWS:
        sums = pair_sums(x, y, row.needs, tapered=True)
        values = row.estimate(Moments(n, sums))
        values = values / np.sqrt(n) if row.name == "simcov" else values
        # Five standard errors, and the bias of order 1 / n.
        limit = 5 * values.std(ddof=1) / np.sqrt(n_sets) + 1 / n
        error = values.mean() - cl.gaussian_prediction(row.name, c, k)
        assert abs(error) < limit, row.name


def test_predictions_hold_for_the_output_of_mne_connectivity():
    n, n_times, c = 400, 512, 0.2 + 0.28j
    z = np.array(gaussian_pair(np.full(n, c), n_times // 2 + 1, rng=1))
    names = ["pli", "wpli", "plv"]
    results = spectral_connectivity_epochs(
        np.fft.irfft(z).swapaxes(0, 1),
        method=names,
        indices=([0], [1]),
        sfreq=n_times,
        fmin=10,
        fmax=246,
        verbose="error",
    )
    for name, result in zip(names, results, strict=True):
        # Seven tapers span eight bins, so every tenth bin is independent.
        values = result.get_data()[0, ::10]
        limit = 4 * values.std(ddof=1) / np.sqrt(len(values))
        assert abs(values.mean() - cl.gaussian_prediction(name, c, 7)) < limit
        assert values.mean() - cl.gaussian_prediction(name, c) > 10 * limit


def test_local_orthogonalisation_has_no_prediction_over_tapers():
    with pytest.raises(cl.InputError, match="opec_global_power"):
        cl.gaussian_prediction("opec_local_power", 0.5j, n_tapers=3)
