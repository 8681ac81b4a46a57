"""What the chapter your_recording of release 0.1 took from its helpers."""

from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from conn_book.report import data_figures, description, figures
from conn_book.report.bands import Bands
from conn_book.report.files import write_results
from conn_book.report.gaussian import gaussian_errors
from conn_book.report.methods import methods_paragraph
from conn_book.report.screening import Screened

__all__ = ["gaussian_errors", "methods_paragraph", "write_results"]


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
