import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import hilbert

import conn_lib as cl
from conn_lib.measures import across_frequency
from conn_lib.spectra import fourier_coefficients

NAMES = ["imcoh_hilbert", "eic_classic", "eic"]


@pytest.mark.parametrize("n_times", [64, 67, 1300])
@pytest.mark.parametrize("chunk", [100, 2**16])
def test_envelope_measures_are_the_papers_equations(
    n_times, chunk, monkeypatch
):
    monkeypatch.setattr(across_frequency, "_CHUNK_SIZE", chunk)
    monkeypatch.setattr(
        "conn_lib.spectra.coefficients.BLOCK_BYTES", 100 * chunk
    )
    data = np.random.default_rng(0).standard_normal((15, 3, n_times))
    data[:, 2] += np.roll(data[:, 0], 3, axis=-1)
    result = cl.connectivity(data, NAMES, sfreq=n_times, fmin=5, fmax=20)
    z = fourier_coefficients(data, sfreq=n_times).values
    for i, j in [(0, 1), (2, 0), (1, 2)]:
        d = (z[i] * z[j].conj()).imag
        icoh2 = d.mean(1) / np.mean([abs(hilbert(one)) for one in d.T], 0)
        icoh1 = cl.measure("imcoh", z[i], z[j])
        expected = icoh2, abs(hilbert(icoh1)), abs(hilbert(icoh2))
        for name, values in zip(NAMES, expected, strict=True):
            assert_allclose(result[name][i, j], values[5:21], atol=1e-12)


def test_102_channels_need_far_less_than_pairs_times_observations():
    data = np.random.default_rng(0).standard_normal((200, 102, 64))
    cl.connectivity(data[:, :2], "eic", sfreq=64)
    tracemalloc.start()
    cl.connectivity(data, "eic", sfreq=64)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 102**2 * 33 * 200 / 5
