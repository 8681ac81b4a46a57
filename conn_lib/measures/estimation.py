"""From coefficients to measures, block by block and in bounded memory."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from conn_lib import checks
from conn_lib.measures import moments
from conn_lib.measures.definition import WHOLE_AXIS, Measure
from conn_lib.measures.many_pairs import many_pair_sums
from conn_lib.measures.moments import Moments, Sums
from conn_lib.measures.pairs import Pairs
from conn_lib.spectra.bands import BandAverage
from conn_lib.spectra.coefficients import BLOCK_BYTES, Estimable
from conn_lib.threads import for_each
from conn_lib.typedefs import Array

# Cells are worked on in runs of about this many numbers, so that temporary
# arrays stay in the processor's cache.
_RUN_SIZE = 2**16
# The sums that are kept while blocks are added up take at most about this.
_SUMS_BYTES = 2**30
# Doubles kept per pair and cell for each group of sums; 5 for the others.
_DOUBLES = {"cross": 4, "phase": 2, "hilbert": 11}


def estimate(
    rows: Sequence[Measure],
    coefficients: Estimable,
    bins: slice,
    pairs: Pairs,
    average: BandAverage | None = None,
) -> dict[str, Array]:
    """Estimate measures as (freq or band, time, source, target)."""
    n_freqs, n_times = len(coefficients.freqs[bins]), coefficients.n_times
    height = n_freqs if average is None else len(average.members)
    shape = height, n_times, *pairs.shape
    require_memory(rows, shape, _kept_bytes(rows, pairs, coefficients, bins))
    out = {row.name: np.zeros(shape, row.dtype) for row in rows}
    whole = [row for row in rows if row.bins_above == WHOLE_AXIS]
    for group in filter(None, [whole, [r for r in rows if r not in whole]]):
        step = _frequencies_at_once(group, pairs, coefficients, bins)
        for first in range(0, n_freqs, step):
            count = min(step, n_freqs - first)
            part = slice(bins.start + first, bins.start + first + count)
            wide, keep = drawn_on(group, part)
            n_cells = len(coefficients.freqs[wide]) * n_times
            blocks = partial(coefficients.blocks, wide)
            run = partial(
                _run,
                group,
                blocks,
                n_cells,
                pairs,
                coefficients.rounding_power,
            )
            if average is None and n_cells == count * n_times:
                run(partial(_spread_into, out, first * n_times, pairs))
                continue
            for row, values in zip(
                group, _collected(run, group, n_cells, pairs), strict=True
            ):
                values = values.reshape(-1, n_times, len(pairs))[keep]
                if average is None:
                    _spread_into(
                        out, first * n_times, pairs, row, 0, values[:, 0]
                    )
                else:
                    shares = average(values, first)
                    weight = average(np.ones((count, 1, 1)), first)
                    with np.errstate(invalid="ignore"):
                        out[row.name] += pairs.spread(
                            shares, partial(row.mirrored, weight=weight)
                        )
    return out


def estimate_block(
    rows: Sequence[Measure],
    z: Array,
    pairs: Pairs,
    rounding_power: float = 0.0,
) -> list[Array]:
    """Each measure as (cell, pair), from one block and with no checks.

    `z` is (cell, channel, taper, observation), with moduli not far from 1.
    """
    run = partial(_run, rows, lambda: [z], len(z), pairs, rounding_power)
    return _collected(run, rows, len(z), pairs)


def drawn_on(rows: Sequence[Measure], bins: slice) -> tuple[slice, slice]:
    """The bins on which some measures draw, and the place of `bins` there."""
    above = max(row.bins_above for row in rows)
    low = 0 if above == WHOLE_AXIS else bins.start
    return slice(low, bins.stop + above), slice(
        bins.start - low, bins.stop - low
    )


def require_memory(
    rows: Sequence[Measure], shape: Sequence[int], extra: float = 0.0
) -> None:
    """Refuse a result of the shape (freq, time, source, target) if too big."""
    height, n_times, n_sources, n_targets = shape
    size = sum(np.dtype(row.dtype).itemsize for row in rows)
    times = f" x {n_times} times" if n_times > 1 else ""
    # Temporaries amount to a few cells' worth for each thread.
    checks.fits_in_memory(
        (size * height * n_times + 800) * n_sources * n_targets
        + extra
        + 3 * BLOCK_BYTES,
        f"A result of {n_sources} x {n_targets} channels x {height} "
        f"frequencies{times} for {len(rows)} measure(s)",
        "Ask for fewer pairs (sources, targets), frequencies (bands, fmin, "
        "fmax, a shorter segment), times (decim) or measures, and check that "
        "time is on the last axis.",
    )


def _groups(rows: Sequence[Measure]) -> set[str]:
    return {"cross"}.union(*(row.needs for row in rows))


def _cell_bytes(rows: Sequence[Measure], pairs: Pairs) -> int:
    doubles = sum(_DOUBLES.get(group, 5) for group in _groups(rows))
    return 8 * (doubles + 2 * len(rows)) * len(pairs)


def _frequencies_at_once(
    rows: Sequence[Measure], pairs: Pairs, source: Estimable, bins: slice
) -> int:
    if any(row.bins_above == WHOLE_AXIS for row in rows):
        return len(source.freqs)
    if source.one_frequency_at_a_time:
        return 1
    count = max(1, _SUMS_BYTES // _cell_bytes(rows, pairs))
    return min(count, len(source.freqs[bins]))


def _kept_bytes(
    rows: Sequence[Measure], pairs: Pairs, source: Estimable, bins: slice
) -> int:
    cells = _frequencies_at_once(rows, pairs, source, bins) * source.n_times
    return cells * _cell_bytes(rows, pairs)


def _spread_into(
    out: dict[str, Array],
    offset: int,
    pairs: Pairs,
    row: Measure,
    first: int,
    values: Array,
) -> None:
    cells = out[row.name].reshape(-1, *pairs.shape)[offset + first :]
    pairs.spread(values, row.mirrored, cells[: len(values)])


def _collected(
    run: Callable[..., None],
    rows: Sequence[Measure],
    n_cells: int,
    pairs: Pairs,
) -> list[Array]:
    out = {r.name: np.empty((n_cells, len(pairs)), r.dtype) for r in rows}

    def store(row: Measure, first: int, values: Array) -> None:
        out[row.name][first : first + len(values)] = values

    run(store)
    return list(out.values())


def _run(
    rows: Sequence[Measure],
    blocks: Callable[[], Iterable[Array]],
    n_cells: int,
    pairs: Pairs,
    rounding_power: float,
    store: Callable[[Measure, int, Array], None],
) -> None:
    """Hand `store` each measure's (cell, pair) values, and their first cell.

    Global orthogonalisation goes through the blocks twice.
    """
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
        if at_once:
            part = None if slope is None else slope[cells]
            sums = many_pair_sums(head[0][cells], pairs, groups, part)
        else:
            wide = slice(cells.start, cells.stop + above)
            sums = {g: tuple(t[wide] for t in totals[g]) for g in groups}
        averages = Moments(n, sums, rounding_power)
        for row in rows:
            values = row.estimate(averages)
            store(row, cells.start, values[: cells.stop - cells.start])

    runs = _runs(n_cells, max(size if at_once else 0, 2 * len(pairs)))
    for_each(finish, [slice(0, n_cells)] if above == WHOLE_AXIS else runs)


def _released(head: list[Array], rest: Iterator[Array]) -> Iterator[Array]:
    """Yield the blocks of `head` and `rest`, and hold on to none."""
    while head:
        yield head.pop(0)
    yield from rest


def _runs(n_cells: int, size_per_cell: int) -> list[slice]:
    width = max(1, _RUN_SIZE // size_per_cell)
    return [slice(low, low + width) for low in range(0, n_cells, width)]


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
        for group, terms in sums.items():
            with allocating:
                if group not in totals:
                    totals[group] = tuple(
                        np.zeros((len(block), len(pairs)), term.dtype)
                        for term in terms
                    )
            for total, term in zip(totals[group], terms, strict=True):
                total[cells] += term

    for block in blocks:
        n += block.shape[-1]
        runs = _runs(len(block), max(block[0].size, 2 * len(pairs)))
        for_each(
            partial(add, block), [slice(None)] if "hilbert" in groups else runs
        )
    return n, totals
