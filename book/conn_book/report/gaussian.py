"""How far the measures of a recording are from their Gaussian values."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.common.model_error import relative_error
from conn_book.report.bands import Bands, in_band, span
from conn_lib import connectivity
from conn_lib.measures import MEASURES, gaussian_prediction
from conn_lib.typedefs import Array

_USUAL = ("wpli", "plv", "pec_amplitude", "opec_global_amplitude")
_N_TWINS, _N_SHOWN, _MOST_DOTS = 3, 4, 4000


def compare(
    z: xr.DataArray,
    measures: Sequence[str],
    bands: Bands,
    focus: str,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, dict[str, xr.DataArray]]:
    """The model errors, and a sample of the values in the band `focus`."""
    names = [
        name
        for name in dict.fromkeys([*measures, *_USUAL])
        if MEASURES[name].gaussian and MEASURES[name].family != "Linear"
    ]
    errors, result = model_errors(z, names, bands, rng)
    here = result.isel(freq=in_band(result["freq"].values, bands[focus]))
    coherency, shown = here["cohy"].values.ravel(), names[:_N_SHOWN]
    known = np.flatnonzero(np.isfinite(coherency))
    some = known[:: 1 + len(known) // _MOST_DOTS]
    dots = {
        "observed": [here[name].values.ravel()[some] for name in shown],
        "predicted": [
            gaussian_prediction(m, coherency[some], z.sizes.get("taper", 1))
            for m in shown
        ],
    }
    return errors, {
        f"gaussian_{kind}": xr.DataArray(
            np.array(values, np.float32),
            {"gaussian_measure": shown},
            ("gaussian_measure", "dot"),
        )
        for kind, values in dots.items()
    }


def model_errors(
    z: xr.DataArray,
    measures: Sequence[str],
    bands: Bands,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, xr.Dataset]:
    """The model error in each band, beside that of Gaussian twins.

    This is Eq. 34 of Nolte et al. (2020), with the norm taken over the pairs
    and the frequencies of a band. A twin has as many Gaussian coefficients,
    drawn with the estimated cross-spectra. Also returns the measures and the
    coherency of the coefficients `z`.
    """
    z = z.isel(freq=in_band(z["freq"].values, tuple(span(bands).values())))
    z = z.transpose("freq", "channel", ..., "observation")
    n_tapers, draws = (
        z.sizes.get("taper", 1),
        z.values.reshape(*z.shape[:2], -1),
    )
    values, vectors = np.linalg.eigh(draws @ draws.conj().mT)
    root = vectors * np.sqrt(values.clip(0))[:, np.newaxis]

    def errors(result: xr.Dataset) -> Array:
        found = np.empty((len(measures), len(bands)))
        for row, name in enumerate(measures):
            model = gaussian_prediction(name, result["cohy"].values, n_tapers)
            for column, edges in enumerate(bands.values()):
                bins = in_band(result["freq"].values, edges)
                pair = result[name].values[..., bins], model[..., bins]
                flat = (part.reshape(1, -1) for part in pair)
                found[row, column] = relative_error(*flat)
        return found

    def twin() -> xr.Dataset:
        white = rng.standard_normal((*draws.shape, 2)).view(complex)[..., 0]
        return connectivity(
            z.copy(data=(root @ white).reshape(z.shape)), ["cohy", *measures]
        )

    observed = connectivity(z, ["cohy", *measures])
    twins = np.mean([errors(twin()) for _ in range(_N_TWINS)], axis=0)
    table = pd.DataFrame(
        {"model_error": errors(observed).ravel(), "twin_error": twins.ravel()},
        pd.MultiIndex.from_product(
            [measures, list(bands)], names=["measure", "band"]
        ),
    )
    return table.reset_index(), observed
