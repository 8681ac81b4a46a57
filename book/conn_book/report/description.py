"""The settings of a report: as a methods paragraph, and beside its results."""

import hashlib
import json
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.chapter.text import csv_text, escape
from conn_book.report.bands import Bands, hertz
from conn_book.report.cautions import listing
from conn_book.report.coupling import method_for
from conn_book.report.direction import Direction
from conn_book.report.screening import FAULTS, FLAT_SECONDS, Screened
from conn_lib import __version__
from conn_lib.measures import MEASURES

#: Raised whenever a name or a meaning in the result files changes.
FORMAT_VERSION = 1

_TESTS = {
    "conjugate": "against the absence of a lag, by conjugating the "
    "coefficients of a random subset of segments",
    "shuffle": "against independence, by shuffling each channel's segments",
}


def settings_of(
    data: Screened,
    source: str,
    bands: Bands,
    direction: Direction | str,
    parameters: Mapping[str, Any],
) -> dict[str, Any]:
    """All that decides the results, as numbers and text that netCDF holds."""
    fitted = direction if isinstance(direction, Direction) else None
    found = {
        "format_version": FORMAT_VERSION,
        "file": source,
        "file_format": data.contents.format,
        "sfreq": data.sfreq,
        "sfreq_from": data.contents.rate_from,
        "channels": data.names,
        "channels_left_out": data.left_out,
        "reference": data.reference,
        "segment": data.seconds,
        "overlap": 0.0,
        "taper": "hann",
        "time_window": data.grid.window,
        "evoked_removed": int(data.evoked_removed),
        "n_observations": len(data.samples),
        "n_dropped": len(data.status) - len(data.samples),
        "bands": bands,
        "band_average": "the measure at each frequency, then the mean",
        **parameters,
        "tests": {name: method_for(name) for name in parameters["measures"]},
        "correction": "maximum over pairs, Bonferroni over bands",
        "var_order": fitted.model.order if fitted else 0,
        "var_sfreq": fitted.model.sfreq if fitted else 0.0,
        "conn_lib_version": __version__,
        "python_version": platform.python_version(),
    }
    for package in ("mne", "numpy", "scipy", "pandas", "xarray"):
        found[f"{package}_version"] = version(package)
    plain = {
        name: json.dumps(value, ensure_ascii=False)
        if isinstance(value, list | tuple | dict)
        else value
        for name, value in found.items()
    }
    digest = hashlib.sha256(json.dumps(plain).encode()).hexdigest()
    return plain | {"settings_id": f"s{digest[:10]}"}


def account_of(data: Screened) -> dict[str, pd.DataFrame]:
    """What became of each channel, and of each segment."""
    status = dict.fromkeys(data.names, "analysed") | data.left_out
    recording, grid = data.contents.recording, data.grid
    return {
        "channels": pd.DataFrame(
            {"channel": list(status), "status": list(status.values())}
        ),
        "segments": pd.DataFrame(
            {
                "epoch": grid.epochs,
                "start": recording.times[0] + grid.starts / data.sfreq,
                "status": data.status,
            }
        ),
    }


def write_results(
    folder: Path,
    arrays: Mapping[str, xr.DataArray],
    tables: Mapping[str, pd.DataFrame],
    settings: Mapping[str, Any],
) -> None:
    """Write connectivity.nc, settings.csv, and a CSV file for each table."""
    folder.mkdir(parents=True, exist_ok=True)
    result = xr.Dataset(arrays, attrs=settings)
    for variable in result.data_vars.values():
        variable.attrs = {}
    result["freq"].attrs["units"] = "Hz"
    result.to_netcdf(folder / "connectivity.nc", engine="h5netcdf")
    keys = ("format_version", "conn_lib_version", "settings_id")
    stamp = {key: settings[key] for key in keys}
    files = {name: table.assign(**stamp) for name, table in tables.items()}
    files["settings"] = pd.DataFrame(
        {"setting": list(settings), "value": list(settings.values())}
    )
    for name, table in files.items():
        (folder / f"{name}.csv").write_text(csv_text(table), "utf-8")


def methods_paragraph(
    data: Screened,
    bands: Bands,
    direction: Direction | str,
    parameters: Mapping[str, Any],
) -> str:
    """The analysis in MyST Markdown, with its citations."""
    names: Sequence[str] = parameters["measures"]
    cited = [
        f"{MEASURES[name].label} {{cite:p}}`{MEASURES[name].citation}`"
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
        "their values for Gaussian data {cite:p}`nolte2020`."
    )
    if isinstance(direction, Direction):
        model = direction.model
        text += (
            f" One vector autoregressive model of order {model.order} (by "
            f"BIC, up to {direction.max_order}) was fitted by least squares "
            f"to {direction.n_samples:,} samples of detrended segments "
            f"{'decimated to' if model.sfreq < data.sfreq else 'at'} "
            f"{model.sfreq:g} Hz, and gave gPDC {{cite:p}}`baccala2007` and "
            "DTF {cite:p}`kaminski1991`, which were not tested."
        )
    return text + (
        f" We used conn\\_lib {__version__} and MNE-Python {version('mne')} "
        "{cite:p}`gramfort2013`."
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
