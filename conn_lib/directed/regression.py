"""Least squares for autoregressive models, on plain arrays and unchecked.

`series` is an array (channel, time) or (epoch, channel, time), or a list of
such arrays of different lengths. It is taken to have zero mean. No lag
reaches across the end of an epoch.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from conn_lib.lazy import scipy
from conn_lib.typedefs import Array

Series: TypeAlias = Array | Sequence[Array]

CRITERIA = ("bic", "aic", "hq")

# The normal equations square the condition number. Up to this one they keep
# eight digits; beyond it, as in low-passed EEG, we factor the data itself.
_WORST_CONDITION = 1e4
_BLOCK_NUMBERS = 2**21
# With fewer equations than this for each unknown, a criterion rewards a
# model for fitting the noise.
_EQUATIONS_PER_UNKNOWN = 3


def least_squares(series: Series, order: int) -> tuple[Array, Array]:
    """Coefficients (lag, target, source) and unbiased noise covariance."""
    return solve(*lagged_factor(series, order), order)


def solve(factor: Array, n_rows: int, order: int) -> tuple[Array, Array]:
    """The same, from the result of `lagged_factor`."""
    n = len(factor) // (order + 1)
    weights = scipy.linalg.blas.dtrsm(1.0, factor[:-n, :-n], factor[:-n, -n:])
    rest = factor[-n:, -n:]
    return weights.reshape(-1, n, n).mT, rest.T @ rest / (n_rows - n * order)


def criteria(series: Series, max_order: int) -> dict[str, Array]:
    """BIC, AIC and HQ for the orders 1 to `max_order`, on the same samples.

    One factorisation serves all orders: what the first p lags leave
    unexplained is in the rows of the factor below theirs.
    """
    factor, n_rows = lagged_factor(series, max_order)
    n = len(factor) // (max_order + 1)
    blocks = factor[n:, -n:].reshape(max_order, n, n)
    squares = np.cumsum((blocks.mT @ blocks)[::-1], axis=0)[::-1]
    misfit = np.linalg.slogdet(squares / n_rows)[1]
    unknowns = n * n * np.arange(1, max_order + 1) / n_rows
    prices = np.log(n_rows), 2, 2 * np.log(np.log(n_rows))
    curves = misfit + np.outer(prices, unknowns)
    return dict(zip(CRITERIA, curves, strict=True))


def search_limit(series: Series, max_order: int | None = None) -> int:
    """The highest order to try: `max_order`, or less if the data are few.

    By default `max_order` is 12 (N / 100)^(1/4) for N samples, as in
    statsmodels.
    """
    pieces = as_pieces(series)
    if max_order is None:
        max_order = round(12 * (count_rows(pieces, 0) / 100) ** 0.25)
    needed = _EQUATIONS_PER_UNKNOWN * pieces[0].shape[1]
    longest = max(piece.shape[-1] for piece in pieces)
    limit = max(1, min(max_order, longest // 2))
    while limit > 1 and count_rows(pieces, limit) < needed * limit:
        limit -= 1
    return int(limit)


def as_pieces(series: Series) -> list[Array]:
    """`series` as a list of arrays (epoch, channel, time)."""
    pieces = [series] if isinstance(series, np.ndarray) else series
    return [x if x.ndim == 3 else x[np.newaxis] for x in pieces]


def count_rows(pieces: Sequence[Array], order: int) -> int:
    """How many samples have `order` samples before them."""
    return sum(len(x) * max(0, x.shape[-1] - order) for x in pieces)


def channel_means(pieces: Sequence[Array]) -> Array:
    """Each channel's mean over all the pieces, as (channel, 1)."""
    total = np.sum([x.sum(axis=(0, 2)) for x in pieces], axis=0)
    return np.asarray(total[:, np.newaxis] / count_rows(pieces, 0))


def centred(pieces: Sequence[Array]) -> list[Array]:
    """The pieces, less `channel_means`."""
    mean = channel_means(pieces)
    return [x - mean for x in pieces]


def lagged_factor(series: Series, order: int) -> tuple[Array, int]:
    """The triangular R with R'R = Z'Z, and the number of rows of Z.

    A row of Z holds all channels at the lags 1, ..., `order`, and then 0.
    """
    pieces = [x for x in as_pieces(series) if x.shape[-1] > order]
    gram = np.add.reduce([lagged_gram(x, order) for x in pieces])
    factor, failed = scipy.linalg.lapack.dpotrf(gram)
    if failed or not (
        scipy.linalg.lapack.dtrcon(factor / np.sqrt(gram.diagonal()))[0]
        * _WORST_CONDITION
        > 1
    ):
        factor = _factor_by_qr(pieces, order)
    return factor, count_rows(pieces, order)


def lagged_rows(x: Array, order: int) -> Array:
    """The matrix Z of `lagged_factor`, for (epoch, channel, time)."""
    windows = sliding_window_view(x, order + 1, axis=-1)
    lags = windows[..., np.r_[order - 1 : -1 : -1, order]]
    return lags.transpose(0, 2, 3, 1).reshape(-1, (order + 1) * x.shape[1])


def lagged_gram(x: Array, order: int) -> Array:
    """The upper triangle of Z'Z, without forming Z.

    Moving both lags back by one gains a product at the start of an epoch
    and loses one at its end. So only the products with lag 0 need a pass
    over the data.
    """
    n_epochs, n, n_times = x.shape
    size = n * order
    past = sliding_window_view(x, n_times - order, axis=-1)[:, :, ::-1]
    products = past.transpose(0, 2, 1, 3) @ x[:, None, :, order:].mT
    with_present = products.sum(axis=0).reshape(-1, n)
    first = x[..., order - 1 :: -1].mT.reshape(n_epochs, size)
    last = x[..., : -order - 1 : -1].mT.reshape(n_epochs, size)
    change = first.T @ first - last.T @ last
    gram = np.zeros((size + n, size + n))
    row = with_present.T
    for at in range(0, size, n):
        row = row[:, :-n] + change[at : at + n, at:]
        gram[at : at + n, at:size] = row
    gram[:size, size:] = with_present[n:]
    gram[size:, size:] = with_present[:n]
    return gram


def _factor_by_qr(pieces: Sequence[Array], order: int) -> Array:
    """The factor by orthogonal steps, a block of rows at a time."""
    width = (order + 1) * pieces[0].shape[1]
    height = max(4 * width, _BLOCK_NUMBERS // width)
    factor = np.zeros((width, width))
    for x in pieces:
        n_rows = x.shape[-1] - order
        n_epochs = max(1, height // n_rows)
        for epoch in range(0, len(x), n_epochs):
            for start in range(0, n_rows, height):
                block = x[epoch : epoch + n_epochs, :, start:]
                rows = lagged_rows(block[..., : height + order], order)
                stacked = np.vstack([factor, rows])
                factor = np.asarray(np.linalg.qr(stacked, mode="r"))
    return factor
