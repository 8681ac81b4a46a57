import mne
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.signal import get_window

import conn_lib as cl
from conn_lib.signals import batches
from conn_lib.spectra import fourier_coefficients


@pytest.fixture
def data():
    return np.random.default_rng(0).standard_normal((4, 1000))


def as_raw(data, types="eeg", **options):
    info = mne.create_info(len(data), 100, types)
    return mne.io.RawArray(data.copy(), info, verbose="error", **options)


@pytest.mark.parametrize(
    "window", ["hann", "hamming", "blackman", "bartlett", "boxcar"]
)
def test_coefficients_are_the_literal_sum(data, window, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_BYTES", 2000)
    epochs = 1e-6 * data.reshape(2, 2, 1000)[..., :110] + 3e-6
    z = fourier_coefficients(
        epochs, sfreq=50, segment=0.5, overlap=0.2, window=window
    )
    taper = get_window(window, 25, fftbins=False)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(25) / 50, z.freq))
    pieces = [e[:, s : s + 25] for e in epochs for s in range(0, 86, 20)]
    expected = [
        ((p - p.mean(1, keepdims=True)) * taper) @ waves for p in pieces
    ]
    assert_allclose(z, np.stack(expected, axis=-1), atol=1e-18)
    assert (z.n_observations, z.overlap) == (10, pytest.approx(0.2))


def test_raw_and_epochs_equal_their_arrays(data):
    raw = as_raw(data)
    xr.testing.assert_identical(
        fourier_coefficients(raw), fourier_coefficients(data, sfreq=100)
    )
    epochs = mne.make_fixed_length_epochs(raw, 2, verbose="error")
    xr.testing.assert_identical(
        fourier_coefficients(epochs),
        fourier_coefficients(data, sfreq=100, segment=2, overlap=0),
    )


@pytest.mark.parametrize("first_samp", [0, 12_345])
@pytest.mark.parametrize("dated", [False, True])
def test_bad_spans_and_nan_are_left_out_and_counted(data, first_samp, dated):
    whole = fourier_coefficients(data, sfreq=100, overlap=0)
    data[2, 950] = np.nan
    raw = as_raw(data, first_samp=first_samp)
    if dated:
        raw.set_meas_date(1e9)
    texts = ["BAD_blink", "stimulus", "bad boundary", "EDGE boundary"]
    raw.set_annotations(mne.Annotations([2, 5, 6.5, 8], [2, 1, 0, 0], texts))
    z = fourier_coefficients(raw, overlap=0)
    assert_allclose(z, whole[..., [0, 1, 4, 5, 7, 8]])
    assert (z.n_observations, z.n_dropped) == (6, 4)


def test_an_epoch_with_nan_is_left_out(data):
    array = data.reshape(4, 2, 500)
    array[1, 0, 7] = np.inf
    epochs = mne.EpochsArray(
        array, mne.create_info(2, 100, "eeg"), verbose="error"
    )
    result = cl.connectivity(epochs, "coh")
    assert (result.n_observations, result.n_dropped) == (3, 1)


def test_a_channel_that_is_all_nan_is_named(data):
    data[3] = np.nan
    with pytest.raises(cl.InputError, match="channel '3'"):
        cl.connectivity(as_raw(data), "coh")


def test_only_good_brain_channels_enter(data):
    raw = as_raw(data, ["eeg", "stim", "mag", "eeg"])
    raw.info["bads"] = ["3"]
    result = cl.connectivity(raw, "coh")
    assert list(result.source) == ["0", "2"]
    assert result.channels_left_out == "1, 3"
    assert cl.connectivity(as_raw(data, "misc"), "coh").sizes["source"] == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sfreq": 250}, "sampled at 100"),
        ({"ch_names": list("abcd")}, "its own"),
    ],
)
def test_options_that_contradict_a_recording_are_refused(
    data, options, message
):
    with pytest.raises(cl.InputError, match=message):
        cl.connectivity(as_raw(data), "coh", **options)
