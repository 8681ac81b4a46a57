"""Tests keep their level with tapers, and over time and frequency."""

import numpy as np
import pytest
from scipy import ndimage, stats
from scipy.signal import lfilter

import conn_lib as cl
from conn_lib.inference.engine import THRESHOLD
from conn_lib.spectra import fourier_coefficients

TAPERS = cl.Multitaper(8)
WAVELETS = cl.Morlet([10, 14, 20, 28], n_cycles=3, decim=4)
RUNS = 200


def rhythms(rng, mixed):
    """Independent sources with a peak far narrower than the tapers' band."""
    poles = [1, -2 * 0.97 * np.cos(2 * np.pi * 0.14), 0.97**2]
    sources = lfilter([1], poles, rng.standard_normal((16, 3, 200)))[..., 100:]
    return (np.eye(3) + 0.5 * mixed) @ sources


@pytest.mark.parametrize(
    ("measure", "method", "transform", "correction"),
    [
        ("wpli", "conjugate", TAPERS, "max"),
        ("implv", "conjugate", TAPERS, "cluster"),
        ("coh", "shuffle", TAPERS, "max"),
        ("simcov", "analytic", TAPERS, "bonferroni"),
        ("pli", "analytic", TAPERS, "bonferroni"),
        ("wpli", "conjugate", WAVELETS, "max"),
        ("imcoh", "conjugate", WAVELETS, "cluster"),
        ("plv", "shuffle", WAVELETS, "cluster"),
        ("lagcoh", "analytic", WAVELETS, "bonferroni"),
    ],
)
def test_the_chance_of_any_false_link(measure, method, transform, correction):
    rng, found = np.random.default_rng(0), 0
    for _ in range(RUNS):
        test = cl.significance(
            rhythms(rng, mixed=method != "shuffle"),
            measure,
            method=method,
            correction=correction,
            n_resamples=19,
            sfreq=100,
            fmin=10,
            fmax=20,
            transform=transform,
            rng=rng,
        )
        found += bool((test.p_value.values <= 0.1).any())
    low, high = stats.binom.interval(0.999, RUNS, 0.1)
    assert found <= high
    assert found >= low or correction == "bonferroni"


@pytest.mark.parametrize("measure", ["coh", "lagcoh"])
def test_beta_laws_are_refused_over_tapers(measure):
    data = rhythms(np.random.default_rng(0), True)
    with pytest.raises(cl.InputError, match=r"shuffle|conjugate"):
        cl.significance(
            data, measure, method="analytic", sfreq=100, transform=TAPERS
        )


@pytest.mark.parametrize("measure", ["wpli_signed", "implv", "lagcoh"])
def test_conjugation_and_clusters_equal_a_plain_loop(measure):
    data = np.random.default_rng(1).standard_normal((12, 2, 100))
    data[:, 1, 40:70] += 2 * data[:, 0, 39:69]
    for transform in WAVELETS, TAPERS:
        z = fourier_coefficients(
            data, sfreq=100, transform=transform, fmin=5, fmax=30
        )
        flips = np.random.default_rng(2).random((19, 12)) < 0.5
        maps = np.array(
            [
                abs(
                    cl.connectivity(
                        z.copy(data=np.where(flip, z.conj(), z)), measure
                    )[measure][0, 1]
                )
                for flip in [np.zeros(12, bool), *flips]
            ]
        )
        masses = []
        for scores in (maps - maps.mean(axis=0)) / maps.std(axis=0):
            labels, count = ndimage.label(scores > THRESHOLD)
            sums = ndimage.sum_labels(scores, labels, range(1, count + 1))
            masses.append(np.r_[0, sums][labels])
        rivals = np.array([mass.max() for mass in masses])
        expected = (rivals >= masses[0][..., None]).mean(axis=-1)
        test = cl.significance(
            z,
            measure,
            method="conjugate",
            n_resamples=19,
            rng=2,
            correction="cluster",
        )
        np.testing.assert_allclose(test.p_value[0, 1], expected)
        np.testing.assert_allclose(
            test.p_uncorrected[0, 1], (maps >= maps[0] - 1e-12).mean(0)
        )
        assert expected.min() < 1


def test_a_rectangle_counts_each_pair_once():
    data = rhythms(np.random.default_rng(0), True)
    options = {
        "method": "conjugate",
        "sfreq": 100,
        "fmin": 14,
        "fmax": 14,
        "rng": 0,
    }
    full = cl.significance(data, "imcoh", **options)
    part = cl.significance(data, "imcoh", sources=["1", "0"], **options)
    assert part.n_tests == 3
    np.testing.assert_allclose(part.p_value, full.p_value[[1, 0]])


def test_sidedness_is_that_of_the_measure():
    # Envelopes that move against each other are coupled too.
    rng = np.random.default_rng(0)
    loud = np.arange(40) % 2
    data = (
        rng.standard_normal((40, 2, 32))
        * (
            1
            + 5
            * np.c_[
                loud,
                1 - loud,
            ]
        )[..., None]
    )
    options = {
        "method": "shuffle",
        "sfreq": 32,
        "bands": {"all": (2, 14)},
        "rng": 0,
    }
    test = cl.significance(data, "pec_log", n_resamples=99, **options)
    assert test.value[0, 1, 0] < 0 and test.p_value[0, 1, 0] == 0.01
