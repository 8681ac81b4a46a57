"""Section 3.3 of Nolte et al.: maps, twins, trials and groups."""

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import conn_lib as cl
from conn_book.papers.nolte.event_floor import (
    error_against_trials,
    error_under_gain,
    trial_rotation,
    twin_errors,
)
from conn_book.papers.nolte.event_groups import (
    recorded_group,
    simulated_groups,
    swap_false_alarms,
)
from conn_book.papers.nolte.event_related import (
    sliding_coefficients,
    time_frequency_maps,
)
from conn_book.papers.nolte.event_swaps import trial_swap_test
from conn_book.papers.nolte.event_trials import cut_trials, simulated_trials
from conn_lib.inference import paired_permutation_test
from conn_lib.spectra import fourier_coefficients

NAMES = ["Fz", "Cz", "Pz"]


def coefficients(kind, n_trials, rng):
    return sliding_coefficients(
        simulated_trials(kind, n_trials, rng).data, 100
    )


def literal_error(z):
    """Eq. 34 for (channel, trial) coefficients."""
    missed = size = 0
    for i, x in enumerate(z):
        for y in np.delete(z, i, axis=0):
            pec = np.corrcoef(abs(x) ** 2, abs(y) ** 2)[0, 1]
            model = abs(np.vdot(x, y)) ** 2 / (np.vdot(x, x) * np.vdot(y, y))
            missed, size = missed + (pec - model.real) ** 2, size + pec**2
    return np.sqrt(missed / size)


def recording(sfreq=100, first_samp=0, seed=0):
    """Noise with the event "go" every 2 s; Fz jumps at the very sample."""
    data = np.random.default_rng(seed).normal(0, 1e-6, (3, 32 * sfreq))
    onsets = np.arange(1, 31, 2)
    data[0, onsets * sfreq] = 5e-5
    info = mne.create_info(NAMES, sfreq, "eeg")
    raw = mne.io.RawArray(data, info, first_samp, verbose="error")
    return raw.set_annotations(mne.Annotations(onsets, 0, "go"))


def epochs_of(raw, tmin=-0.5):
    events, ids = mne.events_from_annotations(raw, verbose="error")
    options = {"baseline": None, "preload": True, "verbose": "error"}
    return mne.Epochs(raw, events, ids, tmin, 1.2, **options)


def test_coefficients_are_those_of_the_papers_51_segments():
    trials = np.random.default_rng(0).normal(3, 1, (10, 2, 600))
    z = sliding_coefficients(trials, 500)
    assert z.shape == (51, 9, 2, 10)
    for k in (0, 17, 50):
        part = (trials - trials.mean(axis=0))[..., 10 * k : 10 * k + 100]
        expected = fourier_coefficients(part, sfreq=500, fmin=5, fmax=45)
        np.testing.assert_allclose(z[k], expected.values.swapaxes(0, 1))
        assert z.time[k] == pytest.approx((10 * k + 50) / 500 - 0.2)


def test_the_maps_equal_a_loop_over_pairs():
    z = coefficients("planted", 30, 0).isel(time=[3, 20], freq=[1, 4, 8])
    maps = time_frequency_maps(z)
    for t, f in np.ndindex(2, 3):
        cell = z.values[t, f]
        assert maps.model_error[t, f] == pytest.approx(literal_error(cell))
        power = np.log(np.mean(abs(cell) ** 2))
        assert maps.log_power[t, f] == pytest.approx(power)


@given(st.integers(0, 2**32 - 1), st.integers(3, 30))
def test_a_rotation_keeps_the_mean_and_all_cross_products(seed, n):
    x = np.random.default_rng(seed).normal(2, 1, (n, 4))
    twin = trial_rotation(n, seed) @ x
    np.testing.assert_allclose(twin.mean(axis=0), x.mean(axis=0))
    np.testing.assert_allclose(twin.T @ twin, x.T @ x)
    assert not np.allclose(twin, x)


def test_the_floor_falls_to_zero_and_the_error_of_a_gain_to_its_limit():
    cross = np.array([[1, 0.7j], [-0.7j, 1]])
    table = error_against_trials(cross, [200, 20_000], 0.2, 0)
    table = table.set_index(["data", "n"])
    few, many = table["median"]["Gaussian"]
    assert 5 < few / many < 20  # 10 in theory; each median errs by a fifth.
    limit = error_under_gain(np.array([0.49]), np.exp(4 * 0.2**2))
    low, _, high = table.loc["Varying gain", 20_000]
    assert 0.05 < low < limit < high < 0.15


def test_twins_lose_the_error_that_a_gain_makes():
    z = coefficients("null", 300, 0)[:1, [1]]
    twins = twin_errors(z, 9, 0)
    assert len(np.unique(twins)) == 9
    assert twins.max() < time_frequency_maps(z).model_error.item()


def test_swapping_by_matrix_products_equals_swapping_the_trials():
    z = coefficients("planted", 25, 0).isel(time=[0, 9, 25], freq=[1, 2])
    result = trial_swap_test(1e-80 * z, 3, seed=5, n_jobs=1)
    swaps = np.random.default_rng(5).random((4, 25)) < 0.5
    swaps[0] = False
    found = np.concatenate([result.change.values[:, None], result.null], 1)
    for k, t, f in np.ndindex(4, 3, 2):
        pair = z.values[0, f], z.values[t, f]
        after, before = np.where(swaps[k], *pair), np.where(~swaps[k], *pair)
        expected = [
            literal_error(after) - literal_error(before),
            2 * np.log(np.linalg.norm(after) / np.linalg.norm(before)),
        ]
        np.testing.assert_allclose(found[:, k, t, f], expected, atol=1e-10)
    assert (result.p_value[:, 0] == 1).all()
    assert (result.p_corrected >= result.p_value).all()


