"""The one pass that finds NaN, flat channels and the scale."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import conn_lib as cl
from conn_lib.signals import batches
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals


@pytest.fixture
def epochs(monkeypatch):
    """Seven epochs, which make three full batches and one that is not."""
    monkeypatch.setattr(batches, "_BATCH_BYTES", 2 * 8 * 3 * 40)
    return np.random.default_rng(0).standard_normal((7, 3, 40))


@pytest.mark.parametrize("n_samples", [40, 20])
def test_segments_have_their_own_extremes(epochs, n_samples):
    epochs[6, 1, -n_samples:] = 3.0
    epochs[0, 2, 0] = 99.0
    within = [(epoch, 0, 40) for epoch in range(1, 7)]
    cut = Segments(as_signals(epochs, 1), n_samples, 0, within)
    assert_array_equal(cut.peak, abs(epochs[1:]).max(axis=(0, 2)))
    assert np.argwhere(cut.constant).tolist() == [[cut.count - 1, 1]]


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("join", [np.asarray, np.hstack])
def test_the_very_last_sample_is_checked(epochs, join, bad):
    epochs[-1, 1, -1] = bad
    with pytest.raises(cl.InputError, match="samples in channel '1'\\."):
        cl.connectivity(join(epochs), "coh", sfreq=30, segment=1)


def test_a_sum_that_overflows_is_no_infinite_sample(epochs):
    data = np.hstack(epochs) + 10
    huge, plain = (
        cl.connectivity(x, "coh", sfreq=10).coh for x in (1e305 * data, data)
    )
    assert_allclose(huge, plain, atol=1e-12)
