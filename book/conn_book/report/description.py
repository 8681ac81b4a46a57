"""The account of an analysis that is stored beside its results."""

import hashlib
import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.common.events import events_of
from conn_book.report.bands import Bands
from conn_book.report.coupling import method_for
from conn_book.report.direction import Direction
from conn_book.report.faults import KEPT, batches
from conn_book.report.results import FORMAT_VERSION, as_attributes
from conn_book.report.screening import Screened
from conn_lib import __version__
from conn_lib.recordings.channels import (
    has_position,
    standard_montage,
    standard_name,
)
from conn_lib.typedefs import Array

_UNITS = {
    "eeg": "V",
    "seeg": "V",
    "ecog": "V",
    "dbs": "V",
    "mag": "T",
    "grad": "T/m",
}
_TAPERS = {"fourier": "hann", "multitaper": "dpss", "morlet": "gaussian"}
_TRACE_SECONDS = 8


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
        "taper": _TAPERS[parameters.get("transform", "fourier")],
        "time_window": data.stretches.window,
        "analysed_as": data.stretches.kind,
        "evoked_removed": int(data.n_responses > 0),
        "n_conditions": data.n_responses,
        "delay": data.delay,
        "drift_degree": data.drift_degree,
        "mains_removed": data.mains,
        "n_observations": len(data.samples),
        "n_dropped": int(np.sum(data.status != KEPT)),
        "bands": bands,
        "band_average": "the measure at each frequency, then the mean",
        **parameters,
        "tests": {name: method_for(name) for name in parameters["measures"]},
        "correction": "maximum over pairs, Bonferroni over bands",
        "var_order": fitted.model.order if fitted else 0,
        "var_sfreq": fitted.model.sfreq if fitted else 0.0,
        "conn_lib_version": __version__,
    }
    return stamped(found)


def stamped(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings as attributes, with versions and an identifier of them all."""
    found = {**settings, "python_version": platform.python_version()}
    for package in ("mne", "numpy", "scipy", "pandas", "xarray"):
        found[f"{package}_version"] = import_module(package).__version__
    plain = as_attributes(found)
    digest = hashlib.sha256(json.dumps(plain).encode()).hexdigest()
    return plain | {"settings_id": f"s{digest[:10]}"}


def account_of(data: Screened) -> dict[str, pd.DataFrame]:
    """What became of each channel, and of each segment."""
    status = dict.fromkeys(data.names, "analysed") | data.left_out
    recording, places = data.contents.recording, data.places
    return {
        "channels": pd.DataFrame(
            {"channel": list(status), "status": list(status.values())}
        ),
        "segments": pd.DataFrame(
            {
                "epoch": places.epochs,
                "start": recording.times[0] + places.starts / data.sfreq,
                "status": data.status,
            }
        ),
    }


def findings_of(data: Screened, direction: Direction | str) -> dict[str, Any]:
    """What the page says of the file and of the autoregressive model."""
    events = events_of(data.contents.recording)
    found = {
        "unit": unit_of(data),
        "notes": data.notes,
        "events": {e: len(at) for e, at in events.items() if len(at) > 3},
        "traces_from": _excerpt(data).start,
    }
    if isinstance(direction, str):
        return found | {"var_refusal": direction}
    return found | {
        "var_max_order": direction.max_order,
        "var_whiteness_p": direction.whiteness,
    }


def unit_of(data: Screened) -> str:
    """The unit of the samples; "" if it is unknown or not one for all."""
    types = data.contents.recording.get_channel_types(data.names)
    units = {_UNITS.get(kind, "") for kind in types}
    return units.pop() if data.contents.calibrated and len(units) == 1 else ""


def views_of(data: Screened) -> dict[str, xr.DataArray]:
    """What the figures of the data show: ranges, traces and positions."""
    channel = ("channel", data.names)
    traces = _traces(data).astype(np.float32)
    times = np.arange(traces.shape[1]) / data.sfreq
    return {
        "segment_range": xr.DataArray(
            data.ranges.astype(np.float32),
            {"channel": data.names},
            ("channel", "segment_number"),
        ),
        "traces": xr.DataArray(traces, [channel, ("trace_time", times)]),
        "position": positions_of(data),
    }


def _excerpt(data: Screened) -> slice:
    """The segments in the middle of the recording whose traces are shown."""
    count = min(len(data.status), max(1, round(_TRACE_SECONDS / data.seconds)))
    first = (len(data.status) - count) // 2
    return slice(first, first + count)


def _traces(data: Screened) -> Array:
    places = np.arange(len(data.status))[_excerpt(data)]
    rows = [data.places.signals.ch_names.index(name) for name in data.names]
    parts = [x[:, rows] for _, x in batches(data.places, places)]
    x = np.ma.masked_invalid(np.concatenate(parts).swapaxes(0, 1))
    unbroken = data.stretches.kind == "recording"
    x = x - x.mean(axis=(1, 2) if unbroken else 2, keepdims=True)
    return np.asarray(x.filled(np.nan).reshape(len(x), -1))


def positions_of(data: Screened) -> xr.DataArray:
    """(channel, xyz) in metres; NaN for a channel that has no position."""
    info = data.contents.recording.info
    placed = dict(zip(info["ch_names"], has_position(info), strict=True))
    points = {c["ch_name"]: c["loc"][:3] for c in info["chs"]}
    names = [name for name in data.names if placed[name]]
    # Programs differ in the origin of their coordinates; the names do not.
    if names and all(standard_name(name) == name for name in names):
        points = _standard_points()
    nowhere = np.full(3, np.nan)
    return xr.DataArray(
        np.array([points[n] if placed[n] else nowhere for n in data.names]),
        [("channel", data.names), ("axis", list("xyz"))],
    )


@cache
def _standard_points() -> dict[str, Array]:
    """The standard position of each electrode, in head coordinates."""
    from mne.channels import transform_to_head

    return dict(
        transform_to_head(standard_montage()).get_positions()["ch_pos"]
    )
