"""Multitapers and wavelets, against mne-connectivity and plain loops."""

import numpy as np
import pytest
import xarray as xr
from mne.time_frequency import dpss_windows, morlet
from mne_connectivity import spectral_connectivity_epochs

import conn_lib as cl
from conn_lib.measures import MEASURES
from conn_lib.measures.moments import Moments, pair_sums
from conn_lib.spectra import fourier_coefficients

SHARED = ["cohy", "coh", "imcoh", "pli", "wpli", "dpli", "pli2_unbiased"]
SHARED += ["wpli2_debiased", "plv", "ciplv", "ppc"]
OVER_TAPERS = [name for name, row in MEASURES.items() if row.over_tapers]
WAVELETS = cl.Morlet([10, 20, 33], n_cycles=[3, 4, 7], decim=3)


@pytest.fixture(scope="module")
def epochs():
    x = np.random.default_rng(0).standard_normal((12, 3, 203))
    x[:, 1, 3:] += x[:, 0, :-3] + 5
    return x[..., 3:]


def assert_agrees(data, sfreq, transform, **peer):
    pairs = np.tril_indices(data.shape[1], -1)
    limits = {"sfreq": sfreq, "fmin": 6, "fmax": 40}
    theirs = spectral_connectivity_epochs(
        data, method=SHARED, indices=pairs, verbose="error", **limits, **peer
    )
    ours = cl.connectivity(data, SHARED, transform=transform, **limits)
    for name, result in zip(SHARED, theirs, strict=True):
        found = ours[name].values[pairs]
        np.testing.assert_allclose(found, result.get_data(), 0, 1e-10)


@pytest.mark.parametrize("bandwidth", [None, 1.2, 3])
def test_multitaper_agrees_with_mne_connectivity(epochs, bandwidth):
    tapers = cl.Multitaper(bandwidth)
    assert_agrees(epochs, 100, tapers, mt_bandwidth=bandwidth)


def test_morlet_agrees_with_mne_connectivity(epochs):
    freqs, cycles = np.array([7.0, 12.5, 40]), np.array([4.0, 3, 2])
    peer = {"mode": "cwt_morlet", "cwt_freqs": freqs, "cwt_n_cycles": cycles}
    assert_agrees(epochs, 100, cl.Morlet(freqs, cycles), **peer)


def test_both_agree_with_mne_connectivity_on_real_eeg(real_data):
    raw = next(iter(real_data("eegmmidb").recordings.values()))
    data = raw.get_data()[::16, : 20 * 320].reshape(4, 20, 320).swapaxes(0, 1)
    assert_agrees(data, 160, cl.Multitaper(4), mt_bandwidth=4)
    freqs = np.array([10.0, 25])
    peer = {"mode": "cwt_morlet", "cwt_freqs": freqs}
    assert_agrees(data, 160, cl.Morlet(freqs), **peer)


def test_every_measure_over_tapers_equals_its_plain_sums(epochs, monkeypatch):
    monkeypatch.setattr("conn_lib.spectra.coefficients.BLOCK_BYTES", 50_000)
    tapers, shares = dpss_windows(200, 2, 4, sym=False)
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    z = np.fft.rfft(centred[:, :, None] * tapers * np.sqrt(shares)[:, None])
    z = z.transpose(1, 3, 2, 0)[:, 1:-1]
    names = [name for name in OVER_TAPERS if not MEASURES[name].bins_above]
    found = cl.connectivity(
        epochs, names, sfreq=100, transform=cl.Multitaper(2)
    )
    for name in names:
        sums = pair_sums(z[2], z[1], MEASURES[name].needs, tapered=True)
        plain = MEASURES[name].estimate(Moments(12, sums))
        np.testing.assert_allclose(found[name][2, 1, 1:-1], plain, 0, 1e-10)
    power = (abs(z) ** 2).sum(axis=2)[:, 30]
    pec = found.pec_power.values[2, 1, 31]
    assert pec == pytest.approx(np.corrcoef(power)[2, 1])


