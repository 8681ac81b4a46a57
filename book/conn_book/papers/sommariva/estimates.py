"""The three measures for many short data sets at once.

The numbers are those of `connectivity` and of `fit_var` with
`directed_connectivity`, without their checks and labels: the studies need
them nearly two million times.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import rfft

from conn_book.papers.sommariva.network import SFREQ
from conn_lib.directed.table import directed_values
from conn_lib.errors import InputError
from conn_lib.typedefs import Array

#: The highest order that BIC may choose. The paper does not give its own.
MAX_ORDER = 12
MODEL_BASED = ("gpdc", "fgc")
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


#: The paper's analysis, that of its Figure 7, and two controls.
ANALYSES = {
    "paper": Analysis(_ALL),
    "pair": Analysis(slice(1, 3)),
    "own order": Analysis(_ALL, segment=0, order="own"),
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
        coefs, noise_cov, orders = _fit(series, order)
        cycles = analysis.freqs / SFREQ
        values |= directed_values(MODEL_BASED, coefs, noise_cov, cycles)
    return values, orders


def _imcoh(series: Array, size: int) -> Array:
    from conn_book.papers.sommariva import kernels

    count, n, n_times = series.shape
    step, window = round(size / 2), np.hanning(size)
    segments = np.empty(((n_times - size) // step + 1, n, size))
    values = np.empty((count, n, n, size // 2 + 1))
    for x, out in zip(series, values, strict=True):
        kernels.cut(np.ascontiguousarray(x), window, step, segments)
        kernels.imaginary_coherence(rfft(segments), out)
    return values[..., 1 : (size + 1) // 2]


def _fit(series: Array, order: int | None) -> tuple[Array, Array, Array]:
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
