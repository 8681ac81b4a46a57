"""Folders of resting EEG. The .bin files are made to their description."""

import struct

import mne
import numpy as np
import pytest

import conn_lib as cl
from conn_book.papers.nolte.folders import are_the_papers, resting_recordings
from conn_lib.spectra import fourier_coefficients


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape).astype("f4")


def write_bin(path, samples):
    numbers = [value for channel in samples for value in channel]
    path.write_bytes(struct.pack(f"<{len(numbers)}f", *numbers))


def raw_of(samples, sfreq=100, first_samp=0):
    info = mne.create_info(["Fz", "Cz", "Pz"], sfreq, "eeg")
    return mne.io.RawArray(1e-5 * samples, info, first_samp, verbose="error")


def test_the_papers_files_are_read_in_order_and_cut_within_blocks(tmp_path):
    samples = noise(19, 3 * 1024)
    for number in (10, 2, 1):
        write_bin(tmp_path / f"sub{number}.bin", samples)
    data = resting_recordings(tmp_path, 2)
    assert list(data.recordings) == ["sub1.bin", "sub2.bin"]
    assert data.credit.startswith("2 of the 3")
    raw = data.recordings["sub1.bin"]
    np.testing.assert_array_equal(raw.get_data(), samples)
    blocks = samples.reshape(19, 3, 1024).swapaxes(0, 1).astype(float)
    expected = fourier_coefficients(blocks, sfreq=256, segment=1)
    assert expected.sizes["observation"] == 3 * 7
    np.testing.assert_allclose(fourier_coefficients(raw), expected, atol=1e-9)
    assert not are_the_papers(data)


@pytest.mark.parametrize(
    ("name", "shape"),
    [("sub2.bin", (18, 1024)), ("sub2.bin", (19, 0)), ("x.bin", (19, 1024))],
)
def test_other_bin_files_are_refused(tmp_path, name, shape):
    write_bin(tmp_path / "sub1.bin", noise(19, 1024))
    write_bin(tmp_path / name, noise(*shape))
    with pytest.raises(cl.InputError, match=f"In {name}: .*no header"):
        resting_recordings(tmp_path)


def test_epochs_gaps_and_flat_channels(tmp_path):
    samples = noise(3, 1000)
    epochs = mne.make_fixed_length_epochs(raw_of(samples), 2, verbose="error")
    epochs.save(tmp_path / "a-epo.fif", verbose="error")
    samples[1], samples[0, 210:230] = 0, np.nan
    raw_of(samples, 100, 555).save(tmp_path / "b_raw.fif", verbose="error")
    joined, spoilt = resting_recordings(tmp_path).recordings.values()
    assert fourier_coefficients(joined).sizes["observation"] == 5 * 3
    assert spoilt.ch_names == ["Fz", "Pz"]
    usable = spoilt.get_data(reject_by_annotation="omit", verbose="error")
    assert usable.shape == (2, 980)
    assert np.isfinite(usable).all()
    with pytest.raises(cl.InputError, match="lower fmax"):
        resting_recordings(tmp_path, fmax=50)
    raw_of(noise(3, 500), 128).save(tmp_path / "c_raw.fif", verbose="error")
    with pytest.raises(cl.InputError, match=r"c_raw\.fif at 128 Hz"):
        resting_recordings(tmp_path)
