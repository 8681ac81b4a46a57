"""The derivations and statistics of the chapters on tapers and wavelets."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special

import conn_lib as cl
from conn_book.lessons import multitaper, time_frequency
from conn_lib.spectra import fourier_coefficients


def test_slepians_are_the_eigenvectors_of_the_concentration_matrix():
    n, band = 60, 6 / 60
    c = band * np.sinc(band * np.subtract.outer(range(n), range(n)))
    vectors = np.linalg.eigh(c)[1][:, :-6:-1]
    overlaps = abs(multitaper.slepians(n, 3) @ vectors)
    np.testing.assert_allclose(overlaps, np.eye(5), atol=1e-7)


@pytest.mark.parametrize("k", [1, 2, 7])
def test_the_theorem_as_printed_is_what_the_library_computes(k):
    c = 0.45
    pli = 2 * special.betainc(k, k, (1 + c) / 2) - 1
    r = (1 - c**2) ** k / (k * special.beta(0.5, k))
    g = c / np.sqrt(1 - c**2)
    area, _ = integrate.quad(
        lambda t: g * np.cos(t) ** 2 / (1 + (g * np.sin(t)) ** 2) ** (k + 0.5),
        0,
        np.pi / 2,
    )
    plv = 2 / np.sqrt(np.pi) * special.poch(k, 0.5) * area
    for name, value in ("pli", pli), ("wpli", c / (c * pli + r)), ("plv", plv):
        assert cl.gaussian_prediction(name, 1j * c, k) == pytest.approx(value)


def test_the_check_of_the_relations_tells_the_right_formula_from_the_wrong():
    rng = np.random.default_rng(0)
    rows = [
        multitaper.relation_check(rng, 3, 200, ["plv"])[0] for _ in range(12)
    ]
    _, wrong, right, noise = multitaper.misfit_table(pd.DataFrame(rows)).iloc[
        0
    ]
    assert {row["tapers_used"] for row in rows} == {3}
    assert right < 2 * noise < wrong


def test_the_number_of_tapers_is_recovered_from_their_curve():
    lagged = np.linspace(-0.4, 0.4, 9)
    pli = 2 * special.betainc(4, 4, (1 + lagged) / 2) - 1
    assert multitaper.effective_tapers(lagged, pli, 14) == 4


def test_a_wavelet_has_the_widths_that_the_chapter_derives():
    t, wavelet = np.arange(2000) / 1000, cl.Morlet([20], 5)
    waves = np.cos(2 * np.pi * np.outer([20, 24], t))
    data = np.tile([*waves, t == 1], (2, 1, 1))
    z = abs(fourier_coefficients(data, sfreq=1000, transform=wavelet))[
        :, 0, :, 0
    ]
    # One width away, in frequency and then in time, the gain is exp(-1/2).
    assert z[1, 1000] / z[0, 1000] == pytest.approx(np.exp(-0.5), 1e-3)
    away = np.interp(1 + 5 / (2 * np.pi * 20), t, z[2])
    assert away / z[2, 1000] == pytest.approx(np.exp(-0.5), 1e-3)


def test_locking_across_trials_and_across_time_are_different_things():
    table = time_frequency.locking_table(np.random.default_rng(0), 60)
    locked = table[["Across trials", "Across time"]].to_numpy() > 0.5
    assert locked.tolist() == [[True, True], [False, True], [True, False]]
