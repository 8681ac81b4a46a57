"""Fitting a vector autoregressive model to data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from conn_lib import checks
from conn_lib.directed import regression
from conn_lib.directed.model import VarModel
from conn_lib.directed.stretches import Stretches, usable_stretches
from conn_lib.errors import InputError
from conn_lib.lazy import pd
from conn_lib.typedefs import Array


def fit_var(
    data: Any,
    *,
    sfreq: float | None = None,
    order: int | str = "bic",
    max_order: int | None = None,
    ch_names: Sequence[str] | None = None,
) -> VarModel:
    """Fit one vector autoregressive model by least squares.

    Each channel's mean over all the data is removed. Epochs share the model,
    and no lag reaches from one into the next. If they differ by offsets, each
    has its own mean removed; if they share samples, only some are used.
    ``fit_info["processing"]`` then says so.

    Parameters
    ----------
    data : array_like, mne.io.Raw or mne.Epochs
        An array has the shape (epoch, channel, time) or (channel, time). Of
        a recording, the brain channels not marked bad are used, and ``BAD``
        spans and non-finite samples are left out.
    sfreq : float
        Sampling rate in Hz. Required for an array.
    order : int or {"bic", "aic", "hq"}
        The longest lag in samples, or the criterion that chooses it.
    max_order : int
        The highest order that a criterion may choose; by default
        12 (N / 100)^(1/4) for N samples. The search stops sooner where an
        order leaves under three equations for each unknown, or passes half
        the length of an epoch.
    ch_names : sequence of str
        Names of an array's channels. By default "0", "1", ...

    Returns
    -------
    VarModel
        Its ``fit_info`` holds ``n_observations`` (samples predicted),
        ``n_dropped`` (bad samples) and, after a search, ``criterion`` and
        the ``max_order`` that was tried.

    Examples
    --------
    >>> truth = VarModel([[[0.5, 0], [0.4, 0.2]]], np.eye(2), sfreq=100)
    >>> model = fit_var(truth.simulate(20_000, rng=0), sfreq=100)
    >>> abs(model.coefs).round(1).tolist()
    [[[0.5, 0.0], [0.4, 0.2]]]
    """
    stretches = usable_stretches(data, sfreq, ch_names)
    return fit_stretches(stretches, order, max_order)


def fit_stretches(
    stretches: Stretches, order: int | str, max_order: int | None
) -> VarModel:
    """:func:`fit_var`, for data that are checked already."""
    lags, search = choose_order(stretches, order, max_order)
    factor, n_rows = checked_factor(stretches.pieces, lags)
    coefs, noise_cov = regression.solve(factor, n_rows, lags)
    scale = stretches.scale
    coefs = coefs * (scale[:, None] / scale)
    noise_cov = noise_cov * np.outer(scale, scale)
    model = VarModel(coefs, noise_cov, stretches.sfreq, stretches.ch_names)
    model.fit_info = {"n_observations": n_rows, **stretches.info, **search}
    return model


def order_criteria(
    data: Any, *, sfreq: float | None = None, max_order: int | None = None
) -> "pd.DataFrame":
    """The curves whose lowest point :func:`conn_lib.fit_var` chooses.

    For n channels and N predicted samples, each is
    ``ln det(residual covariance) + price n² order / N``. The price is ln N
    for BIC, 2 for AIC and 2 ln ln N for HQ.

    Returns
    -------
    pandas.DataFrame
        The columns ``bic``, ``aic`` and ``hq``, indexed by order.
    """
    stretches = usable_stretches(data, sfreq, None)
    limit = _search_limit(stretches, max_order)
    orders = pd.RangeIndex(1, limit + 1, name="order")
    table = pd.DataFrame(regression.criteria(stretches.pieces, limit), orders)
    return table + 2 * np.log(stretches.scale).sum()


def choose_order(
    stretches: Stretches, order: int | str, max_order: int | None
) -> tuple[int, dict[str, int | str]]:
    """Return an order that the data can bear, and how it was found."""
    if isinstance(order, str):
        checks.known_name("order criterion", order, regression.CRITERIA)
        limit = _search_limit(stretches, max_order)
        best = regression.criteria(stretches.pieces, limit)[order].argmin()
        return int(best) + 1, {"criterion": order, "max_order": limit}
    order = checks.whole("order", order, 1)
    if max_order is not None:
        checks.whole("max_order", max_order, order)
    stretches.require_fit(order)
    return order, {}


def checked_factor(pieces: Sequence[Array], order: int) -> tuple[Array, int]:
    """`lagged_factor`, refusing signals that their past fixes exactly."""
    factor, n_rows = regression.lagged_factor(pieces, order)
    new = abs(factor.diagonal()) > 1e-11 * np.linalg.norm(factor, axis=0)
    if not new.all():
        raise InputError(
            f"data and its {order} lag(s) have rank {new.sum()}, not "
            f"{len(new)}: some channel follows from the past without error, "
            "as a pure sinusoid or a delayed copy does. Leave it out, or add "
            "noise to a simulation."
        )
    return factor, n_rows


def _search_limit(stretches: Stretches, max_order: int | None) -> int:
    if max_order is not None:
        max_order = checks.whole("max_order", max_order, 1)
    limit = regression.search_limit(stretches.pieces, max_order)
    stretches.require_fit(limit)
    return limit
