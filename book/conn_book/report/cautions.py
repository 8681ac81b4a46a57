"""Warnings that these particular data call for."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from conn_book.common.events import events_of
from conn_book.report.bands import Bands, in_band, span
from conn_book.report.cleaning import line_ratio
from conn_book.report.doubts import MAINS_PEAK
from conn_book.report.faults import KEPT, MAINS
from conn_book.report.screening import Screened
from conn_book.report.words import listing
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

_FEW_SEGMENTS, _MANY_EVENTS = 30, 10
_LARGE_LOSS, _EMPTY_BAND = 0.2, 1e-4
_LEAKING, _DEPENDENT = 0.5, 0.1


def cautions(
    data: Screened,
    asked: Bands,
    bands: Bands,
    power: xr.DataArray,
    tested: Array,
) -> list[str]:
    """Plain sentences, each with its evidence and what to do about it."""
    return [
        *_amount(data),
        *_events(data),
        *_delay(data),
        *_bands(data, asked, bands),
        *_spectrum(data, bands, power),
        *_leaks(data),
        *_dependence(data, bands, tested),
        *_reference(data),
    ]


def _amount(data: Screened) -> Iterator[str]:
    count, shared = len(data.samples), data.status == "overlap"
    lost = np.mean(data.status[~shared] != KEPT)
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
    if shared.any():
        yield (
            "The trials overlap in time, and segments that share samples "
            f"would make the tests find false links. So {shared.sum()} of "
            f"{len(shared)} were left out. A narrower window would keep more."
        )


def _events(data: Screened) -> Iterator[str]:
    if data.stretches.kind == "recording":
        events = events_of(data.contents.recording)
        if many := [
            f"“{e}”" for e in events if len(events[e]) >= _MANY_EVENTS
        ]:
            yield (
                f"The recording has the events {listing(many)}, but was "
                "analysed as a whole. Responses to them can look like lagged "
                "coupling. Name one in the parameter event, and its response "
                "is removed."
            )


def _delay(data: Screened) -> Iterator[str]:
    if data.delay:
        yield (
            "The same delay was undone from each channel to the next. A "
            "channel that is sampled out of turn still lags, and gives lagged "
            "links, most of them at high frequencies."
        )


def _bands(data: Screened, asked: Bands, bands: Bands) -> Iterator[str]:
    if lost := [name for name in asked if name not in bands]:
        yield (
            f"No frequency of the analysis falls in {listing(lost)}, left "
            f"out here. A segment of {data.seconds:.3g} s is too short for "
            f"it, or the rate of {data.sfreq:g} Hz too low."
        )
    if slow := [n for n in bands if bands[n][0] * data.seconds < 1.999]:
        yield (
            f"A segment holds fewer than two cycles at the lower edge of "
            f"{listing(slow)}, so slow drift leaks in. Use longer segments "
            "before you interpret that band."
        )


def _spectrum(
    data: Screened, bands: Bands, power: xr.DataArray
) -> Iterator[str]:
    for mains in MAINS:
        if (ratio := np.median(line_ratio(power, mains))) > MAINS_PEAK:
            yield (
                f"The power at {mains} Hz is {ratio:,.0f} times that beside "
                "it, most likely from the mains, which all channels share."
                + " We subtracted that hum; its harmonics remain."
                * (mains in data.mains)
            )
    freqs, level = power["freq"].values, np.median(power.values, axis=0)
    top = level[(freqs >= 4) & (freqs <= 30)].max(initial=0)
    for name, edges in bands.items():
        least = level[in_band(freqs, edges)].min()
        if least < _EMPTY_BAND * top:
            yield (
                f"Part of {name} has under {_EMPTY_BAND:.2%} of the peak "
                "power. It may lie beyond a filter, where only noise and "
                "leakage from other frequencies are left."
            )


def _leaks(data: Screened) -> Iterator[str]:
    """How much of a recorded eye, heart or muscle signal is in the data."""
    x, found = data.unreferenced, []
    energy = np.einsum("sct,sct->c", x, x)
    for name, y in data.not_brain.items():
        norm = np.sqrt(energy * np.sum(y**2))
        r = abs(np.einsum("sct,st->c", x, y)) / np.where(norm, norm, np.inf)
        if r.max() > _LEAKING:
            found += [f"{name} with {data.names[r.argmax()]} ({r.max():.2f})"]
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
    projectors = data.contents.recording.info["projs"]
    averaged = data.reference == ["average"] or (
        not data.reference
        and any("Average EEG" in projector["desc"] for projector in projectors)
    )
    if averaged and len(data.names) < 32:
        yield (
            f"The average of only {len(data.names)} channels is no neutral "
            "reference: it puts a share of each channel into all others."
        )
    elif "eeg" in types and not averaged:
        yield (
            "If the channels share a reference electrode, its signal is in "
            "all of them and raises every measure that counts zero lag. Rerun "
            "with the average reference, and see what holds under both."
        )
