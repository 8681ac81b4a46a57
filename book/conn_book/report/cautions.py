"""Warnings that these particular data call for."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from conn_book.report.bands import Bands, in_band, span
from conn_book.report.screening import KEPT, Screened
from conn_book.report.words import listing
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

_FEW_SEGMENTS = 30
_LARGE_LOSS = 0.2
# Factors against the median: of range over channels, of power over frequency.
_ODD_RANGE, _MAINS_PEAK, _EMPTY_BAND = 4, 10, 1e-4
_SHARED, _SKEWED, _FEW_PAIRS = 0.5, 0.5, 15
_BRIDGED, _LEAKING, _DEPENDENT = 0.99, 0.5, 0.1


def cautions(
    data: Screened,
    asked: Bands,
    bands: Bands,
    power: xr.DataArray,
    coherency: xr.DataArray,
    tested: Array,
) -> list[str]:
    """Plain sentences, each with its evidence and what to do about it."""
    return [
        *data.contents.doubts,
        *_skew(data, coherency),
        *_amount(data),
        *_bands(data, asked, bands),
        *_spectrum(bands, power),
        *_channels(data, coherency),
        *_leaks(data),
        *_dependence(data, bands, tested),
        *_reference(data),
    ]


def _amount(data: Screened) -> Iterator[str]:
    count, lost = len(data.samples), np.mean(data.status != KEPT)
    if count < _FEW_SEGMENTS:
        yield (
            f"There are only {count} segments. Independent channels would "
            f"have a coherence of about {np.sqrt(np.pi / 4 / count):.2f}, and "
            "the tests can find little. Read the values as a trial run."
        )
    if lost > _LARGE_LOSS:
        yield (
            f"{lost:.0%} of the segments were left out, so the rest may not "
            "stand for the whole recording. If a few channels cause this, "
            "list them in the parameter exclude."
        )
    if data.evoked_removed:
        trials = len(
            np.unique(
                np.flatnonzero(data.status == KEPT) // data.grid.per_trial
            )
        )
        if trials < _FEW_SEGMENTS:
            yield (
                f"The evoked response was estimated from only {trials} "
                "trials. Subtracting it ties them together, so the tests "
                "against no lag give p-values that are too small. Distrust "
                "links that barely pass."
            )
    elif data.grid.per_trial:
        yield (
            "The evoked response was not subtracted. Channels that respond "
            "to the same event look coupled, with a lag if their latencies "
            "differ."
        )


def _bands(data: Screened, asked: Bands, bands: Bands) -> Iterator[str]:
    if lost := [name for name in asked if name not in bands]:
        yield (
            f"No frequency of the analysis falls in {listing(lost)}, left "
            f"out here: the steps are {1 / data.seconds:.3g} Hz, and end "
            f"below {data.sfreq / 2:g} Hz."
        )
    if slow := [n for n in bands if bands[n][0] * data.seconds < 1.999]:
        yield (
            f"A segment holds fewer than two cycles at the lower edge of "
            f"{listing(slow)}, so slow drift leaks in. Use longer segments "
            "before you interpret that band."
        )


def _spectrum(bands: Bands, power: xr.DataArray) -> Iterator[str]:
    freqs, level = power["freq"].values, np.median(power.values, axis=0)
    step = freqs[1]
    for mains in (50, 60):
        distance = abs(freqs - mains)
        beside = (distance > 2 * step) & (distance <= 2 * step + 5)
        if freqs[-1] < mains or not beside.any():
            continue
        ratio = level[distance.argmin()] / np.median(level[beside])
        reach = mains - 2 * step, mains + 2 * step
        hit = [
            name
            for name, (low, high) in bands.items()
            if low < reach[1] and high > reach[0]
        ]
        if ratio > _MAINS_PEAK:
            yield (
                f"The power at {mains} Hz is {ratio:,.0f} times that beside "
                "it, most likely from the mains, which all channels share. "
                + (
                    f"It reaches into {listing(hit)}: move the edges."
                    if hit
                    else "It lies outside the bands."
                )
            )
    top = level[(freqs >= 4) & (freqs <= 30)].max(initial=0)
    for name, edges in bands.items():
        least = level[in_band(freqs, edges)].min()
        if least < _EMPTY_BAND * top:
            yield (
                f"Part of {name} has under {_EMPTY_BAND:.2%} of the peak "
                "power. It may lie beyond a filter, where only noise and "
                "leakage from other frequencies are left."
            )


def _channels(data: Screened, coherency: xr.DataArray) -> Iterator[str]:
    names = np.array(data.names)
    ratio = data.typical / np.median(data.typical)
    if (odd := (ratio > _ODD_RANGE) | (ratio < 1 / _ODD_RANGE)).any():
        yield (
            f"The usual range of {listing(names[odd].tolist())} differs from "
            f"that of the median channel by more than a factor {_ODD_RANGE}. "
            "Check the contact, or use the parameter exclude."
        )
    alike = np.triu(abs(coherency.values).mean(axis=-1) > _BRIDGED, 1)
    if alike.any():
        pairs = [f"{a} with {b}" for a, b in names[np.argwhere(alike)]]
        yield (
            f"Coherence averages above {_BRIDGED} for {listing(pairs, 4)}. "
            "Such channels are bridged, copied, or ruled by one shared signal."
        )


def sampling_skew(
    places: Array, coherency: xr.DataArray
) -> tuple[float, float]:
    """The delay in s from one channel of a file to the next, and its fit.

    A converter that reads the channels in turn shifts the phase of a shared
    signal in proportion to frequency and to the distance in the file. This
    fits that line through the origin, in the upper half of the frequencies,
    with medians for means so that a few channels out of turn do not matter.
    The fit is the share of the median squared phase that the line removes.
    """
    upper = coherency.isel(freq=slice(coherency.sizes["freq"] // 2, None))
    shared = upper.values.real > _SHARED
    steps = np.subtract.outer(places, places)[..., np.newaxis]
    x = (2 * np.pi * steps * upper["freq"].values)[shared]
    y = np.angle(upper.values[shared])
    if not y.size or not np.median(y**2):
        return 0.0, 0.0
    delay = np.median(y / x)
    missed = np.median((y - delay * x) ** 2)
    return float(delay), float(1 - missed / np.median(y**2))


def _skew(data: Screened, coherency: xr.DataArray) -> Iterator[str]:
    order = data.contents.recording.ch_names
    places = np.array([order.index(name) for name in data.names])
    # A few pairs would fit a line by chance.
    shared = np.triu((coherency.values.real > _SHARED).any(axis=-1), 1)
    delay, fit = sampling_skew(places, coherency)
    if shared.sum() >= _FEW_PAIRS and fit > _SKEWED:
        yield (
            f"A delay of {1e6 * abs(delay):.0f} µs from each channel in the "
            "file to the next fits the phases of coherent pairs at the "
            f"higher frequencies: it removes {fit:.0%} of their median "
            "square. An amplifier that samples its channels in turn would "
            "do that, and so might a wave that travels along them in that "
            "order. Lagged and directed measures count both as coupling. "
            "Check how the amplifier samples before you interpret them."
        )


def _leaks(data: Screened) -> Iterator[str]:
    """How much of a recorded eye, heart or muscle signal is in the data."""
    recording, keep = data.contents.recording, data.status == KEPT
    energy = np.einsum("sct,sct->c", data.samples, data.samples)
    found = []
    for name, why in data.left_out.items():
        if why in ("EOG", "ECG", "EMG") and name in recording.ch_names:
            y = np.nan_to_num(
                data.grid.cut(recording, name)[keep], True, 0, 0, 0
            )
            y -= y.mean(axis=1, keepdims=True)
            norm = np.sqrt(energy * np.sum(y**2))
            r = abs(np.einsum("sct,st->c", data.samples, y))
            r /= np.where(norm > 0, norm, np.inf)
            if r.max() > _LEAKING:
                found += [
                    f"{name} with {data.names[r.argmax()]} ({r.max():.2f})"
                ]
    if found:
        yield (
            "Channels that record no brain signal correlate with some that "
            f"should: {listing(found, 4)}. Leaving the former out does not "
            "clean the latter."
        )


def _dependence(data: Screened, bands: Bands, tested: Array) -> Iterator[str]:
    """Whether one tested segment foretells the products of the next."""
    if len(tested) < _FEW_SEGMENTS:
        return
    some = tested[:, :: 1 + len(data.names) // 20]
    z = fourier_coefficients(some, sfreq=data.sfreq, **span(bands))
    first, second = np.triu_indices(len(z), 1)
    limit = max(_DEPENDENT, 2 / np.sqrt(len(tested)))
    found = []
    for name, edges in bands.items():
        part = z.values[:, in_band(z["freq"].values, edges)]
        size = abs(part) - abs(part).mean(axis=-1, keepdims=True)
        lagged = (part[first] * part[second].conj()).imag
        swell = (size[first] * size[second]).mean(axis=1, keepdims=True)
        d = np.concatenate([lagged, swell], axis=1)
        d -= d.mean(axis=-1, keepdims=True)
        square = np.sum(d**2, axis=-1)
        serial = np.sum(d[..., 1:] * d[..., :-1], axis=-1)
        serial /= np.where(square > 0, square, np.inf)
        if (worst := np.median(serial, axis=0).max()) > limit:
            found.append(f"{name} ({worst:.2f})")
    if found:
        yield (
            "The tests assume independent segments, but the phases or "
            f"amplitudes of neighbours correlate in {listing(found)}. There "
            "p-values may be too small: use longer segments, or lower the "
            "parameter n_tested so that the tested segments lie apart."
        )


def _reference(data: Screened) -> Iterator[str]:
    types = data.contents.recording.get_channel_types(data.names)
    if data.reference == ["average"] and len(data.names) < 32:
        yield (
            f"The average of only {len(data.names)} channels is no neutral "
            "reference: it puts a share of each channel into all others."
        )
    elif "eeg" in types and data.reference != ["average"]:
        yield (
            "If the channels share a reference electrode, its signal is in "
            "all of them and raises every measure that counts zero lag. Rerun "
            "with the average reference, and see what holds under both."
        )
