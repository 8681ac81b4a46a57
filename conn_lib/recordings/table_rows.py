"""The rows of a table as columns of numbers, read a block at a time."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from conn_lib.errors import InputError
from conn_lib.lazy import pd
from conn_lib.recordings.notes import require_size
from conn_lib.recordings.table_cells import (
    BLANKS,
    is_missing,
    plain,
    split,
    to_number,
)
from conn_lib.recordings.table_layout import Layout, Line, is_blank, is_comment
from conn_lib.typedefs import Array

_BLOCK_CELLS = 2**20
_SUMMARY = re.compile(r"(?:grand )?totals?|sum|mean|average", re.IGNORECASE)
# A blank row or two is layout. More rows of bare separators are lost samples.
_FEWEST_LOST = 3


@dataclass
class Rows:
    """The body of a table."""

    #: (column, row). Dates and times of day are seconds; other text is NaN.
    values: Array
    #: For each column of markers or text, the text in each row that has any.
    texts: dict[int, dict[int, str]]
    #: The columns in which dates or times of day were found.
    dated: set[int]


def read_rows(
    lines: Iterable[Line], layout: Layout, roles: Sequence[str]
) -> Rows:
    """Parse the lines from the first row of data on."""
    width = len(layout.labels)
    rows, blocks, done = Rows(np.empty(0), {}, set()), [], 0
    checked = _checked(lines, layout, roles)
    while block := list(islice(checked, max(1, _BLOCK_CELLS // width))):
        require_size(0, (done + len(block)) * width)
        frame = pd.read_csv(
            io.StringIO("\n".join(line for _, line in block)),
            sep=r"\s+" if layout.separator == BLANKS else layout.separator,
            decimal=layout.point,
            header=None,
            names=range(width),
            index_col=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
        if len(frame) != len(block):
            raise InputError(
                f"A quotation mark from line {block[0][0]} on is not closed "
                "on its line. Remove line breaks from the cells."
            )
        values = np.full((width, len(block)), np.nan)
        for k, role in enumerate(roles):
            if frame[k].dtype.kind in "iuf":
                values[k] = frame[k]
                continue
            cells = frame[k].astype(object).fillna("").astype(str).tolist()
            if role == "time" and not layout.numeric[k]:
                values[k] = _seconds(pd.Series(cells))
                rows.dated.add(k)
            elif role in ("marker", "trigger", "text"):
                numbers = [to_number(cell, layout.point) for cell in cells]
                values[k] = np.array(numbers, float)
                texts = rows.texts.setdefault(k, {})
                for row in (r for r, n in enumerate(numbers) if n is None):
                    texts[done + row] = plain(cells[row])
            elif layout.numeric[k]:
                strict = role in ("", "time")
                values[k] = _numbers(cells, block, layout, k, strict)
        blocks.append(values)
        done += len(block)
    rows.values = np.concatenate(blocks, axis=1)
    return rows


def _checked(
    lines: Iterable[Line], layout: Layout, roles: Sequence[str]
) -> Iterator[Line]:
    """Yield the rows of data, each with as many cells as it should have."""
    mark, width = layout.separator, len(layout.labels)
    named = (k for k in range(width) if layout.numeric[k] and layout.labels[k])
    ends = (k + 1 for k in named if roles[k] != "marker")
    needed = max(ends, default=sum(layout.numeric))
    lost, last, short = 0, (0, ""), ""
    for number, line in lines:
        if number < layout.first or is_comment(line):
            continue
        if is_blank(line):
            lost += mark != BLANKS and mark in line
            continue
        if short:
            raise InputError(f"{short} Complete that line, or delete it.")
        line = line.rstrip("\n")
        if mark == BLANKS or '"' in line or line.count(mark) != width - 1:
            cells = split(line, mark)
            found = f"Line {number} has {len(cells)} cells instead of {width}."
            if any(cells[width:]):
                remedy = "Check it for a decimal comma or a stray separator."
                raise InputError(f"{found} {remedy}")
            short = found if len(cells) < needed else ""
            if mark != BLANKS and len(cells) > width:
                line = line.rsplit(mark, len(cells) - width)[0]
        if lost >= _FEWEST_LOST:
            yield from [(number, mark * (width - 1))] * lost
        lost, last = 0, (number, line)
        if not short:
            yield last
    if short:
        raise InputError(
            f"It is truncated, or ends in a footer. {short} Copy the file "
            "again, or delete that line."
        )
    if any(_SUMMARY.fullmatch(cell) for cell in split(last[1], mark)):
        raise InputError(
            f"Line {last[0]} is a total or an average, not a sample. Delete "
            "it."
        )


def _numbers(
    cells: list[str], block: list[Line], layout: Layout, k: int, strict: bool
) -> Array:
    numbers = [to_number(cell, layout.point) for cell in cells]
    if strict and None in numbers:
        row = numbers.index(None)
        mark = "point" if layout.point == "." else "comma"
        raise InputError(
            f"Line {block[row][0]} has {cells[row][:40]!r} in column "
            f"{layout.labels[k] or k + 1!r}, where a number with a decimal "
            f"{mark} should be. Correct it, or empty the cell to mark a gap."
        )
    return np.array(numbers, float)


def _seconds(cells: Any) -> Array:
    """Dates in ISO form, or else the time of day in the text, as seconds."""
    dates = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    if dates.notna().sum() > (~cells.map(is_missing)).sum() / 2:
        elapsed = dates - pd.Timestamp(0, tz="UTC")
        return np.asarray(elapsed.dt.total_seconds(), float)
    parts = cells.str.extract(r"(?:(\d+):)?(\d+):(\d+(?:[.,]\d+)?)")
    parts[0] = parts[0].fillna("0")
    parts[2] = parts[2].str.replace(",", ".")
    return np.asarray(parts.astype(float).to_numpy() @ [3600, 60, 1])
