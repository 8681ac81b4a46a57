"""Power, coupling and its significance in screened segments."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.report.bands import Bands
from conn_book.report.screening import Screened
from conn_lib.errors import InputError
from conn_lib.inference import significance, valid_methods
from conn_lib.measures import MEASURES
from conn_lib.typedefs import Array

#: The null hypothesis of each test that a report uses.
NULLS = {"conjugate": "no lag", "shuffle": "independence"}


def method_for(measure: str) -> str:
    """The test that mixing cannot fool, if the measure has one."""
    return "conjugate" if "conjugate" in valid_methods(measure) else "shuffle"


def strength(values: Any, measure: str) -> Any:
    """How far a measure lies from its value for no coupling."""
    return abs(values - MEASURES[measure].null_value)


def power_spectra(data: Screened) -> xr.DataArray:
    """The mean periodogram, (channel, freq), in units squared per Hz."""
    from scipy.signal import periodogram

    taper, spectra = np.hanning(data.grid.n_samples), []
    for series in data.samples.swapaxes(0, 1):
        freqs, power = periodogram(series, data.sfreq, taper)
        spectra.append(power.mean(axis=0))
    coords = {"channel": data.names, "freq": freqs}
    return xr.DataArray(np.array(spectra), coords, ("channel", "freq"))


def band_p_values(
    samples: Array,
    data: Screened,
    measure: str,
    bands: Bands,
    n_resamples: int,
    rng: np.random.Generator,
) -> xr.DataArray:
    """p-values (source, target, band), corrected over all pairs and bands.

    The maximum over pairs is taken within each band, and Bonferroni's factor
    covers the bands. One maximum over both would be ruled by the narrowest
    band, whose mean is the noisiest.
    """
    tests = [
        significance(
            samples,
            measure,
            method=method_for(measure),
            n_resamples=n_resamples,
            correction="max",
            bands={name: edges},
            rng=rng,
            **data.options,
        ).p_value.reset_coords(drop=True)
        for name, edges in bands.items()
    ]
    joined: xr.DataArray = xr.concat(tests, "band")
    return joined.copy(data=np.minimum(1, len(bands) * joined.values))


def require_resolution(n_resamples: int, n_bands: int, level: float) -> None:
    """Refuse settings under which nothing could ever be significant."""
    if n_bands / (n_resamples + 1) > level:
        raise InputError(
            f"With n_resamples={n_resamples} and {n_bands} bands no p-value "
            f"can reach level={level:g}. Give at least "
            f"{int(np.ceil(n_bands / level))} resamples."
        )


def mixing_control(samples: Array, rng: np.random.Generator) -> Array:
    """Segments with about the same zero-lag covariance, and no interaction.

    Each principal component gets its segments in an order of its own, which
    makes the components independent; then they are mixed as before.
    """
    axes = np.linalg.eigh((samples @ samples.mT).sum(axis=0)).eigenvectors
    components = axes.T @ samples
    for k in range(len(axes)):
        components[:, k] = components[rng.permutation(len(samples)), k]
    return np.asarray(axes @ components)


def links(
    means: xr.Dataset, p_values: xr.Dataset, level: float
) -> pd.DataFrame:
    """One row for each distinct link, measure and band."""
    tables = []
    for name in map(str, p_values):
        both = xr.Dataset({"value": means[name], "p_value": p_values[name]})
        table = both.to_dataframe(["band", "source", "target"]).reset_index()
        n = means.sizes["source"]
        distinct = ~np.eye(n, dtype=bool)
        if MEASURES[name].symmetry != "none":
            distinct = np.triu(distinct)
        table = table[np.tile(distinct.ravel(), means.sizes["band"])]
        table.insert(0, "measure", name)
        tables.append(table)
    table = pd.concat(tables, ignore_index=True)
    return table.assign(significant=passes(table.p_value, level))


def passes(p_values: Any, level: float) -> Any:
    """Whether p is at most the level; a product may miss it by rounding."""
    return p_values <= level * (1 + 1e-12)


def fullest_band(links: pd.DataFrame, measure: str) -> str:
    """The band in which a measure finds the most, or comes nearest to it."""
    own = links[links.measure == measure]
    ranks = {
        (
            part.significant.sum(),
            -part.p_value.min(),
            strength(part.value, measure).max(),
        ): str(band)
        for band, part in own.groupby("band")
    }
    return ranks[max(ranks)]
