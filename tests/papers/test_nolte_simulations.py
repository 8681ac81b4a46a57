import numpy as np
import pandas as pd
import pytest
from scipy import signal

import conn_lib as cl
from conn_book.papers.nolte import (
    bursty_mixing,
    dynamical_systems,
    route_deviation,
)
from conn_book.papers.nolte.route_deviation import deviation, wavelet_gain


def rms(values):
    return np.sqrt(np.mean(abs(values) ** 2))


def off_theory(table):
    real = table.c_real - table.theory_real
    return rms(np.hypot(real, table.c_imag - table.theory_imag))


def test_linear_systems_have_their_exact_coherency_and_obey_the_relations():
    table = dynamical_systems("linear", 12, 10, n_jobs=1)
    noise = 1 / np.sqrt(600)  # Of a correlation from 600 separate seconds.
    assert off_theory(table) < 1.5 * noise
    assert rms(table.estimate - table.prediction) < noise
    assert 0 < rms(table.control) < noise


def test_kuramoto_pairs_follow_the_von_mises_law_and_not_the_gaussian():
    table = dynamical_systems("kuramoto", 12, 20, copies=[1, 2], n_jobs=1)
    # A free pair forgets in 4 s, so 1200 s give an error of sqrt(8 / 1200).
    noise = np.sqrt(8 / 1200)
    assert off_theory(table) < noise
    by = table.set_index(["measure", "copies"]).sort_index()
    plv, alone = by.loc["plv", 1], by.loc["pec_power", 1]
    assert rms(plv.estimate - np.hypot(plv.c_real, plv.c_imag)) < 0.005
    assert rms(alone.estimate) < noise < rms(alone.prediction) / 3
    crowd = by.loc["pec_power", 2]
    assert rms(crowd.estimate - crowd.prediction) < noise


@pytest.mark.parametrize("system", ["linear", "kuramoto"])
def test_a_seed_fixes_the_systems_and_the_first_copy(system):
    short = dynamical_systems(system, 2, 0.2, n_jobs=1)
    more = dynamical_systems(system, 2, 0.2, copies=[1, 3], n_jobs=1)
    first = more[more.copies == 1].reset_index(drop=True)
    pd.testing.assert_frame_equal(short, first)
    long = dynamical_systems(system, 2, 0.4, n_jobs=1)
    assert short.theory_real.equals(long.theory_real)
    other = dynamical_systems(system, 2, 0.2, seed=1, n_jobs=1)
    assert not short.theory_real.equals(other.theory_real)


def test_the_gain_gives_the_coefficients_of_a_periodic_sliding_window():
    series = np.random.default_rng(0).standard_normal(64)
    taper, lags = np.hanning(17), np.arange(-8, 9)
    wave = taper * np.exp(-2j * np.pi * 3.5 * lags / 16)
    literal = [series[(t + lags) % 64] @ wave for t in range(64)]
    y = np.fft.ifft(wavelet_gain(taper, 3.5, 16, 64) * np.fft.fft(series))
    np.testing.assert_allclose(y, literal, atol=1e-12)


def test_an_analytic_signal_has_no_deviation_and_its_conjugate_two():
    z = signal.hilbert(np.random.default_rng(0).standard_normal(200))
    assert deviation(z) < 1e-12
    assert deviation(z.conj()) == pytest.approx(2)


@pytest.mark.parametrize("window", ["hann", "boxcar"])
def test_the_deviation_of_white_noise_is_as_expected(window):
    table = route_deviation(window, sfreq=20, seconds=1000, n_jobs=1)
    mean = table.groupby("freq")[["deviation", "expected"]].mean()
    # Each norm rests on some 5000 components or more: an error of 1%.
    np.testing.assert_allclose(mean.deviation, mean.expected, rtol=0.05)
    np.testing.assert_allclose(mean.expected, mean.expected[::-1])


def test_mixtures_have_the_coherence_of_their_angle():
    table = bursty_mixing(["coh"], 0.3, angles=[(10, 70)], n_jobs=1)
    assert abs(table.value.mean() - 0.5) < 5 * table.value.sem()


@pytest.mark.parametrize(
    ("study", "options", "named"),
    [
        (dynamical_systems, {"system": "kuramato"}, "kuramoto"),
        (dynamical_systems, {"system": "linear", "minutes": 0}, "minutes"),
        (dynamical_systems, {"system": "linear", "copies": []}, "copies"),
        (dynamical_systems, {"system": "linear", "copies": [0]}, "copies"),
        (dynamical_systems, {"system": "linear", "copies": 2}, "copies"),
        (route_deviation, {"window": "han"}, "hann"),
        (route_deviation, {"seconds": 1}, "seconds"),
        (bursty_mixing, {"measures": ["pec_log"], "spread": -1}, "spread"),
        (
            bursty_mixing,
            {"measures": ["pec_log"], "spread": 1, "correlations": [2]},
            "correlations",
        ),
        (
            bursty_mixing,
            {"measures": ["pec_log"], "spread": 1, "correlations": 0.5},
            "correlations",
        ),
        (
            bursty_mixing,
            {"measures": ["pec_log"], "spread": 1, "angles": (45, 75)},
            "angles",
        ),
    ],
)
def test_refusals(study, options, named):
    with pytest.raises(cl.InputError, match=named):
        study(**options)
