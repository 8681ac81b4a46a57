from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import conn_lib as cl
from conn_book.papers import sanchez_bornot as study
from conn_book.papers.sanchez_bornot import meg, networks, scoring, thresholds
from conn_book.papers.sanchez_bornot.maps import sensor_maps
from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_book.released.sanchez_bornot import delay_study
from conn_lib.inference import roc_area
from conn_lib.simulate import delayed_ar2_network, meg_head
from conn_lib.spectra import fourier_coefficients


@pytest.fixture(scope="module")
def head():
    return meg_head()


@pytest.mark.parametrize("freq", [1, 11, 20, 124])
def test_the_fast_maps_are_those_of_connectivity(freq):
    data = 1e-13 * np.random.default_rng(0).standard_normal((12, 5, 250))
    data[:, 1] += np.roll(data[:, 0], 3, axis=-1)
    result = cl.connectivity(data, RIVALS, sfreq=250).sel(freq=freq)
    for name, values in sensor_maps(data, freq).items():
        expected = abs(result[name].values[np.triu_indices(5, 1)])
        assert_allclose(values, expected, atol=1e-5)


def test_thresholds_are_maxima_over_shuffled_recordings():
    rng = np.random.default_rng(0)
    data = rng.standard_normal((9, 2, 40))
    orders = np.array([rng.permutation(9) for _ in range(4)])
    names = [*RIVALS, "coh", "plv"]
    shuffled = [
        cl.connectivity(
            np.stack([data[:, 0], data[order, 1]], 1), names, sfreq=40
        )
        for order in orders
    ]
    z = fourier_coefficients(data, sfreq=40).values
    for name in names:
        expected = np.max([abs(one[name][0, 1]) for one in shuffled], axis=0)
        if name == "eic":
            found = thresholds.eic_thresholds(z, orders)
            assert_allclose(found, expected, atol=1e-5)
        else:
            found = thresholds.bin_thresholds(z, [name], 7, orders)[name]
            assert found == pytest.approx(expected[7])


def test_eic_sees_the_delay_that_imcoh_misses():
    table = delay_study(40, 50, n_jobs=1)
    row = (
        table.set_index(["delay", "freq", "measure"]).sort_index().loc[11, 20]
    )
    assert abs(row.value["imcoh"]) < row.threshold["imcoh"]
    assert row.value["eic"] > row.threshold["eic"]
    exact = delayed_ar2_network(2, [(0, 1, 0.5, 0.044)]).coherency(20)
    assert row.value["source_coh"] == pytest.approx(
        abs(exact[0, 1, 0]), abs=0.1
    )


def test_alarms_are_rare_without_coupling_and_certain_with_it():
    table = study.alarm_study(1, 20, n_jobs=1).query("method == 'conjugate'")
    rates = table.groupby(["coupled", "measure"]).rate.mean()
    # Ten data sets, with some 40 independent frequencies in each.
    assert rates[False, "imcoh"] == pytest.approx(0.05, abs=0.04)
    assert (
        table.query("coupled and measure == 'eic' and freq == 16").rate.item()
        == 1
    )


@pytest.mark.parametrize("n_sources", [3, 5])
def test_placements_fit_the_papers_description(head, n_sources):
    rng = np.random.default_rng(0)
    for vertices in (
        networks.fixed_vertices(head, n_sources),
        networks.random_vertices(head, n_sources, rng),
    ):
        on_right = [vertex >= 10242 for vertex in vertices]
        assert on_right == [False, False, False, False, True][:n_sources]
        groups = networks.nearest_sensors(head, vertices, 6)
        n_true = networks.true_pairs(groups, 102).sum()
        assert n_true == 36 * n_sources * (n_sources - 1) / 2


def test_true_pairs_by_hand():
    groups = np.array([[0, 1], [1, 2], [4, 4]])
    pairs = np.transpose(np.triu_indices(5, 1))
    direct = networks.true_pairs(groups, 5, [(1, 0, 0.1, 0.004)])
    assert pairs[direct].tolist() == [[0, 1], [0, 2], [1, 2]]
    others = networks.true_pairs(groups, 5) & ~direct
    assert pairs[others].tolist() == [[0, 4], [1, 4], [2, 4]]


def test_sensor_signals_have_the_covariance_of_equations_25_and_26(head):
    sources = meg.source_signals("var", 3, 40, rng=0)
    gain = head.gain[:, networks.fixed_vertices(head, 3)]
    data = meg.sensor_signals(
        sources, gain, meg.background_mixing(head), 0.3, 1
    )

    def share(x):
        products = x @ x.mT
        return (
            products / np.trace(products, axis1=-2, axis2=-1)[..., None, None]
        )

    brain = 0.09 * share(gain @ sources).mean(axis=0) + 0.49 * share(head.gain)
    expected = 0.81 * brain / 0.58 + 0.01 * np.eye(102) / 102
    error = 5 * np.sqrt(2 / (40 * 250)) * expected.diagonal().max()
    assert_allclose((data @ data.mT).mean(axis=0), expected, atol=error)


