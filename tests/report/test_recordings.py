"""Simulated recordings that invite false links, as analyse sees them."""

import re

import mne
import numpy as np
import pytest
import xarray as xr

import conn_lib as cl
from conn_book.report import analyse

RATE, NAMES = 128, ["Fz", "Cz", "Pz", "Oz"]
# A level so low that chance plays no part in these tests.
QUICK = {"measures": "wpli", "bands": "alpha", "level": 0.002}


@pytest.fixture(autouse=True)
def quiet():
    with mne.use_log_level("error"):
        yield


def noise(seconds=60, n_channels=4, seed=0):
    return np.random.default_rng(seed).standard_normal(
        (n_channels, seconds * RATE)
    )


def raw_of(x, names=NAMES, types="eeg"):
    return mne.io.RawArray(1e-5 * x, mne.create_info(names, RATE, types))


def add_responses(x, onsets):
    """A 10 Hz wave, which each channel shows 2 samples after the last."""
    wave = 3 * np.hanning(64) * np.sin(2 * np.pi * 10 * np.arange(64) / RATE)
    for onset in onsets:
        for channel in range(len(x)):
            start = round(onset * RATE) + 30 + 2 * channel
            x[channel, start : start + 64] += wave
    return x


def n_links(report):
    return report.links.significant.sum()


@pytest.mark.parametrize(
    "form", ["epochs", "shuffled array", "events", "laid end to end"]
)
def test_overlapping_trials_are_thinned_and_that_is_stated(form):
    data, options = raw_of(noise()), {}
    if form == "events":
        data.annotations.append(np.arange(0, 58.1, 0.5), 0, "go")
        options = {"event": "go", "window": [0, 2]}
    else:
        data = mne.make_fixed_length_epochs(data, 2, overlap=1.5)
    if form == "shuffled array":
        data = np.random.default_rng(0).permutation(data.get_data())
    if form == "laid end to end":
        data = mne.io.RawArray(np.hstack(data.get_data()), data.info)
        data.annotations.append(2 * np.arange(117), 0, "go")
        options = {"event": "go", "window": [0, 2]}
    report = analyse(data, sfreq=RATE, **QUICK, **options)
    status = report.tables["segments"].status.value_counts()
    assert dict(status) == {"overlap": 87, "kept": 30}
    assert "overlapped, so we left out 87" in report.settings["methods"]
    assert not n_links(report)


def test_raw_and_epochs_agree_and_lose_each_conditions_response():
    onsets = np.arange(1, 59)
    raw = raw_of(add_responses(noise() + 3 * noise(60, 1, 1), onsets[::2]))
    raw.annotations.append(onsets, 0, ["go/a", "go/b"] * 29)
    raw.annotations.append(20.3, 1, "BAD")
    raw.set_eeg_reference(projection=True)
    events, names = mne.events_from_annotations(raw)
    epochs = mne.Epochs(
        raw,
        events,
        names,
        0,
        1 - 1 / RATE,
        None,
        proj=False,
        reject_by_annotation=False,
    )
    one, other = analyse(raw, event="go", **QUICK), analyse(epochs, **QUICK)
    for name in ("wpli", "wpli_p_value", "cohy_real"):
        xr.testing.assert_allclose(one.arrays[name], other.arrays[name])
    for report in (one, other):
        assert report.settings["n_observations"] == 58 - 2 - 2
        assert "each of 2 conditions" in report.settings["methods"]
        assert "Average EEG reference" in report.settings["methods"]
        assert not n_links(report)
    # The average reference has removed the common signal.
    assert one.arrays.cohy_real.mean() == pytest.approx(-1 / 3, abs=0.1)
    assert not raw.info["projs"][0]["active"]
    kept = analyse(epochs, remove_evoked=False, **QUICK)
    assert n_links(kept) and "No evoked" in kept.settings["doubts"][0]
    assert "“go/a”" in " ".join(analyse(raw, **QUICK).settings["cautions"])


