import numpy as np
import pytest
from scipy import stats

import conn_lib as cl
from conn_book.papers.nolte import model_errors, random_mixing
from conn_book.papers.nolte.model_error import without_loudest
from conn_lib.spectra import fourier_coefficients


def test_jackknife_errors_are_calibrated():
    names = ["wpli_signed", "implv", "simcov", "opec_global_log"]
    table = random_mixing(names, 150, 10_000, n_jobs=1)
    for name, z in table.groupby("measure").z:
        assert stats.kstest(z, stats.t(49).cdf).pvalue > 0.001 / 4, name


def test_the_error_of_pli_is_binomial_also_in_several_chunks():
    n = 500_003
    table = random_mixing(["pli_signed"], 8, n, n_jobs=1)
    ratio = table.std_error / np.sqrt((1 - table.prediction**2) / n)
    # Each ratio scatters by 1 / sqrt(2 x 49).
    assert ratio.mean() == pytest.approx(1, abs=4 / np.sqrt(98 * 8))
    assert list(random_mixing(["plv"], 8, 100, n_jobs=1).c_real) == list(
        table.c_real
    )


def test_a_complex_measure_is_refused():
    with pytest.raises(cl.InputError, match="complex"):
        random_mixing(["cohy"], 1, 100)


def test_errors_against_a_loop_and_the_standard_error_of_pli():
    data = np.random.default_rng(0).standard_normal((400, 4, 16))
    data[:, 1:] += np.roll(data[:, :1], 1, axis=-1)
    z = fourier_coefficients(data, sfreq=16, fmin=4, fmax=4)
    (row,) = model_errors({"a": z}, ["pli_signed"], 400, n_jobs=1).itertuples()
    pairs = [(z[i, 0], z[j, 0]) for i in range(4) for j in range(4) if i != j]
    observed = np.array([cl.measure("pli_signed", *pair) for pair in pairs])
    model = np.array([cl.measure("lagcoh", *pair) for pair in pairs])
    size = np.linalg.norm(observed)
    assert row.model_error == pytest.approx(
        np.linalg.norm(observed - model) / size
    )
    # The mean norm of six such errors is 4% below their root mean square,
    # and 400 resamples estimate it to 1.5%.
    rms = np.sqrt(np.sum(1 - observed**2) / 400) / size
    assert row.statistical_error == pytest.approx(0.96 * rms, rel=0.06)


def test_details_against_whole_matrices_and_the_noise_of_lagged_coherence():
    data = np.random.default_rng(0).standard_normal((400, 4, 16))
    data[:, 1:] += np.roll(data[:, :1], 1, axis=-1)
    z = fourier_coefficients(data, sfreq=16, fmin=4, fmax=4)
    names = ["pli_signed", "lagcoh", "plv", "pec_power", "opec_global_power"]
    table = model_errors({"a": z}, names, 5, details=True, n_jobs=1)
    row = table.set_index("measure")
    assert row.linear_error["pli_signed"] == pytest.approx(
        row.statistical_error["lagcoh"]
    )
    x = z.values[:, 0]
    unit = x / np.linalg.norm(x, axis=1, keepdims=True)
    coh, pec = abs(unit @ unit.conj().T), np.corrcoef(abs(x) ** 2)
    assert (row.model_error * row.self_pair_factor)["pec_power"] == (
        pytest.approx(np.linalg.norm(pec - coh**2) / np.linalg.norm(pec))
    )
    assert row.self_pair_factor["opec_global_power"] == 1
    pairs = ~np.eye(4, dtype=bool)
    coh, pec = coh[pairs], pec[pairs]
    assert row.excess["pec_power"] == pytest.approx(np.mean(pec - coh**2))
    plv = abs((x / abs(x)) @ (x / abs(x)).conj().T)[pairs] / 400
    eq_18 = coh * (1 - (1 - np.pi / 4) * np.sqrt(1 - coh**2))
    assert row.papers_model_error["plv"] == pytest.approx(
        np.linalg.norm(plv - eq_18) / np.linalg.norm(plv)
    )


def test_the_loudest_segments_go_whatever_the_units_of_the_channels():
    data = np.random.default_rng(0).standard_normal((40, 2, 64))
    data[[3, 17], 0] *= 5
    data[:, 1] *= 1e6
    z = fourier_coefficients(data, sfreq=64)
    expected = np.delete(z.values, [3, 17], axis=-1)
    np.testing.assert_array_equal(without_loudest(z, 0.05), expected)
