"""What the chapters on the measures and on pitfalls compute out of sight."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

from conn_book.lessons import (
    fourier_and_coherency,
    hilbert_versus_fourier,
    phase_lag_indices,
    pitfalls,
    volume_conduction,
)
from conn_lib.simulate import gaussian_pair

SOURCES = np.array([[1, 0.8 + 0.3j], [0.8 - 0.3j, 1]])  # ĉ = 0.3 / 0.6


def hann_gain(u):
    return np.sinc(u) + (np.sinc(u - 1) + np.sinc(u + 1)) / 2


def test_the_mean_coherence_without_coupling_is_that_of_the_theorem():
    bias = fourier_and_coherency.coherence_bias(400, np.random.default_rng(0))
    none = bias[bias.true == 0]
    exact = (none.n - 1) * special.beta(1.5, none.n - 1)
    error = np.sqrt((1 / none.n - exact**2) / 400)
    assert (abs(none["mean"] - exact) < 4 * error).all()


def test_a_phase_is_moved_by_whole_turns_to_the_line_of_a_delay():
    freqs = np.arange(60)
    c = np.exp(1j * np.radians(360 * freqs * 0.05 - 170))
    phase = fourier_and_coherency.phase_near_delay(c, freqs, 0.05)
    np.testing.assert_allclose(phase, 18 * freqs - 170)


def test_the_mean_arrow_is_drawn_to_scale(plt):
    rng = np.random.default_rng(0)
    ax = fourier_and_coherency.arrows_figure(10_000, 7, rng).axes[2]
    single, mean = ax.collections
    assert single.N == 7
    assert (mean.scale, mean.scale_units) == (1, "xy")
    tip = mean.U[0] + 1j * mean.V[0]
    assert tip == pytest.approx(0.95 * np.exp(0.25j * np.pi), abs=0.04)


def test_each_grade_of_protection():
    expected = ["invariant", "vanishes", "gaussian", "sensitive", "sensitive"]
    change, gaussian, bursting = (
        pd.DataFrame([row, np.negative(row)])
        for row in [
            [1e-15, 0.3, 0.01, 0.3, 0.3],
            [0.01, 0.01, 0.01, 0.01, 0.5],
            [0.01, 0.01, 0.3, 0.3, 0.5],
        ]
    )
    found = volume_conduction.grades(change, gaussian, bursting, 0.04)
    assert found.Grade.tolist() == expected


def test_only_two_sources_keep_their_lagged_coherence():
    rng = np.random.default_rng(0)
    found = volume_conduction.random_mixings(SOURCES, [2, 5], rng)
    np.testing.assert_allclose(found[2], 0.5, atol=1e-6)
    assert (found[5] < 0.5).all()


def test_the_map_of_lagged_coherence_is_flat_without_noise():
    gains = np.array([[1, 0.2], [3, 4], [-0.5, 2]])
    found = volume_conduction.sensor_map("lagcoh", gains @ SOURCES @ gains.T)
    np.testing.assert_allclose(found, np.where(np.eye(3), np.nan, 0.5))


def test_votes_are_sorted_by_the_size_of_their_weight():
    d = np.arange(1.0, 21)
    d[[0, 1, 2, 19]] *= -1
    shuffled = np.random.default_rng(0).permutation(d)
    found = phase_lag_indices.votes_by_weight(1j * shuffled, np.ones(20))
    assert found.tolist() == [0, 0.5, *[1] * 7, 0.5]


def test_the_narrowest_filter_has_the_gain_of_the_hann_window():
    offsets = np.linspace(-5, 5, 41)
    gain = hilbert_versus_fourier.filter_gain(0, 201, 200, offsets)
    np.testing.assert_allclose(gain, hann_gain(offsets), atol=1e-6)


def test_a_flat_band_is_worth_its_width_times_the_duration():
    worth = hilbert_versus_fourier.effective_observations(10, 10, 50, 110)
    # The edges of a filter of 10 s are blurred by 0.2 Hz.
    assert worth == pytest.approx(10 * 100, abs=0.2 * 100)


def test_the_depth_kept_is_the_gain_at_the_rate_of_modulation():
    rates = np.array([0.5, 1.5, 2.5])
    carrier = hilbert_versus_fourier.ModulatedCarrier(20, 101, 100)
    table = carrier.depths_kept(rates)
    kept = table.kept[table.width == 0]
    np.testing.assert_allclose(kept, hann_gain(rates), atol=1e-3)


def test_each_row_of_the_reference_table_has_its_own_pair():
    c = np.array([0.2, 0.8])
    channels = {
        0: {"Bipolar": gaussian_pair(c, 10_000, 0)},
        -0.7j: {"Bipolar": gaussian_pair(1j * c, 10_000, 1)},
    }
    table = pitfalls.reference_table(np.array([1, 2]), channels)
    wpli = table[table.measure == "wpli"].set_index(["case", "rho"]).value
    assert wpli["Independent reference", 2] == pytest.approx(0, abs=0.06)
    assert wpli["Reference coupled to $x$"].tolist() == pytest.approx(
        2 * c / (1 + c**2), abs=0.06
    )
