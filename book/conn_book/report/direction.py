"""Directed measures, where the rank and the length of the data allow."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from conn_book.report.bands import Bands, band_means
from conn_book.report.screening import Screened
from conn_lib.directed import (
    VarModel,
    directed_connectivity,
    fit_var,
    whiteness_test,
)
from conn_lib.errors import InputError
from conn_lib.typedefs import Array

MEASURES = ("gpdc", "dtf")
MAX_CHANNELS = 64
#: Samples demanded for each coefficient of a channel's equation.
SAMPLES_PER_COEFFICIENT = 10
_ORDERS = (3, 15)
_MOST_SAMPLES = 40_000
# The reach of resample_poly's filter to either side, in new samples.
_TRANSIENT = 10


@dataclass(frozen=True)
class Direction:
    """One autoregressive model of all channels, and what checks it."""

    model: VarModel
    #: The directed measures, and the same from time-reversed data.
    forward: xr.Dataset
    backward: xr.Dataset
    max_order: int
    n_samples: int
    #: The p-value of the test of white residuals.
    whiteness: float

    def table(self, bands: Bands) -> pd.DataFrame:
        """The band means, with a row for each link and band."""
        both = self.forward.assign(gpdc_time_reversed=self.backward["gpdc"])
        rows: pd.DataFrame = band_means(both, bands).to_dataframe()
        return (
            rows.reset_index().query("source != target").reset_index(drop=True)
        )


def fit_direction(data: Screened, freqs: Array) -> Direction | str:
    """Fit the model, or say why these data cannot bear one."""
    from scipy.signal import detrend, resample_poly

    n = len(data.names)
    if n > MAX_CHANNELS:
        return (
            f"A report fits one model to at most {MAX_CHANNELS} channels, and "
            f"there are {n}. List fewer in the parameter channels."
        )
    # At a high rate the few lags of a model would span no cycle of a rhythm.
    factor = max(1, int(data.sfreq / max(2.5 * freqs.max(), 100)))
    length = data.grid.n_samples // factor
    x = detrend(data.spread(max(4, _MOST_SAMPLES // max(length, 1))))
    if factor > 1:
        x = resample_poly(x, 1, factor, axis=-1)[..., _TRANSIENT:-_TRANSIENT]
    orders = np.arange(1, _ORDERS[1] + 1)
    rows = len(x) * (x.shape[-1] - orders)
    enough = rows >= SAMPLES_PER_COEFFICIENT * n * orders
    most = int(np.sum(enough & (3 * orders <= x.shape[-1])))
    if most < _ORDERS[0]:
        return (
            f"The data are too short. A model of {n} channels with "
            f"{_ORDERS[0]} lags needs "
            f"{SAMPLES_PER_COEFFICIENT * n * _ORDERS[0]} samples, in segments "
            f"of at least {3 * _ORDERS[0]}; at {data.sfreq / factor:g} Hz, "
            f"{len(x)} segments of {x.shape[-1]} remain. Use fewer channels, "
            "more data or longer segments."
        )
    options = data.options | {"sfreq": data.sfreq / factor}
    try:
        model = fit_var(x, order="bic", max_order=most, **options)
        mirror = fit_var(x[..., ::-1], order=model.order, **options)
        return Direction(
            model,
            directed_connectivity(model, MEASURES, freqs),
            directed_connectivity(mirror, MEASURES, freqs),
            most,
            x.shape[0] * x.shape[-1],
            whiteness_test(model, x).p_value,
        )
    except InputError as error:
        return f"The fit was refused: {error}"


def net_flow(matrix: ArrayLike) -> Array:
    """For each pair, the value one way less the value the other way."""
    values = np.asarray(matrix)
    return np.asarray((values - values.T)[np.triu_indices(len(values), 1)])
