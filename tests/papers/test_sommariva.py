import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from scipy.spatial.distance import correlation

import conn_lib as cl
from conn_book.papers.sommariva import (
    Reconstruction,
    draw_sources,
    reconstructed_study,
    summary,
    surrogate_thresholds,
    true_source_study,
    true_values,
)
from conn_book.papers.sommariva.estimates import ANALYSES, MAX_ORDER, estimate
from conn_book.papers.sommariva.scores import correlation_distance
from conn_book.papers.sommariva.shared_surrogates import shared_surrogates
from conn_book.papers.sommariva.thresholds import threshold_rank
from conn_lib.inference import phase_surrogates

OFF_DIAGONAL = ~np.eye(4, dtype=bool)


@pytest.fixture(scope="module")
def reconstruction():
    return Reconstruction()


def test_only_the_first_source_drives_and_only_the_next_two():
    model, series = draw_sources(0, 0)
    assert series.shape == (4, 10_000) and model.order == 5
    truth = true_values(model, np.arange(1.0, 125))
    for name in ("gpdc", "fgc"):
        linked = (truth[name].max(axis=-1) > 1e-12) & OFF_DIAGONAL
        assert np.argwhere(linked).tolist() == [[0, 1], [0, 2]]
    assert abs(truth["imcoh"][1, 2]).max() > 1e-3
    np.testing.assert_allclose(truth["coh"][:3, 3], 0, atol=1e-12)


@pytest.mark.parametrize("name", ANALYSES)
@pytest.mark.parametrize("order", [None, 3])
def test_batched_estimates_are_those_of_the_library(name, order):
    analysis = ANALYSES[name]
    batch = np.array([draw_sources(1, k)[1][:, :1730] for k in range(4)])
    batch = batch * np.array([[1e-6], [1], [30], [1]]) + 0.01
    values, orders = estimate(batch, analysis, order)
    for k, x in enumerate(batch[:, analysis.channels]):
        expected = {}
        if analysis.segment:
            seconds = analysis.segment / 250
            result = cl.connectivity(x, "imcoh", sfreq=250, segment=seconds)
            expected |= result.sel(freq=analysis.freqs, method="nearest")
        if analysis.order:
            model = cl.fit_var(
                x, sfreq=250, order=order or "bic", max_order=MAX_ORDER
            )
            assert orders[k] == model.order
            expected |= cl.directed_connectivity(
                model, ["gpdc", "fgc"], analysis.freqs
            )
        assert set(values) == set(expected)
        pairs = ~np.eye(len(x), dtype=bool)
        for key, value in expected.items():
            np.testing.assert_allclose(
                values[key][k][pairs], value.values[pairs], atol=1e-9
            )
    if analysis.order and not order:
        assert len(set(orders)) > 1


@given(n=st.integers(1, 400), percent=st.integers(0, 50))
def test_the_threshold_is_the_lowest_value_that_eq_11_allows(n, percent):
    null = np.arange(n)
    allowed = [t for t in null if 100 * (null > t).sum() <= percent * n]
    assert null[-threshold_rank(n, percent / 100)] == min(allowed)


def test_thresholds_come_from_the_moduli_of_the_surrogates():
    x = draw_sources(0, 0)[1][:, :500]
    tested = surrogate_thresholds(x, n_surrogates=10, alpha=0.1, rng=3)
    null = [
        abs(cl.connectivity(s, "imcoh", sfreq=250, fmin=1, fmax=124).imcoh)
        for s in phase_surrogates(x, 10, 3)
    ]
    np.testing.assert_allclose(
        tested["paper"].thresholds["imcoh"][OFF_DIAGONAL],
        np.sort(null, axis=0)[-2][OFF_DIAGONAL],
    )


def test_shared_phase_surrogates_keep_each_periodogram():
    x = draw_sources(0, 0)[1][:, :500]
    spectra = np.fft.rfft(shared_surrogates(x, "phase", 200, 0, 0))[..., 1:]
    modulus = abs(np.fft.rfft(x))[:, 1:]
    np.testing.assert_allclose(abs(spectra[7]), modulus, atol=1e-4)
    # Each cross-spectrum averages 200 random phasors: 0.005 in mean square.
    turned = spectra / modulus
    locking = abs((turned[:, 0] * turned[:, 1].conj()).mean(axis=0))
    assert np.mean(locking**2) == pytest.approx(1 / 200, rel=0.25)