@pytest.mark.parametrize("transform", [None, cl.Multitaper(2), WAVELETS])
def test_coefficients_give_what_the_series_give(epochs, transform):
    names = ["cohy", "wpli", "dpli", "opec_global_log"]
    names += ["eic", "psi"] * (transform is not WAVELETS)
    options = {"sfreq": 100, "transform": transform}
    z = fourier_coefficients(epochs, **options)
    crop = {"fmin": 8, "fmax": 30}
    xr.testing.assert_allclose(
        cl.connectivity(z.T, names, **crop),
        cl.connectivity(epochs, names, **options, **crop),
    )
    test = {"measure": "wpli", "n_resamples": 39, "rng": 0} | crop
    for call, own in [
        (cl.significance, {"method": "conjugate", "correction": "cluster"}),
        (cl.significance, {"method": "shuffle", "correction": "max"}),
        (cl.inference.bootstrap_interval, {}),
    ]:
        xr.testing.assert_allclose(
            call(z, **test, **own), call(epochs, **test, **own, **options)
        )


def test_only_marked_times_feel_the_edge(epochs):
    options = {"sfreq": 100, "transform": cl.Morlet([10, 30], n_cycles=3)}
    whole = cl.connectivity(epochs, "cohy", **options).cohy[0, 1, :, 50:150]
    cut = cl.connectivity(epochs[..., 50:150], "cohy", **options).cohy[0, 1]
    changed = abs(cut.values - whole.values) > 1e-12
    np.testing.assert_array_equal(changed, cut.edge)


def test_time_is_that_of_the_epochs_and_survives_netcdf(epochs, tmp_path):
    import mne

    info = mne.create_info(3, 100, "eeg")
    data = mne.EpochsArray(epochs, info, tmin=-0.5, verbose="error")
    bands = {"low": (10, 20), "high": (30, 40)}
    result = cl.connectivity(data, "plv", transform=WAVELETS, bands=bands)
    assert result.plv.dims == ("source", "target", "band", "time")
    np.testing.assert_allclose(result.time, data.times[::3])
    result.to_netcdf(tmp_path / "r.nc", engine="h5netcdf")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "r.nc"), result)


@pytest.mark.parametrize("transform", [None, cl.Multitaper(2), WAVELETS])
def test_rectangles_and_bands_are_parts_of_the_full_result(
    epochs, transform, monkeypatch
):
    monkeypatch.setattr("conn_lib.measures.estimation._SUMS_BYTES", 5000)
    options = {"sfreq": 100, "transform": transform}
    for names in ["cohy", "dpli", "plv", "wpli_signed"], ["opec_global_power"]:
        full = cl.connectivity(epochs, names, **options)
        for rows, columns in (["2", "0"], ["0", "1", "2"]), (["2"], ["1"]):
            part = cl.connectivity(
                epochs, names, sources=rows, targets=columns, **options
            )
            xr.testing.assert_allclose(
                part, full.sel(source=rows, target=columns)
            )
        band = cl.connectivity(epochs, names, bands={"b": (9, 21)}, **options)
        for name in names:
            mean = full[name].sel(freq=slice(9, 21)).values.mean(axis=2)
            np.testing.assert_allclose(band[name].values[:, :, 0], mean)


def test_per_epoch_equals_a_loop_over_epochs(epochs):
    options = {"sfreq": 100, "per_epoch": True}
    by_segments = cl.connectivity(epochs, "wpli", segment=0.5, **options)
    alone = cl.connectivity(epochs[4], "wpli", sfreq=100, segment=0.5)
    np.testing.assert_allclose(by_segments.wpli.sel(epoch=4), alone.wpli)

    tapers, shares = dpss_windows(200, 4, 8, sym=False)
    centred = epochs[4] - epochs[4].mean(axis=-1, keepdims=True)
    z = np.fft.rfft(centred[:, None] * tapers * np.sqrt(shares)[:, None])
    found = cl.connectivity(
        epochs, "coh", transform=cl.Multitaper(), **options
    )
    expected = cl.measure("coh", z[0], z[1], axis=0)
    np.testing.assert_allclose(found.coh[4, 0, 1], expected)

    wave = morlet(100, 20.0, 5, zero_mean=True)
    x, y = (np.convolve(series, wave, "valid") for series in epochs[4, :2])
    found = cl.connectivity(
        epochs, "plv", transform=cl.Morlet([8, 20], 5), **options
    )
    assert found.plv.dims == ("epoch", "source", "target", "freq")
    assert found.plv[4, 0, 1, 1] == pytest.approx(cl.measure("plv", x, y))


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("opec_local_log", {"transform": cl.Multitaper()}, "opec_global_log"),
        ("psi", {"transform": WAVELETS}, "without wavelets"),
        ("eic", {"transform": WAVELETS}, "whole axis"),
        ("coh", {"transform": cl.Multitaper(0.2)}, "at least 0.5"),
        ("coh", {"transform": cl.Morlet([2])}, "Lower n_cycles"),
        ("coh", {"transform": cl.Morlet([50])}, "half the sampling rate"),
        ("coh", {"transform": "multitaper"}, "Multitaper"),
        ("coh", {"transform": WAVELETS, "window": "boxcar"}, "window"),
        ("coh", {"per_epoch": True}, "shorter `segment`"),
        ("coh", {"sources": ["7"]}, "Unknown source channel '7'"),
        ("coh", {"sources": ["1"], "targets": ["1"]}, "two channels"),
    ],
)
def test_refusals(epochs, name, options, words):
    with pytest.raises(cl.InputError, match=words):
        cl.connectivity(epochs, name, sfreq=100, **options)


