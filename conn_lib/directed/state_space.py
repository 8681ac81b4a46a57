"""Granger causality from one model, without fitting smaller ones.

Some channels of a finite-order model do not follow a finite-order model of
their own, so a second fit would be biased. Their best predictor is a Kalman
filter that tracks the past of the other, hidden, channels.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from conn_lib.directed.response import Response, companion, polynomial
from conn_lib.errors import InputError
from conn_lib.typedefs import Array


def marginal(
    coefs: Array, noise_cov: Array, seen: Sequence[int]
) -> tuple[Array, Array]:
    """Describe the channels `seen` by their own innovations.

    Returns a forcing, as (term, channel, seen): with M its `polynomial`, the
    rows `seen` of H M are the transfer function from those innovations. And
    their covariance, which is the error of predicting from `seen` alone.
    """
    order, n, _ = coefs.shape
    hidden = [channel for channel in range(n) if channel not in seen]
    seen_cov = noise_cov[np.ix_(seen, seen)]
    forcing = np.zeros((order, n, len(seen)))
    forcing[0, seen] = np.eye(len(seen))
    if not hidden:
        return forcing, seen_cov
    from_hidden = coefs[:, :, hidden]
    step = companion(from_hidden[:, hidden])
    readout = np.hstack(list(from_hidden[:, seen]))
    newest = np.eye(len(step), len(hidden))
    shared = newest @ noise_cov[np.ix_(hidden, seen)]
    drive = newest @ noise_cov[np.ix_(hidden, hidden)] @ newest.T
    error = riccati(step, readout, drive, seen_cov, shared)
    covariance = readout @ error @ readout.T + seen_cov
    gain = np.linalg.solve(covariance, readout @ error @ step.T + shared.T).T
    # An innovation revises the hidden present, and also the hidden past,
    # which goes on to act through the longer lags.
    revision = gain.reshape(order, len(hidden), len(seen))
    forcing[0, hidden] = revision[0]
    for age in range(1, order):
        forcing[1 : order - age + 1] += from_hidden[age:] @ revision[age]
    return forcing, covariance


def riccati(f: Array, c: Array, q: Array, r: Array, s: Array) -> Array:
    """Solve P = F P F' + Q - (F P C' + S) (C P C' + R)^-1 (F P C' + S)'.

    Each pass doubles the length of the past that the filter has seen. For
    the many large equations of a montage, that is far quicker than
    ``scipy.linalg.solve_discrete_are``.
    """
    weighted = np.linalg.solve(r, c)
    carry = (f - s @ weighted).T
    learnt = c.T @ weighted
    error = q - s @ np.linalg.solve(r, s.T)
    one = np.eye(len(f))
    for _ in range(64):
        stacked = np.hstack([carry, learnt])
        both = np.linalg.solve(one + learnt @ error, stacked)
        carried, kept = both[:, : len(f)], both[:, len(f) :]
        change = carry.T @ error @ carried
        error = error + (change + change.T) / 2
        if abs(change).max() <= 1e-14 * abs(error).max():
            return np.asarray(error)
        learnt = learnt + carry @ kept @ carry.T
        carry = carry @ carried
    raise InputError(
        "The model is too close to instability for Granger causality. "
        "Downsample low-passed data, remove drifts, or lower the order."
    )


def pairwise(r: Response) -> Array:
    """Geweke's spectrum for each pair alone: (..., freq, target, source)."""
    value = np.full(r.h.shape, np.nan)
    for model in np.ndindex(r.sd.shape[:-1]):
        for i, j in combinations(range(r.sd.shape[-1]), 2):
            transfer, cov = _transfer(r, model, [i, j])
            own = abs((transfer * cov).sum(axis=-1)) ** 2 / cov.diagonal()
            partial = np.linalg.det(cov) / cov.diagonal()
            caused = abs(transfer[:, [0, 1], [1, 0]]) ** 2 * partial
            value[model][:, [i, j], [j, i]] = np.log1p(caused / own)
    return value


def conditional(r: Response) -> Array:
    """Geweke's spectrum given all other channels, in the same shape."""
    value = np.full(r.h.shape, np.nan)
    for model in np.ndindex(r.sd.shape[:-1]):
        for source, rest in _all_but_one(r.sd.shape[-1]):
            transfer, cov = _transfer(r, model, rest)
            # Cross-spectrum of each target's innovation without the source
            # and its innovation with it.
            shared = r.with_noise[model][:, rest][:, :, rest]
            cross = np.linalg.solve(transfer, shared).diagonal(0, 1, 2)
            ratio = cov.diagonal() / abs(cross) ** 2
            value[model][:, rest, source] = np.log(np.maximum(ratio, 1))
    return value


def log_variance_ratios(coefs: Array, noise_cov: Array, given: bool) -> Array:
    """Time-domain Granger causality as (source, target).

    It is conditional on all other channels if `given`, and else pairwise.
    """

    def errors(seen: list[int]) -> Array:
        return marginal(coefs, noise_cov, seen)[1].diagonal()

    n = len(noise_cov)
    ratio = np.full((n, n), np.nan)
    if given:
        for source, rest in _all_but_one(n):
            ratio[source, rest] = errors(rest) / noise_cov[rest, rest]
    else:
        alone = np.concatenate([errors([i]) for i in range(n)])
        for i, j in combinations(range(n), 2):
            ratio[[j, i], [i, j]] = alone[[i, j]] / errors([i, j])
    return np.asarray(np.log(np.maximum(ratio, 1)))


def _transfer(
    r: Response, model: tuple[int, ...], seen: list[int]
) -> tuple[Array, Array]:
    forcing, cov = marginal(r.coefs[model], r.noise_cov[model], seen)
    return r.h[model][:, seen] @ polynomial(forcing, r.cycles), cov


def _all_but_one(n: int) -> Iterator[tuple[int, list[int]]]:
    for source in range(n):
        yield source, [channel for channel in range(n) if channel != source]
