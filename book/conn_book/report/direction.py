"""Directed measures, where the rank and the length of the data allow."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from conn_book.report.bands import Bands
from conn_book.report.cleaning import removed_parts
from conn_book.report.coupling import means_of
from conn_book.report.faults import without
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
# The reach of the decimating filter to either side, in new samples.
TRANSIENT = 10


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
        rows: pd.DataFrame = means_of(both, bands).to_dataframe(
            ["source", "target", "band"]
        )
        return (
            rows.reset_index().query("source != target").reset_index(drop=True)
        )


def fit_direction(data: Screened, freqs: Array) -> Direction | str:
    """Fit the model, or say why these data cannot bear one."""
    from scipy.signal import resample_poly

    factor = decimation(data.sfreq, freqs)
    rate, x = data.sfreq / factor, some_segments(data, factor)
    if factor > 1:
        x = resample_poly(x, 1, factor, axis=-1, window=_low_pass(factor))
        x = x[..., TRANSIENT:-TRANSIENT]
    if not x.size:
        return "The segments are too short for a model. Lengthen them."
    removed = removed_parts(data, x.shape[-1], rate, degree=1)
    return fit_models(without(removed, x), rate, data.names, freqs, removed)


def decimation(sfreq: float, freqs: Array) -> int:
    """At a high rate the few lags of a model would span no cycle."""
    return max(1, int(sfreq / max(2.5 * freqs.max(), 100)))


def some_segments(data: Screened, factor: int) -> Array:
    """As many segments as a model needs at most, once they are decimated."""
    length = max(1, data.places.n_samples // factor)
    return data.spread(max(4, _MOST_SAMPLES // length))


def fit_models(
    x: Array, rate: float, names: list[str], freqs: Array, removed: Array
) -> Direction | str:
    """Fit to segments that lack the parts `removed`, and to their reversal."""
    n = len(names)
    if n > MAX_CHANNELS:
        return (
            f"A report fits one model to at most {MAX_CHANNELS} channels, and "
            f"there are {n}. List fewer in the parameter channels."
        )
    orders = np.arange(1, _ORDERS[1] + 1)
    rows = len(x) * (x.shape[-1] - orders)
    enough = rows >= SAMPLES_PER_COEFFICIENT * n * orders
    most = int(np.sum(enough & (3 * orders <= x.shape[-1])))
    if most < _ORDERS[0]:
        return (
            f"The data are too short. A model of {n} channels with "
            f"{_ORDERS[0]} lags needs "
            f"{SAMPLES_PER_COEFFICIENT * n * _ORDERS[0]} samples, in segments "
            f"of at least {3 * _ORDERS[0]}; at {rate:g} Hz, "
            f"{len(x)} segments of {x.shape[-1]} remain. Use fewer channels, "
            "more data or longer segments."
        )
    options: dict[str, Any] = {"sfreq": rate, "ch_names": names}
    try:
        model = fit_var(x, order="bic", max_order=most, **options)
        mirror = fit_var(x[..., ::-1], order=model.order, **options)
        return Direction(
            model,
            directed_connectivity(model, MEASURES, freqs),
            directed_connectivity(mirror, MEASURES, freqs),
            most,
            x.shape[0] * x.shape[-1],
            _whiteness(model, x, removed),
        )
    except InputError as error:
        return f"The fit was refused: {error}"


def _low_pass(factor: int) -> Array:
    """A filter after which white noise, decimated, is still white.

    Its gain falls from 0.8 to 1.2 times the new Nyquist frequency, so that
    the power folded back from above fills what is lost below.
    """
    from scipy.signal import firwin2

    slope = np.linspace(0, 1, 65)
    freqs = [0, *((0.8 + 0.4 * slope) / factor), 1]
    gains = [1, *np.cos(np.pi / 2 * slope[:-1]), 0, 0]
    n_taps = 2 * TRANSIENT * factor + 1
    return np.asarray(
        firwin2(n_taps, freqs, gains, nfreqs=4097 + n_taps, window=None)
    )


def _whiteness(model: VarModel, x: Array, removed: Array) -> float:
    """The portmanteau p-value, for segments that lost the parts `removed`.

    White noise less its trend has a small negative autocorrelation, which
    many segments add up to a rejection. The statistic is therefore referred
    to the non-central law that this autocorrelation gives it. For short
    segments, and for signals with much slow power, p errs on the high side.
    """
    from scipy.stats import ncx2

    (count, n_channels, n), order = x.shape, model.order
    n_lags = min(2 * order + 10, n - order - 1)
    test = whiteness_test(model, x, n_lags)
    # The model that least squares gives for endless such noise.
    lagged = np.array([removed[order - k : n - k] for k in range(order + 1)])
    past = (n - order) * np.eye(order + 1) - np.einsum(
        "atp,btp", lagged, lagged
    )
    taps = np.r_[1, -np.linalg.solve(past[1:, 1:], past[1:, 0])]
    # The autocovariance of its residuals: the filter's, less what is missing.
    missing, lags = np.tensordot(taps, lagged, 1), np.arange(n_lags + 1)
    rows = n - order - lags
    lost = [np.sum(missing[k:] * missing[: rows[k]]) for k in lags]
    own = np.correlate(taps, taps, "full")[order:]
    residual = np.pad(own, (0, n_lags - order)) - lost / rows
    squares = (residual[1:] / residual[0]) ** 2
    shift = count * n_channels * np.sum(rows[1:] * squares)
    # Fewer free values in a segment also make each correlation noisier.
    ends = [(missing[k:], missing[: rows[k]]) for k in lags[order + 1 :]]
    fewer = [np.sum(a**2 + b**2) - np.sum((a.T @ b) ** 2) for a, b in ends]
    scale = (
        np.mean(1 - fewer / rows[order + 1 :]) / (1 - lost[0] / rows[0]) ** 2
    )
    return float(ncx2.sf(test.statistic / scale, test.df, shift / scale))


def net_flow(matrix: ArrayLike) -> Array:
    """For each pair, the value one way less the value the other way."""
    values = np.asarray(matrix)
    return np.asarray((values - values.T)[np.triu_indices(len(values), 1)])