def test_shared_autoregressions_follow_the_fitted_model_from_the_start():
    coefs = [np.diag([0.9, -0.5, 0.5, 0.3]), np.diag([-0.5, 0, 0.3, 0])]
    model = cl.VarModel(coefs, np.diag([1, 4, 9, 1e-8]), sfreq=250)
    x = model.simulate(2000, rng=0)
    surrogates = shared_surrogates(x, "autoregressive", 200, 0, 0)
    for k in range(4):
        fitted = cl.fit_var(x[[k]], sfreq=250, max_order=MAX_ORDER)
        again = cl.fit_var(surrogates[:, [k]], sfreq=250, order=fitted.order)
        # 400,000 samples: errors of 0.0016, and 0.2% in a variance.
        np.testing.assert_allclose(again.coefs, fitted.coefs, atol=0.007)
        np.testing.assert_allclose(
            again.noise_cov, fitted.noise_cov, rtol=0.01
        )
    # 800 first samples: an error of 5%. From rest they would give 0.65.
    first = surrogates[..., 0].var(axis=0) / surrogates.var(axis=(0, 2))
    assert first.mean() == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("surrogate", ["phase", "autoregressive"])
def test_shared_draws_make_a_length_independent_of_the_others(surrogate):
    options = {"n_surrogates": 5, "n_jobs": 1, "shared_draws": True}
    alone, both = (
        true_source_study(1, lengths, surrogate, **options).links
        for lengths in ([1000], [500, 1000])
    )
    pd.testing.assert_frame_equal(
        alone, both[both.n_times == 1000].reset_index(drop=True)
    )


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("surrogate", ["phase", "autoregressive"])
def test_false_alarms_of_imcoh_match_the_chance_rate(surrogate, shared):
    links = true_source_study(
        10,
        [1000],
        surrogate,
        n_surrogates=20,
        alpha=0.05,
        n_jobs=1,
        shared_draws=shared,
    ).links
    rates = summary.by_dataset(links, "independent")["imcoh", 1000]
    # 3720 tests, of which about every second is independent.
    error = math.sqrt(2 / 21 * 19 / 21 / 1860)
    assert rates.mean() == pytest.approx(2 / 21, abs=4 * error)


def test_the_two_tables_count_the_same_detections():
    links, strengths = true_source_study(
        2, [2000, 500], analyses=list(ANALYSES), n_surrogates=5, n_jobs=1
    )
    pair = links[links.analysis == "pair"]
    alone = true_source_study(
        2, [2000, 500], analyses=["pair"], n_surrogates=5, n_jobs=1
    )
    np.testing.assert_allclose(pair.threshold, alone.links.threshold)
    assert set(pair.role) == {"common input"} and set(pair.source) == {2, 3}
    keys = ["dataset", "n_times", "analysis", "measure"]
    shares = links[links.role == "coupled"].groupby(keys).passed.mean()
    for _, rows in strengths.groupby(strengths.by == "coh"):
        sums = rows.groupby(keys)[["n_true", "n_passed"]].sum()
        assert set(sums.n_true) == {2 * 124, 2 * 12}
        np.testing.assert_allclose(sums.n_passed / sums.n_true, shares)


def test_a_study_of_the_pair_alone_has_no_histograms():
    links, strengths = true_source_study(
        1, [500], analyses=["pair"], n_surrogates=2, n_jobs=1
    )
    assert len(links) == 6 and strengths.empty


@given(seed=st.integers(0, 1000), gain=st.floats(0.01, 100))
def test_correlation_distance_ignores_height_and_scale(seed, gain):
    a, b = np.random.default_rng(seed).standard_normal((2, 30))
    distance = correlation_distance(a, gain * b + 3)
    assert distance == pytest.approx(correlation(a, b))
    assert np.isnan(correlation_distance(np.zeros(30), b))


def test_the_terms_of_the_eeg_have_the_norms_of_eq_22(reconstruction):
    x = draw_sources(0, 0)[1][:, :1000]
    low, high = (reconstruction.scalp(x, g, 0, 0) for g in (0.25, 0.5))
    norms = np.linalg.norm(low, axis=(1, 2))
    np.testing.assert_allclose(norms, [21 / 32, 7 / 32, 1 / 8])
    assert [np.linalg.matrix_rank(term) for term in low] == [4, 10, 64]
    np.testing.assert_allclose(high[1], 2 * low[1])


