"""From coefficients to measures, block by block and in bounded memory."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from conn_lib.measures import functions, moments
from conn_lib.measures.definition import WHOLE_AXIS, Measure
from conn_lib.measures.layout import Layout, require_memory
from conn_lib.measures.many_pairs import many_pair_sums
from conn_lib.measures.moments import Moments, Sums
from conn_lib.measures.pairs import Pairs
from conn_lib.spectra.coefficients import BLOCK_BYTES, Coefficients
from conn_lib.threads import for_each
from conn_lib.typedefs import Array

# Cells are worked on in runs of about this many numbers, so that temporary
# arrays stay in the processor's cache.
_RUN_SIZE = 2**17
# The sums that are kept while blocks are added up take at most about this.
_SUMS_BYTES = 2**30
# Doubles kept per pair and cell for each group of sums; 5 for the others.
_DOUBLES = {"cross": 4, "phase": 2, "hilbert": 11}


def estimate(
    rows: Sequence[Measure],
    made: Coefficients,
    layout: Layout,
    blocks: Callable[..., Iterable[Array]] = Coefficients.blocks,
) -> dict[str, Array]:
    """Each measure as (cell, source, target), from ``blocks(made, bins)``."""
    pairs, average, n_times = layout.pairs, layout.average, layout.shape[1]
    n_freqs, cell_bytes = len(layout.freqs), _cell_bytes(rows, pairs)
    step = max(1, _SUMS_BYTES // cell_bytes) if made.times is None else 1
    whole = [row for row in rows if row.bins_above == WHOLE_AXIS]
    held = len(made.freqs) if whole else min(step, n_freqs) * n_times
    if own := [row for row in rows if row.function]:
        # A function needs all observations of a frequency at once.
        size = 3 * made.n_bytes(slice(0, 1), made.n_observations)
        step = min(step, 1 + BLOCK_BYTES // size)
        held += size // cell_bytes
    require_memory(rows, (*layout.shape, *pairs.shape), held * cell_bytes)
    shape = layout.shape[0] * n_times, *pairs.shape
    out: dict[str, Array] = {r.name: np.zeros(shape, r.dtype) for r in rows}

    def fill(group: Sequence[Measure], first: int, count: int) -> None:
        low = layout.first_bin + first
        wide, keep = drawn_on(group, slice(low, low + count), n_times)
        into = [out[row.name][first * n_times :] for row in group]
        if average is not None:
            into = _empty(group, count * n_times, pairs)
        read = partial(blocks, made.in_units(bool(group[0].function)), wide)
        _run(group, read, keep, pairs, made.rounding_power, into)
        if average is None:
            return
        weight = average(np.ones((count, 1, 1)), first)
        for row, values in zip(group, into, strict=True):
            shares = average(values.reshape(count, n_times, -1), first)
            means = pairs.spread(shares, partial(row.mirrored, weight=weight))
            with np.errstate(invalid="ignore"):
                out[row.name] += means.reshape(shape)

    if whole:
        fill(whole, 0, n_freqs)
    others = [row for row in rows if row not in whole + own]
    for group in filter(None, [others, *([row] for row in own)]):
        for first in range(0, n_freqs, step):
            fill(group, first, min(step, n_freqs - first))
    return out


def estimate_block(
    rows: Sequence[Measure], z: Array, pairs: Pairs, rounding_power: float = 0
) -> list[Array]:
    """Each measure as (cell, pair), from one block and with no checks.

    `z` is (cell, channel, taper, observation), with moduli not far from 1.
    """
    into = _empty(rows, len(z), pairs)
    _run(rows, lambda: [z], slice(0, len(z)), pairs, rounding_power, into)
    return into


def drawn_on(
    rows: Sequence[Measure], bins: slice, n_times: int = 1
) -> tuple[slice, slice]:
    """The bins on which some measures draw, and the cells of `bins` there."""
    above = max(row.bins_above for row in rows)
    low = 0 if above == WHOLE_AXIS else bins.start
    cells = slice((bins.start - low) * n_times, (bins.stop - low) * n_times)
    return slice(low, bins.stop + above), cells


def _empty(rows: Sequence[Measure], n_cells: int, pairs: Pairs) -> list[Array]:
    return [np.empty((n_cells, len(pairs)), row.dtype) for row in rows]


def _groups(rows: Sequence[Measure]) -> set[str]:
    return {"cross"}.union(*(row.needs for row in rows))


def _cell_bytes(rows: Sequence[Measure], pairs: Pairs) -> int:
    doubles = sum(_DOUBLES.get(group, 5) for group in _groups(rows))
    return 8 * (doubles + 2 * len(rows)) * len(pairs)


def _run(
    rows: Sequence[Measure],
    blocks: Callable[[], Iterable[Array]],
    keep: slice,
    pairs: Pairs,
    rounding_power: float,
    into: Sequence[Array],
) -> None:
    """Write each measure's cells `keep` into its list or matrices of pairs.

    Global orthogonalisation goes through the blocks twice.
    """
    if function := rows[0].function:
        z, (out,) = np.concatenate(list(blocks()), axis=-1), into
        found = functions.pair_values(function, z, pairs)
        out[: len(z)] = found if out.ndim == 2 else pairs.spread(found)
        return
    groups, above = _groups(rows), max(row.bins_above for row in rows)
    slope = None
    if moments.needs_slope(groups):
        _, cross = _add_up(blocks(), pairs, {"cross"}, None)
        slope = moments.regression_slope(cross["cross"])
    stream = iter(blocks())
    head = list(islice(stream, 2))
    # The sums of a single block are used while they are still in the cache.
    at_once = len(head) == 1 and not above
    if at_once:
        n, size = head[0].shape[-1], head[0][0].size
    else:
        n, totals = _add_up(_released(head, stream), pairs, groups, slope)

    def finish(cells: slice) -> None:
        wide, own = drawn_on(rows, cells)
        if at_once:
            part = None if slope is None else slope[cells]
            sums = many_pair_sums(head[0][cells], pairs, groups, part)
        else:
            sums = {g: tuple(t[wide] for t in totals[g]) for g in groups}
        averages = Moments(n, sums, rounding_power)
        here = slice(cells.start - keep.start, cells.stop - keep.start)
        for row, out in zip(rows, into, strict=True):
            values = row.estimate(averages)[own]
            if out.ndim == 2:
                out[here] = values
            else:
                pairs.spread(values, row.mirrored, out[here])

    runs = _runs(keep.stop, max(size if at_once else 0, 2 * len(pairs)))
    for_each(finish, [keep] if above == WHOLE_AXIS else runs)


def _released(head: list[Array], rest: Iterator[Array]) -> Iterator[Array]:
    """Yield the blocks of `head` and `rest`, and hold on to none."""
    while head:
        yield head.pop(0)
    yield from rest


def _runs(n_cells: int, size_per_cell: int) -> list[slice]:
    width = max(1, _RUN_SIZE // size_per_cell)
    lows = range(0, n_cells, width)
    return [slice(low, min(low + width, n_cells)) for low in lows]


def _add_up(
    blocks: Iterable[Array],
    pairs: Pairs,
    groups: Collection[str],
    slope: Array | None,
) -> tuple[int, Sums]:
    n = 0
    totals: Sums = {}
    allocating = threading.Lock()

    def add(block: Array, cells: slice) -> None:
        part = None if slope is None else slope[cells]
        sums = many_pair_sums(block[cells], pairs, groups, part)
        shape = len(block), len(pairs)
        for group, terms in sums.items():
            with allocating:
                if group not in totals:
                    zeros = (np.zeros(shape, term.dtype) for term in terms)
                    totals[group] = tuple(zeros)
            for total, term in zip(totals[group], terms, strict=True):
                total[cells] += term

    for block in blocks:
        n += block.shape[-1]
        runs = _runs(len(block), max(block[0].size, 2 * len(pairs)))
        runs = [slice(None)] if "hilbert" in groups else runs
        for_each(partial(add, block), runs)
    return n, totals
