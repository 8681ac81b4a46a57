"""What the chapter your_recording of release 0.1 took from its helpers."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from conn_book.common.events import events_of
from conn_book.report import (
    cleaning,
    coupling,
    data_figures,
    description,
    direction,
    doubts,
    figures,
    gaussian,
    screening,
)
from conn_book.report.bands import Bands, span
from conn_book.report.cautions import cautions as _cautions
from conn_book.report.coupling import means_of as band_means
from conn_book.report.files import write_results
from conn_book.report.methods import methods_paragraph
from conn_book.report.results import FORMAT_VERSION
from conn_book.report.screening import Screened
from conn_book.report.words import listing
from conn_lib.recordings.notes import RecordingWithNotes
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

__all__ = [
    "FORMAT_VERSION",
    "band_means",
    "events_of",
    "listing",
    "methods_paragraph",
    "write_results",
]


class _Screened(Screened):
    @property
    def grid(self) -> SimpleNamespace:
        return SimpleNamespace(
            n_samples=self.places.n_samples, n_skipped=self.stretches.n_skipped
        )

    def tally(self) -> pd.DataFrame:
        return screening.tally(self.status, self.seconds)


def screen(
    contents: RecordingWithNotes,
    *,
    channels: Sequence[str] = (),
    exclude: Sequence[str] = (),
    segment: float = 0.0,
    reference: Sequence[str] = (),
    event: str = "",
    window: Sequence[float] = (),
    remove_evoked: bool = True,
    reject: float = 5.0,
) -> Screened:
    """The usable segments, without their evoked responses."""
    data = screening.screen(
        contents,
        channels=channels,
        exclude=exclude,
        segment=segment,
        reference=reference,
        event=event,
        window=window,
        reject=reject,
    )
    data = cleaning.without_responses(data) if remove_evoked else data
    return _Screened(**vars(data))


def band_p_values(
    samples: Array,
    data: Screened,
    measure: str,
    bands: Bands,
    n_resamples: int,
    rng: np.random.Generator,
) -> xr.DataArray:
    """p-values, corrected over all pairs and bands."""
    z = fourier_coefficients(samples, **data.options)
    return coupling.corrected_p_values(z, measure, bands, n_resamples, rng)


def gaussian_errors(
    samples: Array,
    data: Screened,
    measures: Sequence[str],
    bands: Bands,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, xr.Dataset]:
    """The model errors, and the measures with the coherency."""
    z = fourier_coefficients(samples, **data.options, **span(bands))
    return gaussian.model_errors(z, measures, bands, rng)


def cautions(
    data: Screened,
    asked: Bands,
    bands: Bands,
    power: xr.DataArray,
    coherency: xr.DataArray,
    tested: Array,
) -> list[str]:
    """The doubts and the cautions."""
    delay = doubts.suspected_delay(data)
    first = doubts.doubts(data, bands, power, coherency, delay)
    return first + _cautions(data, asked, bands, power, tested)


def fit_direction(data: Screened, freqs: Array) -> direction.Direction | str:
    """The model of segments that are decimated with SciPy's usual filter."""
    from scipy.signal import detrend, resample_poly

    factor = direction.decimation(data.sfreq, freqs)
    if factor == 1:
        return direction.fit_direction(data, freqs)
    x = detrend(direction.some_segments(data, factor))
    inner = slice(direction.TRANSIENT, -direction.TRANSIENT)
    x, rate = resample_poly(x, 1, factor, -1)[..., inner], data.sfreq / factor
    removed = cleaning.removed_parts(data, max(2, x.shape[-1]), rate, 1)
    return direction.fit_models(x, rate, data.names, freqs, removed)


def quality(data: Screened, reject: float) -> Figure:
    """The range of every channel in every segment."""
    segments = description.account_of(data)["segments"]
    return data_figures.quality(
        data.ranges, data.names, segments, data.seconds, reject
    )


def spectra(data: Screened, power: xr.DataArray, bands: Bands) -> Figure:
    """The power spectrum of each channel."""
    unit = data_figures.unit_of(description.unit_of(data))
    return data_figures.spectra(power, bands, unit)


def head_info(data: Screened) -> Any:
    """The ``mne.Info`` of the channels that have a place; None if under 3."""
    return figures.placed_channels(description.views_of(data)["position"])