def test_filters_equal_summing_voxels_and_taking_the_first_component(
    reconstruction,
):
    x = draw_sources(0, 0)[1][:, :1000]
    eeg = reconstruction.scalp(x, 0, 0, 0).sum(axis=0)
    series = reconstruction.filters(eeg) @ eeg
    for k, centre in enumerate(reconstruction.positions):
        distance = np.linalg.norm(reconstruction.head.voxels - centre, axis=1)
        total = (reconstruction.operator[distance < 0.0201] @ eeg).sum(axis=0)
        centred = total - total.mean(axis=1, keepdims=True)
        first = np.linalg.svd(centred, full_matrices=False)[0][:, 0] @ total
        np.testing.assert_allclose(abs(series[k]), abs(first), rtol=1e-6)
        assert np.corrcoef(series[k], x[k])[0, 1] > 0.9


def test_each_open_choice_of_the_head_changes_what_it_names(reconstruction):
    other = Reconstruction(
        0.05, deeper=0.015, tangential=True, n_electrodes=32, noise_coef_sd=0.2
    )
    usual, deep = (
        np.linalg.norm(r.positions, axis=1) for r in (reconstruction, other)
    )
    # Dipoles sit on a grid of 1 cm.
    np.testing.assert_allclose(usual - deep, 0.015, atol=0.0087)
    radial = (other.positions * other.orientations).sum(axis=1)
    np.testing.assert_allclose(radial, 0, atol=1e-12)
    assert len(other.gains) == 32 and "Cz" in other.head.ch_names
    x = draw_sources(0, 0)[1][:, :2000]
    flatness = []
    for setup in reconstruction, other:
        power = signal.welch(setup.scalp(x, 0.5, 0, 0)[1], nperseg=64)[1]
        flatness.append(np.mean(stats.gmean(power, axis=1) / power.mean(1)))
    assert flatness[1] < flatness[0]
    with pytest.raises(cl.InputError, match="32 or 64"):
        Reconstruction(n_electrodes=19)


def test_both_studies_share_their_data_sets_and_noise_weakens_links(
    reconstruction,
):
    options = {"n_datasets": 2, "lengths": [4000], "n_surrogates": 2}
    true = true_source_study(**options, n_jobs=1).links
    links = reconstructed_study(
        reconstruction, levels=[0, 0.9], **options, n_jobs=1
    ).links
    clean, noisy = (rows for _, rows in links.groupby("level"))
    np.testing.assert_array_equal(noisy.truth, true.truth)
    assert noisy.slope.mean() < 0.5 < clean.slope.mean()


def test_values_near_a_strength_are_pooled_from_the_two_bins_beside_it():
    counts = pd.DataFrame(
        {"strength": [0.1, 0.15, 0.2, 0.25], "n_passed": [0, 2, 4, 10]}
    ).assign(measure="gpdc", n_times=500, n_true=10)
    assert summary.found_near(counts, "gpdc", 0.2).to_dict() == {500: 0.3}


def test_length_needed_interpolates_in_the_logarithm():
    curve = pd.Series([0.2, 0.6, 1.0], index=[500, 1000, 4000])
    assert summary.length_needed(curve, 0.8) == pytest.approx(2000)
    assert summary.length_needed(curve, 0.1) == 0
    assert summary.length_needed(curve, 1.1) == math.inf


def test_the_head_refuses_signals_of_the_wrong_shape(reconstruction):
    x = draw_sources(0, 0)[1]
    with pytest.raises(cl.InputError, match=r"series .* \(4, time\)"):
        reconstruction.scalp(x.T, 0.25, 0, 0)
    with pytest.raises(cl.InputError, match=r"eeg .* \(64, time\)"):
        reconstruction.filters(x)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lengths": [100]}, "lengths"),
        ({"lengths": 100}, "lengths"),
        ({"lengths": []}, "lengths is empty"),
        ({"surrogate": "phases"}, "nearest is 'phase'"),
        ({"analyses": ["pairs"]}, "nearest is 'pair'"),
        ({"alpha": 5}, "alpha"),
        ({"n_datasets": 0}, "n_datasets"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(cl.InputError, match=message):
        true_source_study(**options)


def test_unfit_series_are_refused():
    x = draw_sources(0, 0)[1][:, :600]
    delayed = np.vstack([x[:3], np.roll(x[0], 1)])
    for bad, message in [
        (x.T, "4 channels"),
        (x[[0, 1, 2, 2]], "rank 4"),
        (x * np.nan, "finite"),
        (delayed, "without error"),
    ]:
        with pytest.raises(cl.InputError, match=message):
            surrogate_thresholds(bad, n_surrogates=2)
