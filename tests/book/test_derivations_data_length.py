"""The algebra of the chapters on data length and source reconstruction."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import conn_lib as cl
from conn_book.papers.sommariva import draw_sources, predictions, true_values
from conn_book.papers.sommariva.estimates import ANALYSES, estimate
from conn_lib.simulate import eloreta

FREQS = np.arange(1.0, 125)


def test_half_overlapping_hann_windows_correlate_by_a_sixth():
    t = sp.symbols("t")
    hann = (1 - sp.cos(2 * sp.pi * t)) / 2
    later = (1 + sp.cos(2 * sp.pi * t)) / 2
    shared = sp.integrate(sp.expand(hann * later), (t, 0, sp.S.Half))
    assert shared / sp.integrate(hann**2, (t, 0, 1)) == sp.Rational(1, 6)


def test_null_distributions_of_white_signals():
    white = np.random.default_rng(0).standard_normal((100, 4, 5000))
    values, _ = estimate(white, ANALYSES["paper"], order=5)
    pairs = ~np.eye(4, dtype=bool)
    imcoh, gpdc, fgc = (v[:, pairs] for v in values.values())
    # 600 pairs of 60 free values: 0.7%, and as much for the finite N.
    assert imcoh.var() == pytest.approx(19 / 36 / 39, rel=0.04)
    # 1200 links of 5 free values: 1.8%.
    assert np.mean(gpdc**2) == pytest.approx(5 / 5000, rel=0.07)
    # At 50 Hz five lags make a full turn, so the sum is circular.
    scaled = 1000 * gpdc[..., 49].ravel() ** 2
    assert stats.kstest(scaled, "expon").pvalue > 0.001
    assert np.median(fgc / gpdc**2) == pytest.approx(1, abs=0.03)


def test_detection_rates_of_a_weak_link():
    b, n_times, size = 0.06, 5000, 0.02
    x = np.random.default_rng(0).standard_normal((300, 4, n_times))
    x[:, 1] += b * np.roll(x[:, 0], 1, axis=-1)
    values, _ = estimate(x, ANALYSES["paper"], order=5)
    # Five lags make a full turn at 50 Hz, and two at 100 Hz.
    scaled = 2 * n_times * values["gpdc"][:, 0, 1, [49, 99]] ** 2 / 5
    limit = 2 * np.log(1 / size)
    # 600 draws: a standard error of 0.02.
    assert np.mean(scaled > limit) == pytest.approx(
        predictions.gpdc_detection(n_times, b, size), abs=0.06
    )
    true = b * np.sin(2 * np.pi * FREQS / 250)
    expected = predictions.imcoh_detection(n_times, true, size).mean()
    limits = predictions.predicted_thresholds(n_times, 5, size)
    # A standard error of 0.0013, and tails a little short of Gaussian.
    assert np.mean(
        abs(values["imcoh"][:, 0, 1]) > limits["imcoh"]
    ) == pytest.approx(expected, abs=0.006)
    for name in "gpdc", "fgc":
        # 3600 draws without a link: a standard error of 0.0023.
        absent = values[name][:, [0, 1, 2, 3, 3, 3], [3, 3, 3, 0, 1, 2]]
        passed = absent[..., [49, 99]] > limits[name]
        assert passed.mean() == pytest.approx(size, abs=0.008)


def test_the_seconds_needed_follow_from_the_gaussian_formula():
    table = predictions.seconds_needed(0.02).set_index("Analysis")
    z = stats.norm.isf(0.01) + stats.norm.ppf(0.8)
    n_segments = 19 / 36 * (z / 0.2) ** 2
    seconds = table["True value 0.2"]
    assert seconds.iloc[0] == pytest.approx((n_segments + 1) / 2, rel=1e-4)
    assert seconds.iloc[0] / seconds.iloc[1] == pytest.approx(10)
    assert seconds.iloc[3] / seconds.iloc[2] == pytest.approx(4)
    np.testing.assert_allclose(table["True value 0.1"] / seconds, 4, rtol=0.01)


@pytest.mark.parametrize("n_times", [500, 2000, 10_000])
def test_least_squares_is_close_to_the_yule_walker_solution(n_times):
    x = draw_sources(0, 0)[1][:, :n_times]
    x = x - x.mean(axis=1, keepdims=True)
    values, (order,) = estimate(x[None], ANALYSES["paper"])
    # These are the equations that the Levinson recursion solves.
    padded = np.pad(x, [(0, 0), (0, order)])
    past = np.vstack([np.roll(padded, k + 1, axis=1) for k in range(order)])
    weights = np.linalg.solve(past @ past.T, past @ padded.T).T
    model = cl.VarModel(
        np.split(weights, order, axis=1), np.cov(padded - weights @ past), 250
    )
    gap = abs(true_values(model, FREQS)["gpdc"] - values["gpdc"][0])
    assert np.nanmean(gap) < 0.1 * np.sqrt(order / n_times)


def test_coherency_through_a_common_input_is_a_product():
    c = draw_sources(0, 0)[0].coherency(FREQS)
    np.testing.assert_allclose(c[1, 2], c[1, 0] * c[0, 2])


def test_eq_9_needs_the_spectrum_of_the_target():
    model = draw_sources(0, 0)[0]
    h = model.transfer_function(FREQS)
    s = h @ h.conj().mT
    fgc = np.log(s[:, 1, 1].real / (s[:, 1, 1].real - abs(h[:, 1, 0]) ** 2))
    np.testing.assert_allclose(true_values(model, FREQS)["fgc"][0, 1], fgc)
    # As printed, an unconnected pair has 0 above and below the line.
    np.testing.assert_allclose([s[:, 0, 3], h[:, 3, 0]], 0, atol=1e-12)


def test_a_leak_becomes_a_lagged_coefficient():
    m, a1, a2 = sp.symbols("m a1 a2")
    mixing = sp.Matrix([[1, 0], [m, 1]])
    mixed = mixing * sp.diag(a1, a2) * mixing.inv()
    assert (mixed - sp.Matrix([[a1, 0], [m * (a1 - a2), a2]])).expand() == (
        sp.zeros(2)
    )


def test_independent_noise_scales_the_measures_by_rho():
    rng, rho = np.random.default_rng(0), 0.6
    model = cl.VarModel([[[0, 0], [0.2, 0]]], np.eye(2), sfreq=250)
    x = model.simulate(1_000_000, rng=rng)
    x += np.sqrt(1 / rho - 1) * rng.standard_normal(x.shape)
    noisy = true_values(cl.fit_var(x, sfreq=250, order=1), FREQS)
    clean = true_values(model, FREQS)
    for name, power in [("imcoh", 1), ("gpdc", 1), ("fgc", 2)]:
        ratio = noisy[name][0, 1, 61] / clean[name][0, 1, 61]
        # The coefficient has an error of 0.001 in 0.12.
        assert ratio ** (1 / power) == pytest.approx(rho, rel=0.04)


def test_eloreta_minimises_eq_16_with_the_weights_of_eq_19():
    gain = np.random.default_rng(0).standard_normal((6, 10, 3))
    g, blocks = gain.reshape(6, 30), gain.transpose(1, 0, 2)
    w = np.eye(30)
    for _ in range(80):
        gram = g @ np.linalg.solve(w, g.T)
        penalty = 0.1 * np.trace(gram) / 6
        c = np.linalg.inv(gram + penalty * np.eye(6))
        for v, block in enumerate(blocks):
            u, s, _ = np.linalg.svd(block.T @ c @ block)
            w[3 * v : 3 * v + 3, 3 * v : 3 * v + 3] = u * np.sqrt(s) @ u.T
    direct = np.linalg.solve(g.T @ g + penalty * w, g.T)
    found = eloreta(gain, 0.1).reshape(30, 6)
    np.testing.assert_allclose(found, direct, atol=1e-8)
