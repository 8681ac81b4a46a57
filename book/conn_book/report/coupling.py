"""Power, coupling and its significance in screened segments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.papers.nolte.model_error import relative_error
from conn_book.report.bands import Bands, in_band, span
from conn_book.report.screening import Screened
from conn_lib.errors import InputError
from conn_lib.inference import significance, valid_methods
from conn_lib.measures import MEASURES, all_pairs, gaussian_prediction
from conn_lib.spectra import fourier_coefficients
from conn_lib.typedefs import Array

#: The null hypothesis of each test that a report uses.
NULLS = {"conjugate": "no lag", "shuffle": "independence"}
_N_TWINS = 3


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
    return table.assign(significant=table.p_value <= level * (1 + 1e-12))


def gaussian_errors(
    samples: Array,
    data: Screened,
    measures: Sequence[str],
    bands: Bands,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, xr.Dataset]:
    """The model error in each band, beside that of Gaussian twins.

    This is Eq. 34 of Nolte et al. (2020), with the norm taken over the pairs
    and the frequencies of a band. A twin has as many Gaussian coefficients,
    drawn with the estimated cross-spectra. Also returns the measures and the
    coherency of `samples`.
    """
    z = fourier_coefficients(samples, **data.options, **span(bands))
    z = z.transpose("freq", "channel", "observation")
    values, vectors = np.linalg.eigh(z.values @ z.values.conj().mT)
    root = vectors * np.sqrt(values.clip(0))[:, np.newaxis]

    def errors(result: xr.Dataset) -> Array:
        found = np.empty((len(measures), len(bands)))
        for row, name in enumerate(measures):
            model = gaussian_prediction(name, result["cohy"].values)
            for column, edges in enumerate(bands.values()):
                bins = in_band(result["freq"].values, edges)
                pair = result[name].values[..., bins], model[..., bins]
                flat = (part.reshape(1, -1) for part in pair)
                found[row, column] = relative_error(*flat)
        return found

    def twin() -> xr.Dataset:
        white = rng.standard_normal((*z.shape, 2)).view(complex)[..., 0]
        return all_pairs(z.copy(data=root @ white), ["cohy", *measures])

    observed = all_pairs(z, ["cohy", *measures])
    twins = np.mean([errors(twin()) for _ in range(_N_TWINS)], axis=0)
    table = pd.DataFrame(
        {"model_error": errors(observed).ravel(), "twin_error": twins.ravel()},
        pd.MultiIndex.from_product(
            [measures, list(bands)], names=["measure", "band"]
        ),
    )
    return table.reset_index(), observed
