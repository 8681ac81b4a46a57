"""Events and states, in recordings whose times are known."""

import mne
import numpy as np
import pytest

from conn_book.common.events import event_onsets, events_of, state_spans
from conn_lib import InputError


def recording(codes=0, name="label", first_samp=250):
    data = np.zeros((2, 1000))
    data[1] = codes
    info = mne.create_info(["Cz", name], 100, ["eeg", "stim"])
    return mne.io.RawArray(data, info, first_samp, verbose="error")


@pytest.mark.parametrize("date", [None, 1e9])
def test_onsets_count_from_the_first_sample_and_match_tags(date):
    raw = recording().set_meas_date(date)
    texts = ["Stimulus/S  1", "Stimulus/S  2", "BAD_x", "Stimulus/S  1"]
    raw.set_annotations(mne.Annotations([1, 2, 3, 4.5], 0, texts))
    assert list(events_of(raw)) == texts[:2]
    assert list(event_onsets(raw, "S 1")) == [100, 450]
    assert list(event_onsets(raw, "Stimulus")) == [100, 200, 450]
    with pytest.raises(InputError, match="Unknown event 'BAD_x'"):
        event_onsets(raw, "BAD_x")


def test_trigger_codes_are_found_beside_annotations_and_status_bits():
    codes = np.repeat([0, 5, 3, 0, 5], 200) + 2**16 * (np.arange(1000) > 700)
    raw = recording(codes, "Status")
    assert list(events_of(raw)) == ["3", "5"]
    raw.set_annotations(mne.Annotations([1], 0, ["start"]))
    assert list(event_onsets(raw, "5")) == [200, 800]
    assert list(event_onsets(raw, "3")) == [400]


def test_the_events_of_epochs_are_their_places():
    events = np.array([[0, 0, 1], [50, 0, 2], [90, 0, 1]])
    epochs = mne.EpochsArray(
        np.zeros((3, 1, 10)),
        mne.create_info(1, 100, "eeg"),
        events,
        event_id={"a/left": 1, "a/right": 2},
        verbose="error",
    )
    assert list(event_onsets(epochs, "left")) == [0, 2]
    assert list(event_onsets(epochs, "a")) == [0, 1, 2]


def test_spans_of_a_state_are_joined_where_they_touch():
    raw = recording()
    raw.set_annotations(
        mne.Annotations([1, 2, 5, 7], [1, 1.5, 1, 1], ["N2", "N2", "W", "N2"])
    )
    assert state_spans(raw, "N2").tolist() == [[100, 350], [700, 800]]
    with pytest.raises(InputError, match=r"never .* \(N2, W\)"):
        state_spans(raw, "N3")


@pytest.mark.parametrize("state", ["0", "label=0", "label = 0.0"])
def test_zero_is_a_state_of_a_label_column_and_nan_is_none(state):
    raw = recording(np.repeat([0, 1, np.nan, 0], 250))
    assert state_spans(raw, state).tolist() == [[0, 250], [750, 1000]]
    assert list(event_onsets(raw, "1")) == [250]