def test_the_values_are_those_of_the_library():
    raw = raw_of(noise())
    raw.annotations.append(5.2, 3, "BAD")
    ours = analyse(raw, segment=2, **QUICK).arrays.wpli
    theirs = cl.connectivity(
        raw, "wpli", segment=2, overlap=0, fmin=8, fmax=12.5
    )
    xr.testing.assert_allclose(ours, theirs.wpli)


@pytest.mark.parametrize("event", ["N2", "0", "label=0"])
def test_a_state_gives_all_its_segments_and_has_no_evoked_response(event):
    label = np.repeat(
        [1, 0, 2, 0], [10 * RATE, 20 * RATE, 5 * RATE, 25 * RATE]
    )
    x = np.vstack([noise(), 1e5 * label])
    raw = raw_of(x, [*NAMES, "label"], [*["eeg"] * 4, "stim"])
    raw[4] = label
    raw.annotations.append([10, 20, 35], [10, 10, 25], "N2")
    report = analyse(raw, event=event, **QUICK)
    assert list(report.tables["segments"].start) == [
        *range(10, 30),
        *range(35, 60),
    ]
    assert report.settings["n_observations"] == 45
    assert not report.settings["evoked_removed"]


def test_a_response_at_the_onsets_of_a_state_is_removed():
    onsets = np.arange(0, 120, 3)
    raw = raw_of(add_responses(noise(120), onsets))
    raw.annotations.append(onsets, 2, "task")
    report = analyse(raw, event="task", **QUICK)
    assert report.settings["n_observations"] == 79 and not n_links(report)
    assert n_links(analyse(raw, event="task", remove_evoked=False, **QUICK))


def test_a_copy_in_single_precision_has_no_lag(tmp_path):
    x = noise()
    x[1] = 0.3 * x[0]
    raw_of(x).save(tmp_path / "copy_raw.fif")
    report = analyse(tmp_path / "copy_raw.fif", **QUICK)
    assert not report.arrays.wpli[0, 1].any()
    assert "Fz with Cz" in " ".join(report.settings["doubts"])


def test_a_delay_between_channels_leads_the_report_and_can_be_corrected():
    freqs = np.fft.rfftfreq(60 * RATE, 1 / RATE)
    source = np.fft.rfft(noise(60, 1, 1)) * (
        1 + 3 * np.exp(-((freqs - 10) ** 2))
    )
    turns = np.outer(range(8), freqs) * 4e-4
    x = np.fft.irfft(source * np.exp(2j * np.pi * turns)) + 0.3 * noise(60, 8)
    options = QUICK | {
        "sfreq": RATE,
        "bands": ["alpha", "gamma"],
        "level": 0.004,
    }
    report = analyse(x, reference="average", **options)
    offered = re.search(r"-p delay ([\d.]+)", report.settings["doubts"][0])
    assert float(offered[1]) == pytest.approx(4e-4, rel=0.1)
    report = analyse(x, **options)
    assert n_links(report) > 20
    assert report.focus == "alpha" and report.settings["peak_freq"] == 10
    corrected = analyse(x, delay=4e-4, **options)
    assert not corrected.settings["doubts"] and not n_links(corrected)
    assert "400 µs after" in corrected.settings["methods"]


def test_hum_and_drift_are_removed_only_where_they_are_and_that_is_stated():
    times, phases = np.arange(60 * RATE) / RATE, np.arange(4)[:, np.newaxis]
    hum = 5 * np.sin(2 * np.pi * 50.03 * times + phases)
    drift = 20 * np.sin(0.1 * times * (1 + phases))
    options = QUICK | {"bands": "gamma", "transform": "morlet", "sfreq": RATE}
    report = analyse(noise() + hum + drift, **options)
    assert re.search(r"50 Hz .* \(drift\)", report.settings["methods"])
    assert not n_links(report)
    assert "subtracted" not in analyse(noise(), **options).settings["methods"]


