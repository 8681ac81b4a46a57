"""The algebra of the chapter `nonlinear_dynamics`."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, special, stats

import conn_lib as cl
from conn_book.papers.nolte.dynamical_systems import (
    DIFFUSION,
    free_spectrum,
    locking,
)
from conn_lib.directed import random_var_model

PHI = np.linspace(-np.pi, np.pi, 120, endpoint=False)


def test_the_cross_spectrum_of_the_linear_family():
    model = random_var_model(np.ones((2, 2)), 5, 100, coef_sd=0.25, rng=0)
    turns = np.exp(-2j * np.pi * 10 * np.arange(1, 6) / 100)
    h = np.linalg.inv(np.eye(2) - np.tensordot(turns, model.coefs, 1))
    stated = 2 / 100 * h @ h.conj().T
    np.testing.assert_allclose(model.spectrum(10)[..., 0], stated)


def test_the_peak_is_half_as_high_at_half_the_stated_width():
    time = np.arange(-30_000, 30_001) / 100
    covariance = np.exp(-DIFFUSION * abs(time) / 2) * np.cos(20 * np.pi * time)
    top, side = (
        covariance @ np.cos(2 * np.pi * freq * time)
        for freq in (10, 10 + DIFFUSION / (4 * np.pi))
    )
    assert side / top == pytest.approx(0.5, abs=1e-4)


def test_the_free_spectrum_is_the_transform_of_the_autocovariance():
    time, freqs = np.arange(-30_000, 30_001) / 100, np.array([3, 10, 10.1])
    covariance = np.exp(-DIFFUSION * abs(time) / 2) * np.cos(20 * np.pi * time)
    density = np.cos(2 * np.pi * np.outer(freqs, time)) @ covariance / 100
    np.testing.assert_allclose(free_spectrum(freqs), density)


@given(
    k12=st.floats(-2, 2),
    k21=st.floats(-2, 2),
    lag12=st.integers(0, 10),
    lag21=st.integers(0, 10),
)
def test_two_delayed_pulls_act_as_one(k12, k21, lag12, lag21):
    first = k12 * np.sin(-0.2 * np.pi * lag12 - PHI)
    second = k21 * np.sin(PHI - 0.2 * np.pi * lag21)
    law = locking([[0, k12], [k21, 0]], [[0, lag12], [lag21, 0]])
    stated = -DIFFUSION * abs(law) * np.sin(PHI - np.angle(law))
    np.testing.assert_allclose(first - second, stated, atol=1e-12)


def test_the_steady_state_of_the_steps_is_von_mises():
    strength, mu, dt = 0.6, 1.0, 0.01
    moved = PHI - dt * strength * np.sin(PHI - mu)
    jumps = np.angle(np.exp(1j * (PHI[:, np.newaxis] - moved)))
    chain = stats.norm.pdf(jumps, scale=np.sqrt(2) * 5 * dt)
    chain /= chain.sum(axis=0)
    steady = linalg.null_space(chain - np.eye(len(PHI)), 1e-9)[:, 0]
    steady /= steady.sum()
    kappa = strength / DIFFUSION
    law = stats.vonmises.pdf(PHI, kappa, mu)
    np.testing.assert_allclose(steady, law / law.sum(), rtol=0.02)
    coherency = special.i1(kappa) / special.i0(kappa) * np.exp(1j * mu)
    assert steady @ np.exp(1j * PHI) == pytest.approx(coherency, abs=0.002)


@pytest.mark.parametrize("copies", [2, 3])
def test_a_crowd_has_the_gaussian_power_correlation(copies):
    # Five common phases are uniform as far as fourth moments can tell.
    common = np.exp(2j * np.pi * np.arange(5) / 5)
    lags = np.exp(-1j * np.array([0.2, 0.9, 2.0]))
    pairs = [(turn, turn * lag) for turn in common for lag in lags]
    x, y = np.sum(list(itertools.product(pairs, repeat=copies)), axis=1).T
    c = lags.conj().mean()
    assert cl.measure("cohy", x, y) == pytest.approx(c)
    assert cl.measure("pec_power", x, y) == pytest.approx(abs(c) ** 2)
