"""The algebra of the chapters `gaussian_relations` and `resting_eeg`."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, special, stats

import conn_lib as cl
from conn_lib.measures import plv_scaling
from conn_lib.simulate import gaussian_pair

LAGS = [0.1, 0.5, 0.9]


@pytest.mark.parametrize("lag", LAGS)
@pytest.mark.parametrize("t", [-0.7, 0.0, 1.3])
def test_density_of_a_difference_of_exponentials(lag, t):
    plus, minus = (1 + lag) / 2, (1 - lag) / 2
    density, _ = integrate.quad(
        lambda v: np.exp(-(t + v) / plus - v / minus) / (plus * minus),
        max(0, -t),
        np.inf,
        epsabs=0,
    )
    assert density == pytest.approx(np.exp(-t / plus if t > 0 else t / minus))


def test_both_expansions_of_the_tilted_gaussian():
    q, s, t, k = 0.6, 0.7, 2.5, np.arange(100)
    d = (1 + s) * (1 + t) - q * s * t
    both = (1 + s) * (1 + t)
    terms = (q * s * t / both) ** k
    assert terms.sum() / both == pytest.approx(1 / d)
    assert (k + 1) @ terms / both**2 == pytest.approx(1 / d**2)


@pytest.mark.parametrize("coh", LAGS)
def test_the_series_of_beta_functions_is_the_scaling_of_plv(coh):
    k = np.arange(300)
    terms = (k + 1) * special.beta(k + 0.5, 1.5) ** 2 * coh ** (2 * k)
    assert terms.sum() / np.pi == pytest.approx(plv_scaling(coh))


def partial_sum(k):
    return k * sp.gamma(k + sp.S.Half) ** 2 / sp.gamma(k + 1) ** 2


def test_the_papers_coefficients_are_the_partial_sums_of_ours():
    k, half = sp.Symbol("k", positive=True), sp.S.Half
    beta = sp.gamma(k + half) * sp.gamma(3 * half) / sp.gamma(k + 2)
    ours = (k + 1) * beta**2 / sp.pi
    stated = partial_sum(k) / (4 * k * (k + 1))
    assert sp.gammasimp(ours / stated) == 1
    step = partial_sum(k + 1) - partial_sum(k)
    assert sp.simplify(sp.expand_func(step / ours)) == 1
    for n in range(1, 8):
        printed = sp.factorial2(2 * n - 1) / (sp.factorial(n) * 2**n)
        assert partial_sum(n) == sp.pi * n * printed**2


@pytest.mark.parametrize("coh", LAGS)
def test_eulers_transformation_gives_the_papers_series(coh):
    euler = np.pi / 4 * (1 - coh**2) * special.hyp2f1(1.5, 1.5, 2, coh**2)
    assert euler == pytest.approx(plv_scaling(coh, "series"), rel=1e-12)
    assert euler == pytest.approx(plv_scaling(coh), rel=1e-12)


def test_the_scaling_rises_to_one_and_a_cut_series_does_not():
    k = np.arange(1, 2001)
    sums = np.cumsum(k * special.beta(k - 0.5, 1.5) ** 2) / np.pi
    assert ((k / (k + 0.5) <= sums) & (sums <= 1)).all()
    assert plv_scaling(1) == pytest.approx(1)
    lost = plv_scaling(0.999) - plv_scaling(0.999, "series", 500)
    assert lost == pytest.approx(0.999**1000, rel=1 / 1000)


@pytest.mark.parametrize("lag", LAGS)
def test_local_envelopes_from_their_conditional_law(lag):
    """Given r = |x|, w is normal: no latitude and no closed form is used."""
    sd = np.sqrt((1 - lag**2) / 2)
    r = np.linspace(0, 7, 20_001)
    centre = lag * r
    given_r = {
        1: stats.foldnorm.mean(centre / sd, scale=sd),
        2: centre**2 + sd**2,
        4: centre**4 + 6 * centre**2 * sd**2 + 3 * sd**4,
    }

    def mean(values):
        return integrate.simpson(2 * r * np.exp(-(r**2)) * values, x=r)

    def correlation(p):
        x, w = mean(r**p), mean(given_r[p])
        variances = mean(r ** (2 * p)) - x**2, mean(given_r[2 * p]) - w**2
        return (mean(r**p * given_r[p]) - x * w) / np.sqrt(np.prod(variances))

    m = (np.sqrt(1 - lag**2) + lag * np.arcsin(lag)) / np.sqrt(np.pi)
    assert mean(given_r[1]) == pytest.approx(m)
    stated = {
        "amplitude": (1 + lag**2 - np.sqrt(np.pi) * m)
        / np.sqrt((4 - np.pi) * ((1 + lag**2) / 2 - m**2)),
        "power": lag**2 * np.sqrt(2 / (1 + 2 * lag**2 - lag**4)),
    }
    for p, (kind, value) in enumerate(stated.items(), start=1):
        assert correlation(p) == pytest.approx(value)
        ours = cl.gaussian_prediction(f"opec_local_{kind}", 1j * lag)
        assert ours == pytest.approx(value)


def test_wpli_over_its_prediction_is_free_of_the_numerator():
    pair = np.array(gaussian_pair(0.5 - 0.2j, 30, 0)) ** 3
    x, y = pair / np.sqrt(np.mean(abs(pair) ** 2, axis=1, keepdims=True))
    c, lag = cl.measure("cohy", x, y), cl.measure("lagcoh", x, y)
    predicted = cl.gaussian_prediction("wpli_signed", c)
    size = np.sqrt(1 - c.real**2) * (1 + lag**2) / 2
    assert cl.measure("wpli_signed", x, y) / predicted == pytest.approx(
        size / abs((x * y.conj()).imag).mean()
    )
