"""Each binary format, from files that are written here."""

import os
import pickle
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy.io import savemat

from conn_lib import InputError, connectivity, read_recording
from conn_lib.recordings import notes
from conn_lib.recordings.channels import has_position, roles_of, standard_name
from conn_lib.recordings.files import read_with_notes

LABELS = ["EEG T3", "Fc5.", "Cz-REF", "EOG1"]
BRAIN = ["T3", "FC5", "Cz"]
#: Microvolts, at 100 Hz.
DATA = np.random.default_rng(0).integers(-900, 900, (4, 400))
TRIALS = DATA.reshape(4, 5, 80).swapaxes(0, 1)


def write_edf(path, starts=None):
    """Four records of 1 s; `starts` makes it a discontinuous EDF+."""
    bdf = path.suffix == ".bdf"
    labels = LABELS + ["EDF Annotations"] * bool(starts)
    n = len(labels)
    fields = [("X", 80), ("X", 80), ("01.01.20", 8), ("00.00.00", 8)]
    fields += [(256 * (n + 1), 8), ("EDF+D" if starts else "", 44)]
    fields += [(4, 8), (1, 8), (n, 4), *((label, 16) for label in labels)]
    for field in [("", 80), ("uV", 8), *[(-999, 8), (999, 8)] * 2]:
        fields += [field] * n
    for field in [("", 80), (100, 8), ("", 32)]:
        fields += [field] * n
    content = b"\xffBIOSEMI" if bdf else b"0       "
    content += "".join(f"{text:<{size}}" for text, size in fields).encode()
    for k, record in enumerate(np.split(DATA, 4, axis=1)):
        octets = record.astype("<i4").reshape(-1, 1).view("u1")
        content += octets[:, : 3 if bdf else 2].tobytes()
        if starts:
            content += f"+{starts[k]}\x14\x14".encode().ljust(200, b"\0")
    path.write_bytes(content)


def write_brainvision(path):
    channels = "".join(f"Ch{k}={n},,1,uV\n" for k, n in enumerate(LABELS, 1))
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\n"
        "DataFile=x.eeg\nMarkerFile=x.vmrk\nDataFormat=BINARY\n"
        "DataOrientation=MULTIPLEXED\nNumberOfChannels=4\n"
        "SamplingInterval=10000\n[Binary Infos]\nBinaryFormat=INT_16\n"
        f"[Channel Infos]\n{channels}"
    )
    path.with_suffix(".vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\n"
        "DataFile=x.eeg\n[Marker Infos]\nMk1=New Segment,,1,1,0\n"
        "Mk2=New Segment,,151,1,0\nMk3=Stimulus,S  1,390,1,0\n"
    )
    DATA.T.astype("<i2").tofile(path.with_suffix(".eeg"))


def write_eeglab(path, n_trials=1):
    n = 400 // n_trials
    header = {"nbchan": 4, "pnts": n, "trials": n_trials, "srate": 100.0}
    header |= {"xmin": 0.0, "xmax": (n - 1) / 100, "data": "x.fdt"}
    header["chanlocs"] = np.rec.fromarrays([LABELS], names="labels")
    header["event"] = np.array([])
    if n_trials > 1:
        kinds, places = ["go"] * n_trials, np.arange(n_trials)
        header["event"] = np.rec.fromarrays(
            [kinds, 1.0 + n * places, 1 + places], names="type,latency,epoch"
        )
        header["epoch"] = np.rec.fromarrays(
            [1 + places, kinds, 0 * places],
            names="event,eventtype,eventlatency",
        )
    savemat(path, {"EEG": header})
    DATA.T.astype("<f4").tofile(path.with_suffix(".fdt"))


def write_fif(path, data=DATA):
    info = mne.create_info(LABELS, 100, "eeg")
    make = mne.io.RawArray if data.ndim == 2 else mne.EpochsArray
    make(1e-6 * data, info, verbose="error").save(path, verbose="error")


def write_fieldtrip(path, trials=(DATA,)):
    cells = np.empty((2, len(trials)), object)
    for k, trial in enumerate(trials):
        cells[:, k] = 1e-6 * trial, None
        cells[1, k] = np.arange(trial.shape[1]) / 100 - 0.2
    struct = {"trial": cells[0], "time": cells[1]}
    struct["trialinfo"] = np.arange(len(trials))[:, None] % 2 + 1
    savemat(path, {"clean": struct | {"label": np.array(LABELS, object)}})


