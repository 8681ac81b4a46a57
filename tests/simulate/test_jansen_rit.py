import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import conn_lib as cl
from conn_lib.simulate import jansen_rit_network
from conn_lib.simulate.kernels import integrate

AWAKE = np.zeros(2, np.int64)


def sigmoid(v):
    return 5 / (1 + np.exp(-0.56 * (v - 6)))


def equation_23(kicks, strength, lag, step, last_rate=50):
    """Column 0 drives column 1. The paper prints 100 for `last_rate`."""
    history = [np.zeros((6, 2))]
    for t, kick in enumerate(kicks[:-1]):
        x1, x2, x3, x4, x5, x6 = history[t]
        heard = history[t - lag][0, 0] if t >= lag else 0
        drive = 220 + np.array([0, strength * heard]) + 108 * sigmoid(135 * x1)
        change = step * np.array(
            [
                x4,
                x5,
                x6,
                325 * sigmoid(x2 - x3) - 200 * x4 - 100**2 * x1,
                325 * drive - 200 * x5 - 100**2 * x2,
                1100 * 33.75 * sigmoid(33.75 * x1)
                - 100 * x6
                - last_rate**2 * x3,
            ]
        )
        change[4] += 325 * kick
        history.append(history[t] + change)
    states = np.array(history)
    return states[:, 1] - states[:, 2]


def coupled(kicks, step):
    routes = np.array([[0, 1, round(0.02 / step)]])
    return integrate(kicks, AWAKE, routes, np.array([200.0]), step)


def peak(epochs):
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    spectra = np.fft.rfft(centred * np.hanning(centred.shape[-1]), 50_000)
    return (abs(spectra) ** 2).mean(axis=(0, 1)).argmax() / 200


def test_the_kernel_is_equation_23():
    kicks = np.random.default_rng(0).normal(0, 5e-4**0.5, (1000, 2))
    expected = equation_23(kicks, 200, 40, 5e-4)
    assert_allclose(coupled(kicks, 5e-4), expected, atol=1e-9)


def test_the_rhythm_is_the_papers_at_the_papers_step():
    epochs = jansen_rit_network(1, [], 6, 1000, step=1e-5, burn_in=2, rng=0)
    # Epochs of 4 s resolve 0.25 Hz; the peak's centre is known better.
    assert peak(epochs) == pytest.approx(10.87, abs=0.1)


def test_the_equation_as_printed_saturates_and_does_not_oscillate():
    quiet = np.zeros((4000, 2))
    printed = equation_23(quiet, 0, 40, 5e-4, last_rate=100)[3000:]
    assert np.ptp(printed) < 1e-6 and sigmoid(printed).min() > 4.9
    assert np.ptp(coupled(quiet, 5e-4)[3000:, 0]) > 2


def test_with_noise_the_equation_as_printed_is_a_low_pass_filter():
    # In saturation only the excitatory synapse shapes the noise. Its power
    # falls from 0 Hz as 1 / (a² + ω²)², so the variance is A² / 4a.
    kicks = np.random.default_rng(0).normal(0, 1e-3**0.5, (11_000, 2))
    printed = equation_23(kicks, 0, 20, 1e-3, last_rate=100)[1000:]
    assert printed.var() == pytest.approx(3.25**2 / 400, rel=0.25)
    lag = 20  # Twice 1/a, where the correlation (1 + at) exp(-at) is 3/e².
    later = np.corrcoef(printed[lag:].ravel(), printed[:-lag].ravel())[0, 1]
    assert later == pytest.approx(3 * np.exp(-2), abs=0.12)


def test_on_one_noise_path_the_error_is_of_first_order_in_the_step():
    fine = np.random.default_rng(0).normal(0, 1e-3, (400_000, 2))
    exact = coupled(fine, 1e-6)[::400]
    errors = []
    for n in (100, 50, 25):
        path = coupled(fine.reshape(-1, n, 2).sum(axis=1), n * 1e-6)
        errors.append(np.sqrt(np.mean((path[:: 400 // n] - exact) ** 2)))
    assert_allclose(np.log2(np.divide(errors[:-1], errors[1:])), 1, atol=0.15)


def test_only_linked_columns_cohere():
    n = 150
    epochs = jansen_rit_network(
        3, [(0, 1, 500, 0.02)], n, 250, step=2e-4, rng=0
    )
    coh = cl.connectivity(epochs, "coh", sfreq=250).coh.sel(freq=11).values
    assert coh[0, 1] > 0.9
    # For independent signals N coh² is exponential with mean 1.
    assert n * coh[0, 2] ** 2 < -np.log(0.001)


def test_a_link_leaves_its_source_alone():
    alone, linked = (
        jansen_rit_network(2, links, 2, 50, burn_in=0, rng=0)
        for links in ([], [(0, 1, 200, 0.02)])
    )
    assert_array_equal(alone[:, 0], linked[:, 0])
    assert abs(alone[:, 1] - linked[:, 1]).max() > 0.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"step": 0.004}, "step"),
        ({"step": 3e-4}, "between samples"),
        ({"noise": -1}, "noise"),
        ({"burn_in": 1e12}, "memory"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(cl.InputError, match=message):
        jansen_rit_network(1, [], 1, 10, **options)