def test_a_result_that_cannot_fit_is_refused_with_the_remedies():
    data = np.random.default_rng(0).standard_normal((2, 1500, 1000))
    wavelets = cl.Morlet(np.arange(20, 200))
    with pytest.raises(cl.InputError, match=r"sources.*bands.*decim"):
        cl.connectivity(data, "coh", sfreq=500, transform=wavelets)


def test_a_boxcar_has_no_value_at_0_hz(epochs):
    result = cl.connectivity(epochs, "coh", sfreq=100, window="boxcar").coh
    assert np.isnan(result[0, 1]).values.nonzero()[0].tolist() == [0]


@pytest.mark.parametrize("transform", [None, cl.Multitaper(4)])
def test_coefficients_know_their_epochs(epochs, transform):
    options = {"sfreq": 100, "segment": 0.5, "transform": transform}
    expected = cl.connectivity(epochs, "wpli", per_epoch=True, **options).wpli
    halves = [fourier_coefficients(x, **options) for x in np.split(epochs, 2)]
    for z in [
        fourier_coefficients(epochs, **options),
        xr.concat(halves, "observation"),
    ]:
        found = cl.connectivity(z, "wpli", per_epoch=True).wpli
        xr.testing.assert_allclose(found, expected)


def test_a_result_states_the_tapers_that_were_used(epochs):
    z = fourier_coefficients(epochs, sfreq=100, transform=cl.Multitaper())
    for chosen, count in (slice(None), 7), ([0, 1], 2), (0, 1):
        assert cl.connectivity(z.isel(taper=chosen), "pli").n_tapers == count


def test_what_only_looks_like_coefficients_is_refused(epochs):
    z = fourier_coefficients(epochs, sfreq=100, fmin=8, fmax=9)
    result = cl.connectivity(z, "coh")
    for data in result, result.coh, z.to_dataset(name="z"), z[:, :0], z[:0]:
        with pytest.raises(cl.InputError, match="oefficients"):
            cl.significance(data, "coh", method="shuffle")
    with pytest.raises(cl.InputError, match="in Hz"):
        cl.connectivity(z.assign_coords(freq=list("abc")), "coh", fmin=8)


def test_an_offset_makes_no_link_at_the_edges_of_wavelets():
    data = np.random.default_rng(0).standard_normal((20, 2, 100)) + 5
    options = {"sfreq": 100, "transform": cl.Morlet([10], 3), "rng": 0}
    test = cl.significance(
        data, "coh", method="autoregressive", n_resamples=99, **options
    ).isel(source=0, target=1, freq=0, time=[0, -1])
    assert test.value.min() > 0.8 and test.p_value.min() > 0.01


@pytest.mark.parametrize("transform", [None, cl.Multitaper(4)])
def test_type_and_order_of_an_array_do_not_matter(epochs, transform):
    whole = np.round(100 * epochs)
    options = {"sfreq": 100, "segment": 1, "transform": transform}
    expected = cl.connectivity(whole, ["cohy", "wpli"], **options)
    for data in whole.astype("i2"), np.asfortranarray(whole.astype(">i4")):
        found = cl.connectivity(data, ["cohy", "wpli"], **options)
        xr.testing.assert_allclose(found, expected)