CONTINUOUS = {
    "x.edf": write_edf,
    "x.bdf": write_edf,
    "x.vhdr": write_brainvision,
    "x.set": write_eeglab,
    "x.fif": write_fif,
    "x.fif.gz": write_fif,
    "fieldtrip.mat": write_fieldtrip,
    "x.npz": lambda p: np.savez(p, eeg=1e-6 * DATA.T, fs=100, labels=LABELS),
    "x.mat": lambda p: savemat(
        p, {"v": 1e-6 * DATA, "t": np.arange(400) / 100, "ch_names": LABELS}
    ),
}
EPOCHED = {
    "x.set": lambda p: write_eeglab(p, 5),
    "x.fif": lambda p: write_fif(p, 1.0 * TRIALS),
    "fieldtrip.mat": lambda p: write_fieldtrip(p, TRIALS),
    "x.npz": lambda p: np.savez(p, x=1e-6 * TRIALS, sfreq=100, names=LABELS),
    "x.mat": lambda p: savemat(
        p, {"x": 1e-6 * TRIALS.transpose(1, 2, 0), "Fs": 100, "label": LABELS}
    ),
}


@pytest.mark.parametrize(
    ("name", "write", "data"),
    [(*item, DATA) for item in CONTINUOUS.items()]
    + [(*item, TRIALS) for item in EPOCHED.items()],
)
def test_each_format_gives_the_samples_written(tmp_path, name, write, data):
    write(tmp_path / name)
    recording = read_recording(tmp_path / name)
    assert recording.ch_names == [*BRAIN, "EOG1"]
    assert recording.info["sfreq"] == 100
    assert has_position(recording.info) == [True, True, True, False]
    np.testing.assert_allclose(1e6 * recording.get_data(), data, atol=1e-3)
    assert list(connectivity(recording, "coh").source) == BRAIN
    with pytest.raises(InputError, match="sfreq is 128"):
        read_recording(tmp_path / name, sfreq=128)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_a_truncated_file_is_named_as_such(tmp_path, name):
    CONTINUOUS[name](tmp_path / name)
    cut = {"x.vhdr": "x.eeg", "x.set": "x.fdt"}.get(name, name)
    content = (tmp_path / cut).read_bytes()
    (tmp_path / cut).write_bytes(content[: len(content) * 3 // 4])
    with pytest.raises(InputError, match="truncated"):
        read_recording(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "lost", "given"),
    [
        ("x.vhdr", "x.eeg", "x.vhdr"),
        ("x.vhdr", "x.vmrk", "x.eeg"),
        ("x.vhdr", "x.vhdr", "x.eeg"),
        ("x.set", "x.fdt", "x.set"),
    ],
)
def test_a_missing_companion_is_named(tmp_path, name, lost, given):
    CONTINUOUS[name](tmp_path / name)
    (tmp_path / lost).unlink()
    with pytest.raises(InputError, match=f"companion file {lost} is missing"):
        read_recording(tmp_path / given)


def gaps(raw):
    return list(
        raw.annotations.onset[raw.annotations.description == "BAD_gap"]
    )


def test_breaks_are_marked_in_every_format_that_has_them(tmp_path):
    write_edf(tmp_path / "x.edf", starts=[0, 1, 7, 8])
    with pytest.warns(RuntimeWarning, match="interrupted 1 time"):
        assert gaps(read_recording(tmp_path / "x.edf")) == [2]
    write_brainvision(tmp_path / "x.vhdr")
    assert gaps(read_recording(tmp_path / "x.vhdr")) == [1.5]
    write_fieldtrip(tmp_path / "x.mat", np.split(DATA, [120], axis=1))
    assert gaps(read_recording(tmp_path / "x.mat")) == [1.2]


def test_fieldtrip_trials_keep_their_times_and_conditions(tmp_path):
    write_fieldtrip(tmp_path / "x.mat", TRIALS)
    epochs = read_recording(tmp_path / "x.mat")
    assert (epochs.tmin, len(epochs["1"]), len(epochs["2"])) == (-0.2, 3, 2)


class Trap:
    """Creates a file when it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("name", ["x.npy", "x.npz", "x.pkl", "renamed.npy"])
def test_nothing_is_unpickled(tmp_path, name):
    trap, path = np.array([Trap(tmp_path / "sprung")]), tmp_path / name
    if name == "x.npy":
        np.save(path, trap)
    elif name == "x.npz":
        np.savez(path, data=DATA, ch_names=trap)
    else:
        path.write_bytes(pickle.dumps(trap))
    with pytest.raises(InputError, match=r"ickle|not a \.npy"):
        read_recording(path, sfreq=100)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"data": DATA}, "No sampling rate"),
        ({"a": DATA, "b": DATA, "fs": 1}, r"name it 'data'.*a \(4, 400\)"),
        ({"data": DATA[0], "fs": 1}, "at least two channels"),
        ({"data": 1j * DATA, "fs": 1}, "real numbers"),
        ({"data": DATA, "fs": 1, "labels": BRAIN}, "names 3 channels"),
        ({"data": TRIALS.transpose(1, 2, 0), "fs": 1}, "ambiguous"),
        ({"data": DATA, "fs": 0}, "0 Hz"),
    ],
)
def test_unclear_arrays_are_refused(tmp_path, variables, cause):
    np.savez(tmp_path / "x.npz", **variables)
    with pytest.raises(InputError, match=cause):
        read_recording(tmp_path / "x.npz")


def test_matlab_epochs_need_names_to_tell_their_axes(tmp_path):
    savemat(tmp_path / "x.mat", {"x": DATA.reshape(4, 16, 25), "fs": 100})
    with pytest.raises(InputError, match="ambiguous"):
        read_recording(tmp_path / "x.mat")


@pytest.mark.parametrize("labels", ["lrlrl", "abcde"])
def test_labels_of_epochs_do_not_name_channels(tmp_path, labels):
    np.savez(tmp_path / "x.npz", x=TRIALS, fs=100, labels=list(labels))
    with pytest.warns(RuntimeWarning, match="labels was not used"):
        epochs = read_recording(tmp_path / "x.npz")
    np.testing.assert_array_equal(epochs.get_data(), TRIALS)


def test_an_oversized_array_is_refused_from_its_header(tmp_path):
    header = {"descr": "<f8", "fortran_order": False, "shape": (64, 10**8)}
    with (tmp_path / "x.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="limit is 1,000,000,000"):
        read_recording(tmp_path / "x.npy", sfreq=500)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_each_format_keeps_the_limit(tmp_path, monkeypatch, name):
    CONTINUOUS[name](tmp_path / name)
    monkeypatch.setattr(notes, "MAX_VALUES", DATA.size - 1)
    with pytest.raises(InputError, match="the limit is"):
        read_recording(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("no.edf", "does not exist"), ("", "not a file"), ("a.edf", "empty")],
)
def test_paths_that_hold_no_recording(tmp_path, name, cause):
    (tmp_path / "a.edf").touch()
    with pytest.raises(InputError, match=cause):
        read_recording(tmp_path / name)


ROLES = {
    "": "Fp1|EEG Fp1-LE|Fp1-F7|E12|ch 3|EXG Channel 0|<b>x</b>|=1+1|$a_|T3",
    "EOG": "EOG1|HEOG|vEOG_up|LOC-A2|left eye|LeftEye",
    "ECG": "ECG ECG|EKG|HeartRate",
    "EMG": "EMG chin",
    "reference": "EEG A2-A1|M1|REF|left mastoid",
    "trigger": "Status|STI 014|TRIGGER",
    "auxiliary": "Right AUX|Accel Channel 0|GYROX|SpO2|EXG5|Not Used",
    "counter": "Sample Index|sample|Unnamed: 0",
    "time": "Time|timestamps|Timestamp (Formatted)|t|unix_time",
    "marker": "Marker0|Marker Channel|events",
}


@pytest.mark.parametrize("role", ROLES)
def test_roles_of_usual_labels(role):
    labels = ROLES[role].split("|")
    assert roles_of(["Cz", *labels])[1:] == [role] * len(labels)


def test_a_numbered_cap_has_no_ears_and_no_standard_places(tmp_path):
    labels = [f"{row}{k}" for row in "ABC" for k in range(1, 33)]
    data = np.random.default_rng(0).standard_normal((96, 200))
    np.savez(tmp_path / "x.npz", data=data, sfreq=100, ch_names=labels)
    raw = read_recording(tmp_path / "x.npz")
    assert set(raw.get_channel_types()) == {"eeg"}
    assert not any(has_position(raw.info))
    assert standard_name("Fp1-F7") is standard_name("EEG A2-A1") is None


@pytest.mark.parametrize(
    ("pattern", "sfreq", "n_brain", "n_times"),
    [
        ("eegmat/Subject00_1.edf", 500, 19, 91_000),
        ("eegmmidb/S001R01.edf", 160, 64, 9760),
        ("eeglab/eeglab_data.set", 128, 30, 30_504),
        ("formats/test.bdf", 2048, 64, 2048),
        ("formats/test.vhdr", 1000, 26, 7900),
        ("formats/OpenBCI*.txt", 250, 8, 22_490),
        ("formats/data_2017*.csv", 256, 4, 30_732),
    ],
)
def test_real_files(pattern, sfreq, n_brain, n_times):
    folder = os.environ.get("CONN_LIB_DATA")
    paths = list(Path(folder).glob(pattern)) if folder else []
    if not paths:
        pytest.skip(f"needs {pattern} in CONN_LIB_DATA")
    found = read_with_notes(paths[0])
    raw = found.recording.pick("eeg")
    assert raw.info["sfreq"] == sfreq
    assert raw.get_data().shape == (n_brain, n_times)
    assert not found.doubts and not gaps(raw)
