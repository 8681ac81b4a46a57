"""Dependence that the input reveals never makes a p-value too small."""

import mne
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import conn_lib as cl
from conn_lib.directed import granger_test, whiteness_test
from conn_lib.inference import bootstrap_interval
from conn_lib.signals import remove_evoked
from conn_lib.signals.overlap import independent_epochs
from conn_lib.signals.series import as_signals
from conn_lib.spectra import fourier_coefficients, hilbert_coefficients

INFO = mne.create_info(["a", "b", "c"], 100, "eeg")
QUIET = {"verbose": "error"}


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def overlapping():
    """37 epochs of 2 s, half a second apart, of which 10 can be kept."""
    raw = mne.io.RawArray(noise(3, 2000), INFO, **QUIET)
    return mne.make_fixed_length_epochs(
        raw, 2, overlap=1.5, preload=True, **QUIET
    )


def reloaded(epochs, path):
    epochs.save(path / "x-epo.fif", **QUIET)
    return mne.read_epochs(path / "x-epo.fif", preload=False, **QUIET)


WAYS = {
    "as cut": lambda e, _: e,
    "saved": reloaded,
    "resampled and saved": lambda e, p: reloaded(e.resample(60, **QUIET), p),
    "filtered": lambda e, _: e.filter(None, 20, **QUIET),
    "without events": lambda e, _: mne.EpochsArray(
        e.get_data(), INFO, **QUIET
    ),
    "array": lambda e, _: e.get_data(),
    "single, detrended": lambda e, _: signal.detrend(e.get_data()).astype(
        "f4"
    ),
    "z-scored": lambda e, _: stats.zscore(e.get_data(), axis=-1),
    "reordered": lambda e, _: np.random.default_rng(0).permutation(
        e.get_data()
    ),
    "repeated": lambda e, _: np.repeat(e.get_data()[::4], 3, axis=0),
}


@pytest.mark.parametrize("way", WAYS)
def test_epochs_that_share_samples_are_thinned(way, tmp_path):
    data = WAYS[way](overlapping(), tmp_path)
    options = {} if hasattr(data, "info") else {"sfreq": 100}
    few = {"n_resamples": 39, "fmin": 10, "fmax": 10, **options}
    results = [
        cl.significance(data, "pli", method="analytic", **few),
        cl.significance(data, "coh", method="phase", **few),
        bootstrap_interval(data, "imcoh", **few),
        cl.significance(
            fourier_coefficients(data, **options), "pli", method="analytic"
        ),
    ]
    for result in results:
        assert result.n_observations == 10
        assert "share samples" in result.processing
    n_times = round(2 * results[0].sfreq)
    assert granger_test(data, order=1, **options).n_observations == 10 * (
        n_times - 1
    )


def test_the_thinned_test_is_that_of_the_epochs_that_are_apart():
    epochs, options = overlapping(), {"method": "conjugate", "rng": 0}
    xr.testing.assert_equal(
        cl.significance(epochs, "wpli", **options),
        cl.significance(epochs[::4], "wpli", **options),
    )


@given(st.integers(0, 999), st.sampled_from([0.01, 0.1, 0.9]), st.booleans())
def test_independent_epochs_are_all_kept(seed, cutoff, rounded):
    x = signal.lfilter(*signal.butter(2, cutoff), noise(30, 2, 300, seed=seed))
    x = x[..., 200:] / x.std() + 3 * np.sin(np.arange(100))
    x = np.round(4 * x) if rounded else x
    info = mne.create_info(2, 100, "eeg")
    # Events that are only labels must not be taken for places.
    events = np.c_[np.arange(30) * 2, np.zeros(30, int), np.ones(30, int)]
    for made in None, events:
        epochs = mne.EpochsArray(x, info, made, **QUIET)
        assert independent_epochs(as_signals(epochs)).n_epochs == 30