@pytest.mark.parametrize("form", ["estimate", "estimates", "labels"])
def test_source_estimates_and_label_time_courses(form):
    x = 1e-9 * noise()
    x[1] += np.roll(x[0], 2, axis=-1)
    trials, options = np.split(x, 60, axis=-1), {}
    estimates = (
        mne.SourceEstimate(part, [[1, 5], [2, 3]], 0, 1 / RATE)
        for part in ([x] if form == "estimate" else trials)
    )
    data = next(estimates) if form == "estimate" else estimates
    names = ["lh-1", "lh-5"]
    if form == "labels":
        names = ["frontal eye-lh", "temp-lh", "a-lh", "b-lh"]
        labels = [mne.Label([0], hemi="lh", name=name) for name in names]
        data, options = trials, {"sfreq": RATE, "ch_names": labels}
    found = analyse(data, **QUICK, **options).links.query("significant")
    assert found[["source", "target"]].values.tolist() == [names[:2]]


@pytest.mark.parametrize(
    ("transform", "words"),
    [
        ("multitaper", "3 Slepian tapers"),
        ("morlet", "wavelets of 4 to 6 cycles"),
    ],
)
def test_each_transform_finds_a_lag_and_predicts_gaussian_data(
    transform, words
):
    x = noise(200)
    x[1] += 0.6 * np.roll(x[0], 3)
    options = QUICK | {"measures": ["wpli", "imcoh"], "transform": transform}
    report = analyse(x, sfreq=RATE, **options)
    found = report.links.query("significant")
    assert set(found.source + found.target) == {"01"}
    exact = 0.6 / np.hypot(1, 0.6) * np.sin(2 * np.pi * 10 * 3 / RATE)
    assert report.means.imcoh[0, 1, 0] == pytest.approx(exact, abs=0.08)
    # The formula for one taper would be off by 0.3 with three.
    assert report.tables["gaussian"].model_error[0] < 0.15
    assert words in report.settings["methods"]
    assert "Hann" not in report.settings["methods"]


def test_wavelets_follow_a_burst_in_the_time_of_the_epochs():
    x = np.random.default_rng(0).standard_normal((60, 2, 3 * RATE))
    burst = slice(round(1.6 * RATE), round(2.2 * RATE))
    x[:, 1, burst] += 2 * np.roll(x[:, 0], 2, -1)[:, burst]
    epochs = mne.EpochsArray(x, mne.create_info(2, RATE, "eeg"), tmin=-1)
    report = analyse(
        epochs, **QUICK | {"bands": "beta", "transform": "morlet"}
    )
    course = report.arrays.wpli_course[0, 1, 0]
    assert 0.6 < course.idxmax() < 1.2 and course.sel(time=0) < 0.4
    assert np.isnan(course[0]) and n_links(report)


def test_a_channel_in_doubt_is_named_first():
    x = noise(60, 6)
    x[5] *= 20
    report = analyse(raw_of(x, [*NAMES, "Qx7", "O1"]), **QUICK)
    assert re.search("Qx7.*O1", " ".join(report.settings["doubts"]))


def all_rejected():
    raw = raw_of(noise())
    events = mne.make_fixed_length_events(raw)
    return mne.Epochs(raw, events, reject={"eeg": 1e-9})


@pytest.mark.filterwarnings("ignore:All epochs were dropped")
@pytest.mark.parametrize(
    ("make", "options", "cause"),
    [
        (
            lambda: raw_of(noise()[:2], ["C3", "EMG"]),
            {},
            r"EMG \(EMG\).*channels",
        ),
        (all_rejected, {}, "all were rejected"),
        (
            lambda: mne.EvokedArray(noise(1), raw_of(noise()).info),
            {},
            "trials",
        ),
        (noise, {"sfreq": 1}, "not raw EEG"),
        (noise, {"measures": "pdc"}, "directed_connectivity"),
        (noise, {"measures": "dwpli"}, "wpli2_debiased"),
        (noise, {"measures": "cohy"}, "complex"),
        (noise, {"segmnt": 2}, "nearest is 'segment'"),
        (noise, {"bandwidth": 2}, "transform to multitaper"),
        (noise, {"sfreq": RATE, "delay": 0.1}, "in seconds"),
        (
            noise,
            {"sfreq": RATE, "transform": "morlet", "bands": "delta"},
            "4 Hz up",
        ),
    ],
)
def test_refusals_name_the_cause(make, options, cause):
    with pytest.raises(cl.InputError, match=cause):
        analyse(make(), **options)
