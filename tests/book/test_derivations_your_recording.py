"""The algebra of the chapter your_recording."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import helmert


@pytest.mark.parametrize(("k", "turn"), [(17, 0.04), (5, 0.2), (3, 0.013)])
def test_the_sum_of_phasors_over_a_band(k, turn):
    total = abs(np.exp(2j * np.pi * (13 + np.arange(k)) * turn).mean())
    formula = abs(np.sin(np.pi * k * turn) / (k * np.sin(np.pi * turn)))
    assert total == pytest.approx(formula, abs=1e-12)


@pytest.mark.parametrize("n", [4, 30, 400])
def test_the_coherence_of_independent_channels(n):
    exact = stats.beta(1, n - 1).expect(np.sqrt, ub=min(1, 40 / n))
    assert np.sqrt(np.pi / 4 / n) == pytest.approx(exact, rel=1 / (7 * n))


def test_the_corrected_p_value_keeps_its_level_with_dependent_pairs():
    rng = np.random.default_rng(0)
    runs, n_bands, m, level = 5000, 2, 39, 0.1
    shared = rng.standard_normal((runs, n_bands, m + 1, 1))
    t = abs(shared + rng.standard_normal((runs, n_bands, m + 1, 4)))
    count = (t[:, :, 1:].max(-1)[..., None] >= t[:, :, :1]).sum(axis=2)
    false = (n_bands * (1 + count) / (1 + m) <= level).any(axis=(1, 2)).sum()
    low, high = stats.binom.interval(0.999, runs, 1 - (1 - level / 2) ** 2)
    assert low <= false <= high


@pytest.mark.parametrize("n", [4, 12])
def test_residuals_widen_the_sum_beyond_random_signs_and_contrasts_do_not(n):
    rng = np.random.default_rng(0)
    z = rng.standard_normal((2, 20_000, n, 2)).view(complex)[..., 0]
    residuals, contrasts = z - z.mean(-1, keepdims=True), z @ helmert(n).T
    for (x, y), factor in [(residuals, n / (n - 1)), (contrasts, 1)]:
        d = (x * y.conj()).imag
        # With random signs, the variance of a sum is the sum of the squares.
        excess = d.sum(axis=1) ** 2 - factor * (d**2).sum(axis=1)
        assert abs(excess.mean()) < 4 * stats.sem(excess)
