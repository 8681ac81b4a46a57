"""The three measures for many short data sets at once.

The numbers are those of `connectivity` and of `fit_var` with
`directed_connectivity`, without their checks and labels: the studies need
them nearly two million times. The segments and their windowed transform are
the library's.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from conn_book.papers.sommariva.network import SFREQ
from conn_lib.directed.response import standardise
from conn_lib.errors import InputError
from conn_lib.signals.segments import Segments
from conn_lib.signals.series import as_signals
from conn_lib.spectra.windowed import named_window, windowed
from conn_lib.typedefs import Array

#: The highest order that BIC may choose. The paper does not give its own.
MAX_ORDER = 12
_ALL = slice(0, 4)


@dataclass(frozen=True)
class Analysis:
    """One way to go from four series to measures."""

    #: The channels that the analyst has.
    channels: slice
    #: Samples in a segment of Welch's method; 0 to leave ImCoh out.
    segment: int = 250
    #: The order of a surrogate's model: that of the "data", or its "own" by
    #: BIC; "" to leave gPDC and fGC out.
    order: str = "data"

    @property
    def freqs(self) -> Array:
        """In Hz, without 0 and Nyquist, at which ImCoh is always 0."""
        size = self.segment or round(SFREQ)
        return np.arange(1, (size + 1) // 2) * SFREQ / size


#: The paper's analysis, that of its Figure 7, and the controls.
ANALYSES = {
    "paper": Analysis(_ALL),
    "pair": Analysis(slice(1, 3)),
    "own order": Analysis(_ALL, segment=0, order="own"),
    "pair, own order": Analysis(slice(1, 3), segment=0, order="own"),
    "short segments": Analysis(_ALL, segment=25, order=""),
}


def estimate(
    series: Array, analysis: Analysis, order: int | None = None
) -> tuple[dict[str, Array], Array]:
    """Measures of each data set in (data set, channel, time).

    Without an `order`, BIC chooses one for each. Returns the measures as
    (data set, source, target, freq), and the orders (0 if nothing is fitted).
    """
    series = series[:, analysis.channels]
    values, orders = {}, np.zeros(len(series), int)
    if analysis.segment:
        values["imcoh"] = _imcoh(series, analysis.segment)
    if analysis.order:
        coefs, noise_cov, orders = fit_models(series, order)
        values |= _model_based(coefs, noise_cov, analysis.freqs / SFREQ)
    return values, orders


@cache
def _segment_starts(n_times: int, size: int) -> Array:
    """Where the library starts the segments of a series of this length."""
    series = as_signals(np.zeros((1, n_times)), SFREQ, None)
    return np.asarray(Segments(series, size / SFREQ, 0.5).starts)


def _imcoh(series: Array, size: int) -> Array:
    from conn_book.papers.sommariva import kernels

    count, n, n_times = series.shape
    starts, taper = _segment_starts(n_times, size), named_window("hann", size)
    views = sliding_window_view(series, size, axis=-1)
    values = np.empty((count, n, n, size // 2 + 1), series.dtype)
    for view, out in zip(views, values, strict=True):
        z = np.ascontiguousarray(windowed(view[:, starts], taper))
        kernels.imaginary_coherence(z, out)
    return values[..., 1 : (size + 1) // 2]


def _model_based(
    coefs: Array, noise_cov: Array, cycles: Array
) -> dict[str, Array]:
    """gPDC and fGC, worked out as (model, target, source, freq)."""
    from conn_book.papers.sommariva import kernels

    coefs, correlation, _ = standardise(coefs, noise_cov)
    count, order, n, _ = coefs.shape
    angles = 2 * np.pi * np.outer(np.arange(1, order + 1), cycles)
    by_lag, shape = (
        coefs.transpose(0, 2, 3, 1).reshape(-1, order),
        (count, n, n, -1),
    )
    real = np.eye(n)[..., None] - (by_lag @ np.cos(angles)).reshape(shape)
    imag = (by_lag @ np.sin(angles)).reshape(shape)
    squares = real**2 + imag**2
    gpdc = np.sqrt(squares / squares.sum(axis=1, keepdims=True))
    kernels.invert(real, imag)
    power = sum(
        np.einsum("mikf,mikf->mif", part, correlation[:, None] @ part)
        for part in (real, imag)
    )
    share = (1 - correlation[..., None] ** 2) * (real**2 + imag**2)
    fgc = -np.log(abs(1 - share / np.expand_dims(power, 2)))
    fgc[:, range(n), range(n)] = np.nan
    return {"gpdc": gpdc.swapaxes(1, 2), "fgc": fgc.swapaxes(1, 2)}


def fit_models(series: Array, order: int | None) -> tuple[Array, Array, Array]:
    """Coefficients, padded with zeros to one order; covariances; orders."""
    count, n, n_times = series.shape
    orders = np.full(count, order) if order else _bic_orders(series)
    coefs = np.zeros((count, orders.max(), n, n))
    noise_cov = np.empty((count, n, n))
    for lags in np.unique(orders):
        chosen = np.flatnonzero(orders == lags)
        factor = _factors([series[k] for k in chosen], lags)
        weights = np.linalg.solve(factor[:, :-n, :-n], factor[:, :-n, -n:])
        coefs[chosen, :lags] = weights.reshape(-1, lags, n, n).mT
        rest = factor[:, -n:, -n:]
        noise_cov[chosen] = rest.mT @ rest / (n_times - lags - n * lags)
    return coefs, noise_cov, orders


def _bic_orders(series: Array) -> Array:
    count, n, n_times = series.shape
    factor, n_rows = _factors(list(series), MAX_ORDER), n_times - MAX_ORDER
    # What the first lags leave unexplained is in the rows below theirs.
    rest = factor[:, n:, -n:].reshape(count, MAX_ORDER, n, n)[:, ::-1]
    misfit = np.linalg.slogdet(np.cumsum(rest.mT @ rest, axis=1))[1][:, ::-1]
    price = n * n * np.log(n_rows) / n_rows * np.arange(MAX_ORDER)
    return np.asarray((misfit + price).argmin(axis=1) + 1)


def _factors(series: list[Array], order: int) -> Array:
    """For each data set, the factor of `regression.lagged_factor`."""
    from conn_book.papers.sommariva import kernels

    n = len(series[0])
    sums = np.empty((len(series), order + 1, n, order + 1, n))
    for x, out in zip(series, sums, strict=True):
        kernels.lagged_products(np.ascontiguousarray(x), out)
    grams = sums.reshape(len(series), (order + 1) * n, -1)
    try:
        return np.linalg.cholesky(np.roll(grams, -n, (1, 2)), upper=True)
    except np.linalg.LinAlgError:
        raise InputError(
            f"series follows from its last {order} samples almost without "
            "error, as filtered data do. Use conn_lib.significance, whose "
            "fit is slower and can bear that."
        ) from None
