from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import conn_lib as cl
from conn_book.papers import sanchez_bornot as study
from conn_book.papers.sanchez_bornot import (
    meg,
    meg_sweep,
    networks,
    pair_studies,
    pairs,
    scoring,
    thresholds,
)
from conn_book.papers.sanchez_bornot.endless import EndlessRecording
from conn_book.papers.sanchez_bornot.maps import sensor_maps
from conn_book.papers.sanchez_bornot.networks import RIVALS
from conn_book.papers.sanchez_bornot.pair_summary import summaries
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
    design = pair_studies.Design(40, 50, run={"n_jobs": 1})
    table = pair_studies.autoregressive_study(design, 1).query("delay == 11")
    row = table[table.choice == "default"].set_index("measure")
    assert row.value["imcoh"] < row.threshold["imcoh"]
    assert row.value["eic"] > row.threshold["eic"]
    exact = abs(delayed_ar2_network(2, [(0, 1, 0.5, 0.044)]).coherency(20))
    assert row.value["source_coh"] == pytest.approx(exact[0, 1, 0], abs=0.1)
    eic = table[table.measure == "eic"].set_index("setting").value
    assert list(eic.index) == ["default", "hann", "0.3", "3", "6"]
    assert eic["6"] < eic["3"] < eic["0.3"]


def test_a_summary_reads_the_librarys_spectrum():
    rng = np.random.default_rng(0)
    sources = pairs.autoregressive_pair(20, rng, 5)
    sensors = pairs.MIXING @ sources
    same = np.arange(20)[np.newaxis]  # A surrogate that is the data.
    names = ["source_coh", "imcoh", "eic"]
    rows = summaries(sources, sensors, names, 19.25, "hann", same)
    truth = cl.connectivity(sources, "coh", sfreq=250).coh[0, 1]
    for row in rows[:2]:
        name = row["measure"]
        curve = cl.connectivity(sensors, name, sfreq=250)[name][0, 1]
        gap = (abs(curve) - truth).sel(freq=slice(1, 60))
        assert row["value"] == pytest.approx(
            abs(curve.interp(freq=19.25).item())
        )
        assert row["threshold"] == pytest.approx(
            abs(curve).interp(freq=19.25).item(), abs=1e-5
        )
        assert row["peak"] == abs(curve).idxmax()
        assert row["distance"] == pytest.approx((gap**2).mean().item() ** 0.5)


@pytest.mark.parametrize("shape", ["flat", "Butterworth"])
def test_a_band_has_its_place_and_its_delay(shape):
    x = pairs.band_pair(200, np.random.default_rng(0), 5.0, 8, shape)
    assert_allclose(x[:, 1, 8:], x[:, 0, :-8], atol=1e-9)
    power = (abs(np.fft.rfft(x * np.hanning(250))) ** 2).mean(axis=(0, 1))
    assert power[13:19].sum() > 0.8 * power.sum()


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
    vertices = networks.fixed_vertices(head, 3)
    gain = head.gain[:, vertices]
    exact = EndlessRecording(head).coherency(vertices, 0, 20)
    sources = meg.source_signals("var", 3, 400, rng=0)
    background = meg.background_mixing(head)
    data = meg.sensor_signals(sources, gain, background, 0.5, 1)
    z = np.fft.rfft(data * np.hanning(250))[..., 20]
    z /= np.linalg.norm(z, axis=0)
    # No coherency of 400 trials has a standard error above 0.05.
    assert_allclose(z.T @ z.conj(), exact, atol=0.2)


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
    power = (abs(np.fft.rfft(data * np.hanning(250))[..., 20]) ** 2).mean(0)
    both = np.outer(power, power)[np.triu_indices(102, 1)]
    assert row.auc_power["var", 3, 0, "eic", 7] == pytest.approx(
        roc_area(both, truth), abs=1e-4
    )


def test_a_sweep_changes_one_choice_at_a_time(monkeypatch):
    def echo(head, placements, n, models=("var", "neural_mass"), **options):
        return pd.DataFrame(
            {"placement": place, "model": model, "auc": 0.6, "auc_direct": 0.7}
            | {"freq": options["rhythms"][model], "window": options["window"]}
            | {"noise": options.get("mass_noise", 1)}
            for place, model in product(range(len(placements)), models)
        )

    monkeypatch.setattr(meg_sweep, "tournament", echo)
    options = {"rhythms": networks.RHYTHMS, "window": "boxcar"}
    table = meg_sweep.swept_tournament(
        None,
        echo(None, [0], 2, **options),
        [0, 1],
        2,
        True,
        seed=0,
        step=1e-5,
        **options,
    )
    rows = table.set_index(["model", "setting"])[
        ["auc", "freq", "window", "noise"]
    ]
    masses = rows.loc["neural_mass"]
    changed = masses != masses.loc["default"]
    assert masses[changed].stack().dropna().to_dict() == {
        ("direct links", "auc"): 0.7,
        ("hann", "window"): "hann",
        ("lower", "freq"): 10,
        ("higher", "freq"): 12,
        ("0.3", "noise"): 0.3,
        ("3", "noise"): 3,
    }
    assert list(rows.loc["var"].index) == list(masses.index)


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