def test_the_swap_test_keeps_close_to_its_level():
    rng, n_people, alarms = np.random.default_rng(0), 200, 0
    for seed in range(n_people):
        z = coefficients("null", 40, rng)[::10, [1], :3]
        p = trial_swap_test(z, 39, seed=seed, n_jobs=1).p_corrected
        alarms += (p.values <= 0.05).any(axis=(1, 2))
    low, high = stats.binom.interval(0.999, n_people, 0.05)
    assert ((low <= alarms) & (alarms <= high)).all()


def test_false_alarms_are_counted_for_each_person_and_map():
    found = swap_false_alarms(6, 20, 19, n_jobs=1)
    assert found.columns.tolist() == ["model_error", "log_power"]
    assert len(found) == 6
    assert (found.sum() <= stats.binom.ppf(0.999, 6, 0.1)).all()
    with pytest.raises(cl.InputError, match="n_swaps"):
        swap_false_alarms(6, 20, 18)


def test_the_swap_test_finds_a_planted_change():
    z = coefficients("planted", 3000, 0)[[0, 25], [1]]
    result = trial_swap_test(z, 99, n_jobs=1).sel(quantity="model_error")
    assert result.change[1, 0] < 0
    assert result.p_corrected[1, 0] <= 0.05


@pytest.mark.parametrize(
    ("trials", "sfreq", "message"),
    [
        (np.ones((9, 2, 120)), 100, "at least"),
        (np.ones((10, 2, 119)), 100, "at least"),
        (np.ones((10, 2, 120)), 100, r"channels \[0, 1\]"),
        (np.ones((10, 2, 120)), 80, "sfreq"),
    ],
)
def test_unusable_trials_are_refused(trials, sfreq, message):
    with pytest.raises(cl.InputError, match=message):
        sliding_coefficients(trials, sfreq)


@pytest.mark.parametrize("sfreq", [100, 128, 250])
def test_annotations_triggers_and_epochs_give_the_same_trials(sfreq):
    raw = recording(sfreq, first_samp=777)
    trials = cut_trials(raw, "go")
    assert trials.data[:, 0].argmax(1).tolist() == [round(sfreq / 5)] * 15
    from_epochs = cut_trials(epochs_of(raw), "go")
    np.testing.assert_array_equal(from_epochs.data, trials.data)
    raw.annotations.rename({"go": "Stimulus/go"})
    np.testing.assert_array_equal(cut_trials(raw, "go").data, trials.data)
    codes = 7.0 * (raw.get_data([0]) > 4e-5)
    info = mne.create_info(["STI"], sfreq, "stim")
    raw.add_channels([mne.io.RawArray(codes, info, 777, verbose="error")])
    np.testing.assert_array_equal(cut_trials(raw, "7").data, trials.data)


def test_spoilt_trials_and_flat_channels_are_left_out():
    raw = recording()
    raw[1, 150], raw[1, 350], raw[2, :] = 3e-4, np.nan, 0
    raw.annotations.append([5.5], [0.1], ["BAD_blink"])
    raw.annotations.append([0.1, 7.5, 31.5], [0] * 3, ["go"] * 3)
    trials = cut_trials(raw, "go")
    assert (trials.data.shape, trials.n_dropped) == ((12, 2, 120), 6)
    assert trials.ch_names == ["Fz", "Cz"]
    assert len(cut_trials(raw, "go", reject=0).data) == 13
    with pytest.raises(cl.InputError, match="raise reject"):
        cut_trials(raw, "go", reject=1)
    with pytest.raises(cl.InputError, match="must cover"):
        cut_trials(epochs_of(recording(), tmin=-0.1), "go")


def test_twins_tell_lost_bursts_from_gained_coherence():
    table = simulated_groups(12, 300, n_jobs=1).query("freq == 10")
    maps = table.set_index(["kind", "subject", "time"]).to_xarray()
    change = maps.sel(time=slice(0.3, 0.5)).mean("time") - maps.isel(time=0)
    change["excess"] = change.model_error - change.twin_error
    found = {
        name: [
            kind
            for kind in change.kind.values
            if paired_permutation_test(change[name].sel(kind=kind)) < 0.005
        ]
        for name in ["model_error", "excess", "log_power"]
    }
    assert found == {
        "model_error": ["gaussian", "planted"],
        "excess": ["planted"],
        "log_power": [],
    }


def test_a_folder_may_mix_rates_and_epochs(tmp_path):
    first, second = recording(128), recording(250, seed=1)
    first.save(tmp_path / "a_raw.fif", fmt="double", verbose="error")
    with pytest.raises(cl.InputError, match="holds 1 recording"):
        recorded_group(tmp_path, "go", n_jobs=1)
    epochs_of(second).save(tmp_path / "b-epo.fif", verbose="error")
    (tmp_path / "notes.txt").write_text("Not a recording.")
    table = recorded_group(tmp_path, "go", n_jobs=1)
    for name, raw in [("a_raw.fif", first), ("b-epo.fif", second)]:
        trials = cut_trials(raw, "go")
        z = sliding_coefficients(trials.data, trials.sfreq)
        expected = time_frequency_maps(z).model_error.values.ravel()
        found = table.model_error[table.subject == name]
        np.testing.assert_allclose(found, expected, rtol=1e-4)
    with pytest.raises(cl.InputError, match=r"a_raw\.fif.*nearest is 'go'"):
        recorded_group(tmp_path, "Go!", n_jobs=1)
    with pytest.raises(cl.InputError, match="not a folder"):
        recorded_group(tmp_path / "missing", "go")
