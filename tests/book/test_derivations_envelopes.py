"""The algebra of the chapter `envelope_correlations`."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import conn_lib as cl
from conn_book.papers.nolte import bursty_mixing
from conn_lib.simulate import gaussian_pair


def exact_sources(*excesses):
    """Equally likely values with exactly the moments of independent sources.

    Each power takes two values, and each phase five, which is uniform as far
    as moments up to the fourth can tell.
    """
    phases = np.exp(2j * np.pi * np.arange(5) / 5)
    values = []
    for excess in excesses:
        step = np.sqrt((1 + excess) / 5)
        powers = [1 - step] * 5 + [1 + 5 * step]
        values.append(np.outer(np.sqrt(powers), phases).ravel())
    return np.transpose(list(itertools.product(*values)))


def test_the_moments_of_the_noise():
    def over_phase(f):
        return integrate.quad(lambda t: f(np.sin(t)), 0, np.pi)[0] / np.pi

    def variance(mean_of):
        return mean_of(lambda v: np.log(v) ** 2) - mean_of(np.log) ** 2

    def m(mean_of, p):
        return mean_of(lambda v: v ** (2 * p)) / mean_of(lambda v: v**p) ** 2

    over_amplitude = stats.rayleigh(scale=0.5**0.5).expect
    found = [
        (m(mean_of, 2), m(mean_of, 1), variance(mean_of))
        for mean_of in (over_amplitude, over_phase)
    ]
    stated = [
        (2, 4 / np.pi, np.pi**2 / 24),
        (1.5, np.pi**2 / 8, np.pi**2 / 12),
    ]
    np.testing.assert_allclose(found, stated, rtol=1e-6)


@pytest.mark.parametrize("rho", [-0.6, 1])
def test_the_response_to_true_coupling(rho):
    spread, stated = 0.3, {}
    for way, local in [("pec", 0), ("opec_global", 0), ("opec_local", 1)]:
        for kind, p, m, more in [
            ("power", 2, 2, 1.5),
            ("amplitude", 1, 4 / np.pi, np.pi**2 / 8),
        ]:
            lam = np.exp(p**2 * spread**2)
            variances = (m * lam - 1) * (more**local * m * lam - 1)
            stated[f"{way}_{kind}"] = (lam**rho - 1) / np.sqrt(variances)
        own = spread**2 + np.pi**2 / 24
        variances = own * (own + local * np.pi**2 / 12)
        stated[f"{way}_log"] = rho * spread**2 / np.sqrt(variances)
    table = bursty_mixing(list(stated), spread, correlations=[rho], n_jobs=1)
    for name, values in table.groupby("measure").value:
        assert abs(values.mean() - stated[name]) < 5 * values.sem(), name


def test_both_orthogonalisations_are_least_squares_fits():
    x, y = gaussian_pair(0.5 + 0.3j, 20, 0)

    def fit(x, y):
        return optimize.minimize_scalar(lambda b: np.sum(abs(y - b * x) ** 2))

    cross = x * y.conj()
    assert fit(x, y).x == pytest.approx(cross.real.sum() / sum(abs(x) ** 2))
    left = [fit(*one).fun for one in zip(x, y, strict=True)]
    np.testing.assert_allclose(np.sqrt(left), abs(cross.imag) / abs(x))


def test_the_covariance_of_two_mixed_powers():
    excesses = np.array([-1, 0.5, 3])
    weights = np.random.default_rng(0).standard_normal((2, 3))
    a, b = weights / np.linalg.norm(weights, axis=1, keepdims=True)
    powers = abs(np.array([a, b]) @ exact_sources(*excesses)) ** 2
    stated = (a @ b) ** 2 + (a * b) ** 2 @ excesses
    assert np.cov(powers, bias=True)[0, 1] == pytest.approx(stated)


@given(alpha=st.floats(0, 3), gap=st.floats(0.1, 3), excess=st.floats(-0.9, 3))
def test_the_false_correlation_depends_on_the_source_angle_alone(
    alpha, gap, excess
):
    s1, s2 = exact_sources(excess, excess)
    x, y = (s1 * np.cos(t) + s2 * np.sin(t) for t in (alpha, alpha + gap))
    h = np.sin(2 * alpha) ** 2 / 2
    assert cl.measure("opec_global_power", x, y) == pytest.approx(
        excess * h / (1 + excess * (1 - h)), abs=1e-9
    )


def test_an_even_mixture_of_unequal_sources_has_their_mean_kurtosis():
    s1, s2 = exact_sources(0.5, 2.5)
    value = cl.measure("opec_global_power", s1 + s2, s2)
    assert value == pytest.approx(1.5 / (2 + 1.5))


def test_mne_connectivity_averages_both_orders_of_the_local_form():
    peer = pytest.importorskip("mne_connectivity")
    gain = np.geomspace(0.3, 3, 200)
    x, y = np.array(gaussian_pair(0, 200, 0)) * [gain, 1 / gain]
    both = [cl.measure("opec_local_amplitude", *z) for z in [(x, y), (y, x)]]
    assert min(both) < 0
    theirs = peer.envelope_correlation(np.array([[x, y]])).get_data("dense")
    assert theirs[0, 0, 1, 0] == pytest.approx(np.mean(np.abs(both)))
