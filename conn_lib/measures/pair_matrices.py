"""Measures for all pairs at once, from blocks of coefficients."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from conn_lib import checks
from conn_lib.measures import moments
from conn_lib.measures.across_frequency import hilbert_sums
from conn_lib.measures.definition import WHOLE_AXIS, Measure
from conn_lib.measures.moments import Moments, Sums
from conn_lib.spectra.fourier import BLOCK_BYTES
from conn_lib.threads import for_each
from conn_lib.typedefs import Array

# Frequencies are worked on in bands of about this many numbers, so that
# temporary arrays stay in the processor's cache.
_BAND_SIZE = 2**16
# Doubles kept per pair and frequency for each group of sums; at most 3 for
# an envelope.
_DOUBLES = {"cross": 2, "lag": 5, "phase": 2}


def estimate_matrices(
    rows: Sequence[Measure],
    blocks: Callable[[], Iterable[Array]],
    n_freqs: int,
    n_channels: int,
    rounding_power: float,
) -> dict[str, Array]:
    """Estimate measures as (source, target, freq), with NaN self-pairs.

    `blocks()` yields (freq, channel, observation) coefficients of modulus
    not far from 1. Global orthogonalisation calls it a second time.
    """
    groups = {"cross"}.union(*(row.needs for row in rows))
    _require_memory(rows, groups, n_freqs, n_channels)
    shape = n_freqs, n_channels, n_channels
    slope = None
    if moments.needs_slope(groups):
        _, cross = _add_up(blocks(), {"cross"}, None)
        slope = moments.regression_slope(cross["cross"])
    values: dict[str, Array] = {
        row.name: np.empty(shape, row.dtype) for row in rows
    }
    reach = max(row.reach for row in rows)
    own = np.arange(n_channels)

    stream = iter(blocks())
    head = list(islice(stream, 2))
    # The sums of a single block are used while they are still in the cache.
    at_once = len(head) == 1 and not reach
    if at_once:
        n = head[0].shape[-1]
        bands = _bands(n_freqs, n_channels * max(n, n_channels))
    else:
        n, totals = _add_up(_released(head, stream), groups, slope)
        bands = _bands(n_freqs, n_channels**2)

    def finish(band: slice) -> None:
        if at_once:
            part = None if slope is None else slope[band]
            sums = matrix_sums(head[0][band], groups, part)
        else:
            wide = slice(band.start, band.stop + reach)
            sums = {g: tuple(t[wide] for t in totals[g]) for g in groups}
        averages = Moments(n, sums, rounding_power)
        for row in rows:
            out = values[row.name][band]
            out[:] = row.estimate(averages)[: len(out)]
            out[:, own, own] = np.nan

    for_each(finish, [slice(0, n_freqs)] if reach == WHOLE_AXIS else bands)
    return {name: np.moveaxis(value, 0, -1) for name, value in values.items()}


def matrix_sums(
    z: Array, groups: Collection[str], slope: Array | None = None
) -> Sums:
    """`moments.pair_sums` for all pairs of a (freq, channel, obs) block.

    Each sum broadcasts to (freq, source, target).
    """
    re, im = z.real.copy(), z.imag.copy()
    squared = re**2 + im**2
    total = squared.sum(axis=-1, keepdims=True)
    sums: Sums = {}
    if "lag" in groups:
        from conn_lib.measures.kernels import lag_sums

        sums["lag"] = tuple(lag_sums(re, im))
    imaginary = sums["lag"][0] if sums else None
    sums["cross"] = (_gram(re, im, imaginary), total, total.mT)
    if "phase" in groups:
        # A coefficient of zero has no phase, and stays zero.
        inverse = 1 / np.sqrt(np.where(squared > 0, squared, np.inf))
        sums["phase"] = (_gram(re * inverse, im * inverse),)
    for group in set(groups) - set(sums):
        if group == "hilbert":
            sums[group] = (hilbert_sums(z),)
        else:
            sums[group] = _envelope_sums(re, im, squared, group, slope)
    return sums


def _gram(re: Array, im: Array, imaginary: Array | None = None) -> Array:
    """z z†, of which the imaginary part may be known already.

    By its symmetry, real products need half the multiplications.
    """
    out = np.empty((*re.shape[:-1], re.shape[-2]), complex)
    np.add(re @ re.mT, im @ im.mT, out=out.real)
    if imaginary is None:
        mixed = im @ re.mT
        imaginary = mixed - mixed.mT
    out.imag = imaginary
    return out


def _released(head: list[Array], rest: Iterator[Array]) -> Iterator[Array]:
    """Yield the blocks of `head` and `rest`, and hold on to none."""
    while head:
        yield head.pop(0)
    yield from rest


def _envelope_sums(
    re: Array, im: Array, squared: Array, group: str, slope: Array | None
) -> tuple[Array, ...]:
    way, kind = group.split("_")
    u = np.ascontiguousarray(moments.envelope(squared, kind))
    total, square = (t.sum(axis=-1, keepdims=True) for t in (u, u**2))
    if way == "plain":
        return total, square, total.mT, square.mT, u @ u.mT
    from conn_lib.measures.kernels import orthogonalised_sums

    target = orthogonalised_sums(
        re,
        im,
        u,
        np.empty((0, 0, 0)) if slope is None else slope,
        way == "local",
        moments.KINDS.index(kind),
    )
    return total, square, *target


def _bands(n_freqs: int, size_per_freq: int) -> list[slice]:
    width = max(1, _BAND_SIZE // size_per_freq)
    return [slice(low, low + width) for low in range(0, n_freqs, width)]


def _add_up(
    blocks: Iterable[Array], groups: Collection[str], slope: Array | None
) -> tuple[int, Sums]:
    n = 0
    totals: Sums = {}
    allocating = threading.Lock()

    def add(block: Array, band: slice) -> None:
        part = None if slope is None else slope[band]
        for group, terms in matrix_sums(block[band], groups, part).items():
            with allocating:
                if group not in totals:
                    totals[group] = tuple(
                        np.zeros((len(block), *term.shape[1:]), term.dtype)
                        for term in terms
                    )
            for total, term in zip(totals[group], terms, strict=True):
                total[band] += term

    for block in blocks:
        n_freqs, n_channels, size = block.shape
        n += size
        bands = _bands(n_freqs, n_channels * max(size, n_channels))
        whole = "hilbert" in groups
        for_each(partial(add, block), [slice(None)] if whole else bands)
    return n, totals


def _require_memory(
    rows: Sequence[Measure],
    groups: Collection[str],
    n_freqs: int,
    n_channels: int,
) -> None:
    kept = sum(np.dtype(row.dtype).itemsize for row in rows)
    kept += 8 * sum(_DOUBLES.get(group, 3) for group in groups)
    kept += 24 * moments.needs_slope(groups)
    # Measures of the whole axis make their temporaries for all bins at once.
    kept += 80 * any(row.reach == WHOLE_AXIS for row in rows)
    # Other temporaries amount to a frequency's worth for each thread.
    checks.fits_in_memory(
        kept * n_channels**2 * (n_freqs + 8) + 3 * BLOCK_BYTES,
        f"A result of {n_channels} x {n_channels} channels x {n_freqs} "
        f"frequencies for {len(rows)} measure(s)",
        "Use fewer channels or measures, a narrower band (fmin, fmax) or a "
        "shorter segment, and check that time is on the last axis.",
    )