def test_the_simulated_coherency_is_that_of_the_summed_densities(head):
    links = networks.network_links("var", 3)
    s = delayed_ar2_network(3, links).spectrum(np.arange(126))
    gain = head.gain[:, networks.fixed_vertices(head, 3)]
    power = np.trace(gain @ np.trapezoid(s.real) @ gain.T)
    spread, white = head.gain @ head.gain.T, 2 / 250
    brain = gain @ s[..., 20] @ gain.T / power
    brain += white * spread / np.trace(spread)
    total = 0.81 * brain / 2 + 0.01 * white * np.eye(102) / 102
    size = np.sqrt(total.diagonal().real)
    sources = meg.source_signals("var", 3, 400, rng=0)
    background = meg.background_mixing(head)
    data = meg.sensor_signals(sources, gain, background, 0.5, 1)
    z = np.fft.rfft(data * np.hanning(250))[..., 20]
    z /= np.linalg.norm(z, axis=0)
    # No coherency of 400 trials has a standard error above 0.05.
    assert_allclose(z.T @ z.conj(), total / np.outer(size, size), atol=0.2)


def test_fields_that_stay_under_their_sensors_are_recovered(head):
    vertices = networks.fixed_vertices(head, 3)
    groups = networks.nearest_sensors(head, vertices, 8)
    gain = np.zeros((102, 3))
    for i, group in enumerate(groups):
        gain[group, i] = head.gain[group, vertices[i]]
    sources = meg.source_signals("var", 3, 100, rng=0)
    background = meg.background_mixing(head)
    data = meg.sensor_signals(sources, gain, background, 0.9, 1)
    truth = networks.true_pairs(groups, 102)
    for scores in sensor_maps(data, 20).values():
        assert roc_area(scores, truth) > 0.9


@pytest.mark.parametrize(
    ("placements", "message"),
    [
        ([], "number of placements"),
        ({3: [0, 1, 2]}, "must be a dict"),
        ([{3: [0, 1, 2]}], "must be a dict"),
        ([{3: [0, 1], 5: range(5)}], "must be a dict"),
        ([{3: [0, 1, -1], 5: range(5)}], "vertex"),
    ],
)
def test_bad_placements_are_refused(head, placements, message):
    with pytest.raises(cl.InputError, match=message):
        study.tournament(head, placements)


def test_a_scenario_can_be_replayed_with_the_public_functions(head):
    vertices = {n: networks.fixed_vertices(head, n) for n in (3, 5)}
    table = study.tournament(head, [vertices], 1, 6, 1e-3, n_jobs=1)
    assert len(table) == 12 * 5 * 10
    rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(1, 0)))
    data = meg.sensor_signals(
        meg.source_signals("var", 3, 6, rng=rng),
        head.gain[:, vertices[3]],
        meg.background_mixing(head),
        0.5,
        rng,
    )
    result = cl.connectivity(data, "eic", sfreq=250, fmin=20, fmax=20)
    scores = result.eic.values[..., 0][np.triu_indices(102, 1)]
    groups = networks.nearest_sensors(head, vertices[3], 7)
    truth = networks.true_pairs(groups, 102)
    chance = np.mean(scores[truth, None] > scores[~truth])
    row = table.set_index([*scoring.SCENARIO, "measure", "k"]).sort_index()
    assert row.auc["var", 3, 0, "eic", 7] == pytest.approx(chance, abs=1e-4)


def test_the_tests_find_a_planted_order():
    index = pd.MultiIndex.from_tuples(
        product(*scoring.FACTORS.values()), names=list(scoring.FACTORS)
    )
    cells = index.to_frame()
    # Twin measures have equal areas, and EIC gains on them.
    means = 1.0 * (cells.measure == "eic") + 2 * (cells.snr != 20)
    means += 4 * (cells.model == "var")
    noise = np.linspace(0, 0.5, 14)
    areas = pd.DataFrame(np.outer(means, 1 + noise / 100) + noise, index)
    assert set(scoring.winners(areas, "measure")) == {("eic",)}
    assert set(scoring.winners(areas, "snr")) == {(-20, 0)}
    assert set(scoring.winners(areas, "model")) == {("var",)}
    assert set(scoring.winners(areas, "n_sources")) == {(3, 5)}
    points = scoring.standings(scoring.head_to_head(areas))
    assert points.football.tolist() == [36, 36, 36, 36, 144]
    # With 12 realisations no p-value can be below 0.05 / 120.
    few = areas.iloc[:, :12]
    assert not scoring.duels(few, "measure").outcome.any()
    assert scoring.duels(few, "measure", False).outcome.sum() == -48


@pytest.mark.parametrize(
    ("bonferroni", "football", "chess"),
    [
        (False, [68, 100, 28, 49, 101], [23.5, 34, 10.5, 17.5, 34.5]),
        (True, [66, 99, 33, 46, 91], [23.5, 34, 13, 17.5, 32]),
    ],
)
def test_the_published_records_give_the_published_points(
    bonferroni, football, chess
):
    points = scoring.standings(scoring.published_head_to_head(bonferroni))
    assert points.football.tolist() == football
    assert points.chess.tolist() == chess


@pytest.mark.parametrize("factor", scoring.FACTORS)
def test_the_published_winners_fill_their_tables(factor):
    others = [v for k, v in scoring.FACTORS.items() if k != factor]
    cells = scoring.published_winners(factor)
    assert sorted(cells.index) == sorted(product(*others))
