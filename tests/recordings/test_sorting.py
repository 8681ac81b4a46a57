"""Which channels are brain, and where on the head they are."""

import mne
import numpy as np
import pytest

from conn_lib.recordings.channels import has_position, standard_name
from conn_lib.recordings.files import with_notes
from conn_lib.recordings.roles import role_by_values, roles_of

ROLES = {
    "": "Fp1|EEG Fp1-LE|Fp1-F7|E12|ch 3|EXG Channel 0|<b>x</b>|=1+1|$a_|T3"
    "|EEG (sec)",
    "EOG": "EOG1|HEOG|vEOG_up|LOC-A2|left eye|LeftEye|EEG ROC-REF",
    "ECG": "ECG ECG|EKG|HeartRate|EEG EKG1-REF",
    "EMG": "EMG chin|Chin1-Chin2|Leg L|LLeg|RAT",
    "reference": "EEG A2-A1|M1|REF|left mastoid",
    "trigger": "Status|STI 014|TRIGGER",
    "auxiliary": "Right AUX|Accel Channel 0|GYROX|SpO2|EXG5|Not Used|X (g)",
    "counter": "Sample Index|sample|Unnamed: 0",
    "time": "Time|timestamps|Timestamp (Formatted)|t|unix_time",
    "marker": "Marker0|Marker Channel|events|Sleep stage",
}


def series(stems, count, form="{0}{1}"):
    numbers = range(1, count + 1)
    return [form.format(s, k, k + 1) for s in stems.split() for k in numbers]


def sorted_noise(labels, types="eeg"):
    data = np.random.default_rng(0).standard_normal((len(labels), 200))
    info = mne.create_info(labels, 100, types)
    return with_notes(mne.io.RawArray(data, info, verbose="error"))


@pytest.mark.parametrize("role", ROLES)
def test_roles_of_usual_labels(role):
    labels = ROLES[role].split("|")
    assert roles_of(["Cz", *labels])[1:] == [role] * len(labels)


@pytest.mark.parametrize(
    ("brain", "others"),
    [
        (
            "F3-M2|C4:M1|EEG O1-A2",
            "E1-M2|E2|Snore|Thor|ABD|Flow|Leg L|Position|HR|Nasal Pressure",
        ),
        ("Fp1-F7|F7-T3|Fz-Cz", "ECG1|ECG2|Photic"),
        (
            "EEG Fp1-Ref|EEG Cz-Ref|POL FT9|EEG O1-Ref",
            "POL E|POL X1|POL $A1|POL DC01|DC02|EEG A1-Ref",
        ),
    ],
)
def test_clinical_montages_are_sorted_and_placed(brain, others):
    brain, others = brain.split("|"), others.split("|")
    found = sorted_noise(brain + others)
    assert list(found.left_out) == others and not found.doubts
    assert sum(has_position(found.recording.info)) == len(brain)
    assert all(n in found.recording.info["description"] for n in others)


def test_a_bipolar_channel_lies_between_its_electrodes():
    raw = sorted_noise(["F3-M2", "C3-M2", "F3-C3"]).recording
    assert raw.ch_names == ["F3", "C3", "F3-C3"]
    first, second, pair = (channel["loc"][:3] for channel in raw.info["chs"])
    np.testing.assert_allclose(pair, (first + second) / 2)
    assert standard_name("Fp1-F7") is standard_name("EEG A2-A1") is None


@pytest.mark.parametrize(
    "labels",
    [
        series("A B C", 32),
        series("E", 8),
        series("C F P", 6),
        series("A M LT", 8, "POL {0}{1}"),
        series("A C E", 5, "{0}{1}-{0}{2}"),
    ],
)
def test_numbered_contacts_are_no_ears_eyes_or_scalp_sites(labels):
    found = sorted_noise(labels)
    assert not found.left_out and not found.doubts
    assert not any(has_position(found.recording.info))


def test_contacts_that_are_named_like_sensors_are_in_doubt():
    found = sorted_noise([*series("LT ACC LOC", 4), "EKG1", *series("DC", 4)])
    assert list(found.left_out) == ["EKG1", *series("DC", 4)]
    assert "ACC1" in found.doubts[0] and "LOC4" in found.doubts[0]
    assert "EKG1" in found.doubts[1] and "LT1" not in "".join(found.doubts)


def test_numbered_inputs_are_no_contacts():
    others = series("Marker Analog TTL Impedance AUX", 4)
    assert list(sorted_noise(series("ch", 8) + others).left_out) == others


@pytest.mark.parametrize("kind", ["seeg", "misc"])
def test_a_stated_type_is_believed(kind):
    found = sorted_noise(["EKG1", "A1", "temporal pole"], kind)
    assert not found.left_out and not found.doubts


def test_an_unknown_name_on_the_scalp_is_in_doubt():
    found = sorted_noise(["Fz", "Cz", "Gurt"])
    assert not found.left_out and found.doubts[0].endswith(": Gurt.")


def test_a_recording_with_no_brain_channel_says_so():
    assert "None of these" in sorted_noise(["Accel X", "Accel Y"]).doubts[0]


@pytest.mark.parametrize("seed", range(5))
def test_poor_signals_are_still_signals(seed):
    noise = np.random.default_rng(seed).standard_normal(5000)
    wave = np.sin(np.arange(5000) / 100 + seed)
    mostly_flat = noise * (np.arange(5000) < 500)
    drifting = noise + np.arange(5000) / 5
    for values in noise.round(), noise.cumsum(), wave, mostly_flat, drifting:
        assert role_by_values(values) == ""
