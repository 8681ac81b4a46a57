"""The analysis of one recording, from its file to its report."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from conn_book.report import (
    cautions,
    coupling,
    description,
    direction,
    files,
    gaussian,
    methods,
    parameters,
)
from conn_book.report.bands import (
    USUAL,
    Bands,
    band_means,
    fit_bands,
    parse_bands,
    span,
)
from conn_book.report.loading import load
from conn_book.report.report import Report
from conn_book.report.results import as_attributes
from conn_book.report.screening import Screened, screen
from conn_lib import connectivity
from conn_lib.measures import MEASURES
from conn_lib.typedefs import Array

_SCREENING = (
    "channels exclude reference segment event window remove_evoked reject"
)


def analyse(
    recording: Any,
    *,
    sfreq: float | None = None,
    channels: Sequence[str] = (),
    exclude: Sequence[str] = (),
    reference: Sequence[str] = (),
    bands: Sequence[str] | Mapping[str, Sequence[float]] = tuple(USUAL),
    measures: Sequence[str] = ("wpli", "imcoh", "coh", "pec_amplitude"),
    segment: float = 0.0,
    event: str = "",
    window: Sequence[float] = (),
    remove_evoked: bool = True,
    reject: float = 5.0,
    level: float = 0.05,
    n_resamples: int = 499,
    n_tested: int = 400,
    seed: int = 0,
    output: str | os.PathLike[str] = "",
    name: str = "",
    **unknown: Any,
) -> Report:
    """Screen a recording, estimate its coupling in bands, and test it."""
    given = dict(locals()) | unknown
    given |= {"sfreq": 0 if sfreq is None else sfreq, "output": str(output)}
    for other in ("recording", "name", "unknown"):
        del given[other]
    return _analysed(recording, name, parameters.checked(given))


def _analysed(recording: Any, name: str, chosen: dict[str, Any]) -> Report:
    asked, measures = parse_bands(chosen["bands"]), chosen["measures"]
    coupling.require_resolution(
        chosen["n_resamples"], len(asked), chosen["level"]
    )
    if output := chosen["output"]:
        is_path = isinstance(recording, str | os.PathLike)
        files.require_replaceable(
            Path(output), Path(recording) if is_path else None
        )
    contents, source = load(recording, chosen["sfreq"] or None)
    data = screen(contents, **{key: chosen[key] for key in _SCREENING.split()})
    power = coupling.power_spectra(data)
    bands = fit_bands(asked, data.sfreq, data.grid.n_samples)

    rng, tested = (
        np.random.default_rng(chosen["seed"]),
        data.spread(chosen["n_tested"]),
    )
    values = connectivity(
        data.samples, ["cohy", *measures], **data.options, **span(bands)
    )
    means = band_means(values[measures], bands)
    p_values, control_links = _tests(tested, data, bands, chosen, rng)
    links = coupling.links(means, p_values, chosen["level"])
    focus = coupling.fullest_band(links, measures[0])
    errors, dots = gaussian.compare(tested, data, measures, bands, focus, rng)
    fitted = direction.fit_direction(data, values["freq"].values)

    arrays = {str(m): values[m] for m in measures} | dots
    arrays |= {"cohy_real": values.cohy.real, "cohy_imag": values.cohy.imag}
    arrays |= {f"{m}_band": means[m] for m in measures}
    arrays |= {f"{m}_p_value": p_values[m] for m in measures}
    arrays["power"] = power.rename(freq="power_freq")
    arrays |= description.views_of(data)
    tables = description.account_of(data)
    tables |= {"connectivity": links, "gaussian": errors}
    if isinstance(fitted, direction.Direction):
        arrays |= {m: fitted.forward[m] for m in direction.MEASURES}
        tables["directed"] = fitted.table(bands)

    used = ("measures", "event", "reject", "level", "n_resamples", "seed")
    effective = {key: chosen[key] for key in used} | {"n_tested": len(tested)}
    settings = description.settings_of(
        data, name or source, bands, fitted, effective
    )
    found = {
        "focus_band": focus,
        "control_links": control_links,
        "doubts": [],
        "cautions": cautions.cautions(
            data, asked, bands, power, values.cohy, tested
        ),
        "methods": methods.methods_paragraph(data, bands, fitted, effective),
    }
    settings |= as_attributes(found | description.findings_of(data, fitted))
    report = Report(xr.Dataset(arrays, attrs=settings), tables, data.samples)
    if output:
        report.save(output)
    return report


def _tests(
    tested: Array,
    data: Screened,
    bands: Bands,
    chosen: Mapping[str, Any],
    rng: np.random.Generator,
) -> tuple[xr.Dataset, dict[str, int]]:
    """The p-values, and the links that each null finds in a control."""
    measures, level = chosen["measures"], chosen["level"]
    draws = chosen["n_resamples"]
    p_values = {
        m: coupling.band_p_values(tested, data, m, bands, draws, rng)
        for m in measures
    }
    control = coupling.mixing_control(tested, rng)
    by_null = {coupling.method_for(m): m for m in reversed(measures)}
    draws = min(draws, round(2 * len(bands) / level) - 1)
    false = {}
    for m in by_null.values():
        p = coupling.band_p_values(control, data, m, bands, draws, rng)
        orders = 1 if MEASURES[m].symmetry == "none" else 2
        false[m] = int(coupling.passes(p, level).sum()) // orders
    return xr.Dataset(p_values), {m: false[m] for m in measures if m in false}
