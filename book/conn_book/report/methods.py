"""What a report did, as a paragraph of methods."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np

from conn_book.chapter.text import escape
from conn_book.report.bands import Bands, hertz
from conn_book.report.coupling import method_for
from conn_book.report.direction import Direction
from conn_book.report.screening import FAULTS, FLAT_SECONDS, Screened
from conn_book.report.words import listing
from conn_book.report.works import cite
from conn_lib import __version__
from conn_lib.measures import MEASURES

_TESTS = {
    "conjugate": "against the absence of a lag, by conjugating the "
    "coefficients of a random subset of segments",
    "shuffle": "against independence, by shuffling each channel's segments",
}


def methods_paragraph(
    data: Screened,
    bands: Bands,
    direction: Direction | str,
    parameters: Mapping[str, Any],
) -> str:
    """The analysis in Markdown, with its citations."""
    names: Sequence[str] = parameters["measures"]
    cited = [
        f"{MEASURES[name].label} {cite(MEASURES[name].citation)}"
        for name in names
    ]
    edges = [
        f"{escape(name)} ({hertz(limits)})" for name, limits in bands.items()
    ]
    tests = [
        f"{listing(labels, 99)} {how}"
        for method, how in _TESTS.items()
        if (
            labels := [
                MEASURES[n].label for n in names if method_for(n) == method
            ]
        )
    ]
    text = _preparation(data, parameters["event"], parameters["reject"])
    text += (
        " Each segment was demeaned, multiplied by a Hann window and Fourier "
        f"transformed. We estimated {listing(cited, 99)} across segments at "
        "each frequency, and then averaged over the frequencies of "
        f"{listing(edges, 99)}. We tested the band means in "
        f"{parameters['n_tested']} segments: {'; '.join(tests)}. From "
        f"{parameters['n_resamples']} resamples (seed {parameters['seed']}), "
        "p-values were corrected for all pairs by the maximum statistic and "
        "for the bands by Bonferroni's method, for each measure separately, "
        f"at the level {parameters['level']:g}. Measures were compared with "
        f"their values for Gaussian data {cite('nolte2020')}."
    )
    if isinstance(direction, Direction):
        model = direction.model
        text += (
            f" One vector autoregressive model of order {model.order} (by "
            f"BIC, up to {direction.max_order}) was fitted by least squares "
            f"to {direction.n_samples:,} samples of detrended segments "
            f"{'decimated to' if model.sfreq < data.sfreq else 'at'} "
            f"{model.sfreq:g} Hz, and gave gPDC {cite('baccala2007')} and "
            f"DTF {cite('kaminski1991')}, which were not tested."
        )
    return text + (
        f" We used conn\\_lib {__version__} and MNE-Python {version('mne')} "
        f"{cite('gramfort2013')}."
    )


def _preparation(data: Screened, event: str, reject: float) -> str:
    grid, (start, stop) = data.grid, data.grid.window
    stretch = f"The recording from {start:g} to {stop:.6g} s"
    if grid.per_trial:
        stretch = (
            f"In each of {len(data.status) // grid.per_trial} trials, the "
            f"time from {start:.4g} to {stop:.4g} s"
            + (f" relative to the event “{escape(event)}”" if event else "")
        )
    reference = "with the reference unchanged"
    if data.reference == ["average"]:
        reference = "re-referenced to their average"
    elif data.reference:
        mean = "the mean of " * (len(data.reference) > 1)
        reference = f"re-referenced to {mean}{escape(listing(data.reference))}"
    if {"mag", "grad"} & set(
        data.contents.recording.get_channel_types(data.names)
    ):
        reference = "all of them MEG"
    gaps, marked, flat, large = (np.sum(data.status == f) for f in FAULTS)
    rule = (
        f", or a range, without drift and mains hum, above {reject:g} times "
        f"the channel's median ({large})"
    )
    return (
        f"We analysed {len(data.names)} channels sampled at {data.sfreq:g} "
        f"Hz, {reference}. {stretch} was "
        + (
            "taken as one segment"
            if grid.per_trial == 1
            else "cut into segments"
        )
        + f" of {data.seconds:.4g} s, with no overlap. Of {len(data.status)} "
        f"segments we kept {len(data.samples)}, and left out those with a gap "
        f"({gaps}), a BAD annotation ({marked}), a flat span of "
        f"{FLAT_SECONDS:g} s ({flat}){rule if reject else ''}."
        + " The mean over trials was subtracted."
        * data.evoked_removed
    )