def test_coefficients_know_which_of_them_overlap():
    z = fourier_coefficients(noise(2, 1000), sfreq=100)
    other = fourier_coefficients(noise(2, 1000, seed=1), sfreq=100)
    for data, count in [
        (z, 10),
        (z[..., ::3], 7),
        (z[..., [0, 0, 2, 2, 4]], 3),
        (xr.concat([z, other], "observation"), 20),
        (hilbert_coefficients(noise(2, 1000), (8, 12), sfreq=100), 10),
    ]:
        assert (
            cl.significance(data, "coh", method="analytic").n_observations
            == count
        )
    with pytest.raises(cl.InputError, match="overlap=0"):
        cl.significance(z.reset_coords(drop=True), "coh", method="shuffle")
    with pytest.raises(cl.InputError, match="needs time series"):
        cl.significance(z, "coh", method="phase")


def two_conditions(n, seed):
    x, codes = noise(2 * n, 3, 100, seed=seed), np.tile([1, 2], n)
    x[codes == 1] += 3 * np.sin(np.arange(100) * np.pi / 5 - np.c_[0:3])
    events = np.c_[np.arange(2 * n) * 200, 0 * codes, codes]
    return mne.EpochsArray(x, INFO, events, **QUIET)


def test_an_evoked_response_is_named_and_can_be_removed():
    epochs = two_conditions(20, 0)
    with pytest.warns(RuntimeWarning, match="remove_evoked"):
        cl.significance(epochs, "wpli", method="conjugate", n_resamples=9)
    induced, plain = remove_evoked(epochs), epochs.get_data()
    cl.significance(induced, "wpli", method="conjugate", n_resamples=9)
    for first in 0, 1:
        plain[first::2] -= plain[first::2].mean(axis=0)
    assert len(induced) == 38 and len(epochs) == 40
    np.testing.assert_allclose(
        cl.connectivity(induced, "cohy").cohy,
        cl.connectivity(plain, "cohy", sfreq=100).cohy,
    )


def test_removing_it_keeps_the_level_with_few_trials():
    x = noise(8, 2, 12_000) + 2 * noise(1, 2, 12_000, seed=1)
    x[::2] += noise(1, 2, 12_000, seed=2)
    induced = remove_evoked(x, [1, 2] * 4)
    test = cl.significance(
        induced, "lagcoh", method="analytic", sfreq=1, window="boxcar"
    )
    p = test.p_value.values[0, 1, 1:-1]
    low, high = stats.binom.interval(0.999, len(p), 0.05)
    assert low <= (p <= 0.05).sum() <= high


@pytest.mark.parametrize("size", [0.5, 50])
def test_offsets_between_epochs_make_no_link(size):
    p_links, p_white = [], []
    for seed in range(60):
        offsets = noise(40, 2, 1, seed=seed) + noise(40, 1, 1, seed=100 + seed)
        x = noise(40, 2, 100, seed=200 + seed) + size * offsets
        test = granger_test(x, sfreq=250, order=5)
        assert "offsets" in test.processing
        p_links += [test.p_value[0, 1], test.p_value[1, 0]]
        model = cl.fit_var(x, sfreq=250, order=2)
        p_white.append(whiteness_test(model, x).p_value)
    for p in p_links, p_white:
        assert np.sum(np.array(p) <= 0.05) <= stats.binom.ppf(
            0.999, len(p), 0.05
        )


def test_offsets_of_short_epochs_are_named():
    with pytest.warns(RuntimeWarning, match="offsets"):
        granger_test(noise(99, 2, 20) + noise(99, 1, 1), sfreq=1, order=1)


@pytest.mark.parametrize(
    ("memory", "n_times"), [(0, 10), (0.9, 10), (0.9, 100), (0.99, 100)]
)
def test_slow_activity_is_not_taken_for_offsets(memory, n_times):
    x = signal.lfilter([1], [1, -memory], noise(300, 2, 700))[..., -n_times:]
    assert "processing" not in cl.fit_var(x, sfreq=1, order=1).fit_info
