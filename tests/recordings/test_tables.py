"""A table gives the numbers that were written, however it was saved."""

import io

import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conn_lib import InputError, read_recording
from conn_lib.recordings.clock import Clock
from conn_lib.recordings.files import read_with_notes
from conn_lib.recordings.table_cells import to_number

NAMES = ["Fz", "Cz", "Pz"]
DATA = np.random.default_rng(0).normal(0, 900, (3, 200)).round(2)
FRAME = pd.DataFrame(
    {"time": np.arange(200) / 250, **dict(zip(NAMES, DATA, strict=True))}
)
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
LINES = CLEAN.splitlines()


@pytest.fixture
def save(tmp_path):
    def save(text, encoding="utf-8", name="table.csv"):
        if not isinstance(text, str):
            text = "\n".join(text)
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def grouped(separator, group, point):
    def cell(value):
        return f"{value:,.3f}".translate({44: group, 46: point})

    return FRAME.map(cell).to_csv(sep=separator, index=False)


def savetxt(array, **options):
    buffer = io.StringIO()
    np.savetxt(buffer, array, **options)
    return buffer.getvalue()


SAVED = {
    "clean": CLEAN,
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": FRAME.to_string(index=False),
    "decimal comma": FRAME.to_csv(sep=";", decimal=",", index=False),
    "blanks and commas": FRAME.to_csv(sep=" ", decimal=",", index=False),
    "quoted decimal comma": FRAME.to_csv(decimal=",", index=False),
    "thousands commas": grouped(",", ",", "."),
    "thousands points": grouped(";", ".", ","),
    "thousands spaces": grouped(";", "\xa0", ","),
    "typographic minus": CLEAN.replace("-", "−"),
    "capitals": CLEAN.upper(),
    "quoted": FRAME.to_csv(index=False, quoting=1),
    "pandas index": FRAME.to_csv(),
    "r row names": '"time","Fz","Cz","Pz"\n'
    + "\n".join(f'"{k}",{line}' for k, line in enumerate(LINES[1:], 1)),
    "title": f"Session 3, eyes closed\nSubject:,12,,\n,,,\n{CLEAN}",
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "empty rows": "\n".join([*LINES[:9], "", ",,,", *LINES[9:], ",,,", " "]),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "group names": f",EEG,EEG,EEG\n{CLEAN}",
    "savetxt": savetxt(FRAME, header="time Fz Cz Pz"),
    "milliseconds": FRAME.assign(time=4 * FRAME.index)
    .rename(columns={"time": "Time (ms)"})
    .to_csv(index=False),
    "minutes": FRAME.assign(time=FRAME.time / 60)
    .rename(columns={"time": "Time (min)"})
    .to_csv(index=False),
    "unix time": FRAME.assign(time=1.6e12 + 4 * FRAME.index).to_csv(
        index=False
    ),
    "dates": FRAME.assign(
        time=pd.date_range("2024-01-02", periods=200, freq="4ms")
    ).to_csv(index=False),
    "rate in a comment": "# Sampling rate: 0.25 kHz\n"
    + FRAME[NAMES].to_csv(index=False),
    "rate after dots": "# samplerate..= 250.000\n"
    + FRAME[NAMES].to_csv(index=False),
    "rate in a cell": "Sample rate,250,\n" + FRAME[NAMES].to_csv(index=False),
    "a row for each channel": FRAME.T.to_csv(header=False),
    "text column": FRAME.assign(who="a, b").to_csv(index=False),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_recording(save, form):
    raw = read_recording(save(SAVED[form])).pick("eeg")
    assert (raw.ch_names, raw.info["sfreq"]) == (NAMES, 250)
    np.testing.assert_allclose(raw.get_data(), DATA)
    assert not len(raw.annotations)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(
    "header", ["time,Fz (µV),Cz [µV],Pz_uV", "time,Fz,Cz,Pz\ns,µV,µV,µV"]
)
def test_stated_units_become_volts_in_any_encoding(save, encoding, header):
    raw = read_recording(save([header, *LINES[1:]], encoding))
    np.testing.assert_allclose(raw.get_data(NAMES), 1e-6 * DATA)


def test_a_name_in_an_unmarked_code_page_is_flagged(save):
    found = read_with_notes(save(CLEAN.replace("Fz", "Stirn ä"), "cp1252"))
    assert "Windows-1252" in found.doubts[0]
    assert "Stirn ä" in found.recording.ch_names


@pytest.mark.parametrize(
    "text",
    [savetxt(DATA.T), savetxt(DATA), pd.DataFrame(DATA.T).to_csv(index=False)],
    ids=["columns", "rows", "numbered"],
)
def test_a_table_with_no_names_needs_the_rate(save, text):
    with pytest.raises(InputError, match=r"No sampling rate.*sfreq"):
        read_recording(save(text))
    raw = read_recording(save(text), sfreq=100)
    assert raw.ch_names == ["0", "1", "2"]
    np.testing.assert_allclose(raw.get_data(), DATA)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN[:-12], "truncated.*Line 201"),
        ([*LINES[:9], "1,2", *LINES[9:]], "Line 10 has 2 cells"),
        ([*LINES[:9], "1,2,3,4,5", *LINES[9:]], "Line 10 has 5 cells"),
        ([*LINES[:9], "0.03,1,high,3", *LINES[9:]], "10 has 'high' in.*'Cz'"),
        ([*LINES, "Total,1,2,3"], "Line 202"),
        (CLEAN.replace(".", ","), "Line 1 has 4 cells.*decimal commas"),
        (CLEAN.replace("Cz", "Fz"), "Two channels are named 'Fz'"),
        (FRAME[::-1].to_csv(index=False), "backwards"),
        (FRAME.melt("time").to_csv(index=False), "long form"),
        (LINES[:1], "no table of numbers"),
        ("\0\1\2\3" * 99, "binary"),
        (f"# fs=100\n# sfreq=200\n{CLEAN}", "several rates"),
        (f"# Sample rate: 1,000 Hz\n{CLEAN}", "'1,000'.*ambiguous"),
        (
            FRAME.assign(time=4 * FRAME.index).to_csv(),
            "no stated unit.*250 Hz",
        ),
        (FRAME.assign(Cz="5 uV").to_csv(), "'Cz' holds text"),
        (FRAME[NAMES].map("{:,.0f}".format).to_csv(sep=";"), "ambiguous"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_refusals_name_the_cause(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_recording(save(text))


@pytest.mark.parametrize("rate", ["2 000 Hz", "2'000", "2 kS/s", "2k", "2e3"])
def test_ways_to_write_a_rate(save, rate):
    text = f"# Sampling rate: {rate}\n" + FRAME[NAMES].to_csv(index=False)
    assert read_recording(save(text)).info["sfreq"] == 2000


@pytest.mark.parametrize("header", ["# ch1 ch2 ECG", "3 7 12"])
def test_names_that_could_pass_for_prose_or_for_a_sample(save, header):
    raw = read_recording(save(f"{header}\n{savetxt(DATA.T)}"), sfreq=100)
    assert raw.ch_names == header.lstrip("# ").split()
    np.testing.assert_allclose(raw.get_data(), DATA)


def test_a_rate_that_contradicts_the_file_is_refused(save):
    with pytest.raises(InputError, match=r"sfreq is 500.*250 Hz"):
        read_recording(save(CLEAN), sfreq=500)


def test_missing_values_stay_in_their_place(save):
    frame = FRAME[NAMES].astype(object)
    frame.iloc[0, 0], frame.iloc[5, 1] = "n/a", "#DIV/0!"
    frame.iloc[50:60] = ""
    data = read_recording(save(frame.to_csv(index=False)), sfreq=1).get_data()
    expected = DATA.copy()
    expected[0, 0] = expected[1, 5] = expected[:, 50:60] = np.nan
    np.testing.assert_allclose(data, expected)


@pytest.mark.parametrize("column", ["time", "Sample Index"])
def test_lost_rows_are_marked(save, column):
    frame = FRAME.assign(**{"Sample Index": FRAME.index % 64})
    text = frame[[column, *NAMES]].drop(range(100, 110)).to_csv(index=False)
    notes = read_recording(save(text), sfreq=250).annotations
    assert (list(notes.description), list(notes.onset)) == (["BAD_gap"], [0.4])


def test_markers_become_annotations(save):
    frame = FRAME.assign(Marker=0, event="")
    frame.loc[25:27, "Marker"], frame.loc[50:74, "event"] = 7, "BAD blink"
    lines = frame.to_csv(index=False).splitlines()
    lines.insert(101, "0.398,,,,,tone")
    raw = read_recording(save(lines))
    notes = raw.annotations
    assert list(notes.description) == ["7", "BAD blink", "tone"]
    np.testing.assert_allclose(notes.onset, [0.1, 0.2, 0.4])
    assert notes.duration[1] == pytest.approx(0.1)
    np.testing.assert_allclose(raw.get_data(NAMES), DATA)


def test_a_repeating_time_axis_gives_epochs(save):
    info = mne.create_info(NAMES, 100, "eeg")
    data = DATA.reshape(3, 4, 50).swapaxes(0, 1)
    saved = mne.EpochsArray(data, info, tmin=-0.1, verbose="error")
    frame = saved.to_data_frame(scalings={"eeg": 1})
    epochs = read_recording(save(frame.to_csv(index=False))).pick("eeg")
    np.testing.assert_allclose(epochs.times, saved.times)
    np.testing.assert_allclose(epochs.get_data(), data)


def test_unnamed_columns_are_told_by_their_values(save):
    steps = np.arange(200)
    table = np.column_stack([steps, steps / 250, *DATA, steps % 50 == 9])
    found = read_with_notes(save(savetxt(table)), 250)
    assert found.left_out == {"0": "counter", "1": "time", "5": "marker"}


@pytest.mark.parametrize(
    ("column", "names"),
    [("label", (0, 1)), ("eyeDetection", (0, 1)), ("phase", ("rest", "task"))],
)
def test_the_runs_of_a_label_become_spans(save, column, names):
    states = np.repeat([*names, names[0]], [50, 100, 50])
    text = FRAME.assign(**{column: states}).to_csv(index=False)
    raw = read_recording(save(text))
    notes = raw.annotations
    assert list(notes.description) == [str(s) for s in states[[0, 50, 150]]]
    np.testing.assert_allclose(notes.onset, [0, 0.2, 0.6])
    np.testing.assert_allclose(notes.duration, [0.2, 0.4, 0.2])
    assert raw.pick("eeg").ch_names == NAMES


def test_two_forms_of_a_character_are_one(save):
    frame = FRAME.assign(state=["fermé", "ferme\u0301"] * 100)
    text = frame.to_csv(index=False).replace("z", "z（µV）")
    raw = read_recording(save(text))
    assert list(raw.annotations.description) == ["fermé"]
    np.testing.assert_allclose(raw.get_data(NAMES), 1e-6 * DATA)


def test_a_table_of_epochs_keeps_its_conditions(save):
    times = np.tile(np.arange(50) / 250, 4)
    frame = FRAME.assign(time=times, condition=np.repeat(list("abba"), 50))
    epochs = read_recording(save(frame.to_csv(index=False)))
    assert list(epochs["b"].selection) == [1, 2]
    assert list(epochs.events[:, 0]) == [0, 50, 100, 150]


@pytest.mark.parametrize("hold", [1, 2, 4])
def test_a_headerless_headset_gives_only_its_eeg(save, hold):
    rng = np.random.default_rng(0)
    packet = np.arange(2000) // hold
    tilt = rng.normal(0, 0.02, (3, 2000))
    tilt[0] = np.repeat(50 * tilt[0, ::10], 10)
    tilt[1] *= 50 * (np.arange(2000) % 10 == 0)
    eeg = rng.normal(5e4, 30, (4, 2000))
    clock = 1.7e9 + packet * hold / 200
    table = np.vstack([packet % 256, eeg, tilt, 0 * clock, clock])
    kept = np.delete(table, range(800, 840), axis=1)
    found = read_with_notes(save(savetxt(kept.T, fmt="%.4f")))
    raw = found.recording.pick("eeg")
    assert (raw.ch_names, raw.info["sfreq"]) == (list("1234"), 200)
    assert list(raw.annotations.onset) == [4]
    assert [doubt.split(": ")[1] for doubt in found.doubts] == ["7.", "5, 6."]


def test_a_muse_summary_is_not_taken_for_raw_eeg(save):
    sites = ["TP9", "AF7", "AF8", "TP10"]
    columns = [f"{kind}_{site}" for kind in ("Alpha", "RAW") for site in sites]
    frame = pd.DataFrame(DATA.reshape(-1, 8), columns=columns)
    frame["TimeStamp"] = pd.date_range("2024-01-02", periods=75, freq="s")
    with pytest.raises(InputError, match="not raw EEG"):
        read_recording(save(frame.to_csv(index=False)))


def test_each_column_is_scaled_by_its_own_unit(save):
    header = "time,Fz (UV),Cz [millivolts],Pz"
    with pytest.warns(RuntimeWarning, match="no unit: Pz"):
        data = read_recording(save([header, *LINES[1:]])).get_data(NAMES)
    np.testing.assert_allclose(data, DATA * [[1e-6], [1e-3], [1e-6]])


@pytest.mark.parametrize("lost", [0, 200])
def test_chunks_that_are_stamped_one_by_one_are_no_losses(lost):
    late = np.repeat(np.random.default_rng(0).normal(0, 0.006, 250), 40)
    stamps = np.delete(
        np.arange(10_000) / 1000 + late, range(4000, 4000 + lost)
    )
    assert list(Clock(stamps, "stamps").breaks) == [4000] * bool(lost)


@given(
    st.integers(0, 99), st.integers(300, 4000), st.sampled_from([0, 12, 60])
)
def test_a_wireless_clock_shows_losses_but_not_jitter(seed, packet, lost):
    rng = np.random.default_rng(seed)
    late = np.repeat(rng.uniform(0, 0.015, 500), 12)
    stamps = (np.arange(6000) / 256 + late).round(3)
    first = packet // 12 * 12
    clock = Clock(np.delete(stamps, range(first, first + lost)), "stamps")
    assert list(clock.breaks) == [first] * bool(lost)
    assert clock.rate == 256


@pytest.mark.parametrize("rate", [173.61, 256, 600, 2048])
def test_stamps_rounded_to_milliseconds_give_the_rate(rate):
    clock = Clock((np.arange(20_000) / rate).round(3), "stamps")
    assert not len(clock.breaks)
    assert clock.rate == pytest.approx(rate, rel=1e-6)


@given(st.floats(-1e9, 1e9))
def test_numbers_survive_both_conventions(value):
    text = f"{value:,.4f}"
    swapped = text.translate({44: 46, 46: 44})
    assert to_number(text, ".") == to_number(swapped, ",") == round(value, 4)
