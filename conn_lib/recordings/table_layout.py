"""Finding the header, the units and the first row of data in a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import mode

from conn_lib.errors import InputError
from conn_lib.recordings import table_cells
from conn_lib.recordings.channels import standard_name
from conn_lib.recordings.roles import role_by_label, roles_of
from conn_lib.recordings.sorting import plain_unit, volts
from conn_lib.recordings.table_cells import is_missing, is_number, plain, split

#: A line of the file with its number.
Line = tuple[int, str]

SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "msec": 1e-3}
SECONDS |= {"milliseconds": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9}
SECONDS |= {"min": 60.0, "minutes": 60.0, "h": 3600.0, "hours": 3600.0}

_COMMENT = re.compile(r'\s*"?(?:#(?![A-Z/0]+[!?]|N/A)|%|//|```)')
_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|sfreq|srate|fs|fsample)"
    r"(?:[ _]*[(\[]?(k?hz)[)\]]?)?\.*[\s\"':=,;|]+"
    r"(\d+(?:[ '’\xa0\u202f]\d{3}\b)?(?:[.,]\d+)?(?:e\+?\d+)?)"
    r"[\s\"',;]*(k?hz|k(?:sps|sa?/s)?\b)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """How to read the rows of a table."""

    separator: str
    point: str
    #: The number of the line on which the data begin.
    first: int
    #: For each column: its name, its unit, and whether it holds numbers.
    labels: list[str]
    units: list[str]
    numeric: list[bool]
    #: The lines above the data.
    preamble: list[Line]


def is_comment(line: str) -> bool:
    """Whether a line begins with #, %, // or a code fence."""
    return bool(_COMMENT.match(line))


def is_blank(line: str) -> bool:
    """Whether a line has nothing but separators."""
    return not line.strip(' \t\n,;|"\xa0\x1a')


def find_layout(head: Sequence[Line], separator: str) -> Layout:
    """Work out the layout from the first lines that are not blank."""
    rows = [(n, split(s, separator)) for n, s in head if not is_comment(s)]
    body = [cells for _, cells in rows[len(rows) // 2 :] if _count(cells)]
    width = mode(map(len, body)) if body else 0
    columns = ([row[k] for row in body if len(row) > k] for k in range(width))
    numeric = list(map(_holds_numbers, columns))
    data = [(n, cells) for n, cells in rows if _is_data(cells, numeric)]
    if width < 2 or len(data) < 3:
        raise InputError(
            "It has no table of numbers with at least two columns and three "
            "rows. Save one column for each channel and one row for each "
            "sample, separated by commas, semicolons, tabs or blanks."
        )
    above = [line for line in head if line[0] < data[0][0]]
    units: list[str] = []
    if _numbers_columns(data[0][1], body) and not any(
        n < data[0][0] and len(cells) == width for n, cells in rows
    ):
        labels = data.pop(0)[1]
    else:
        labels, units = _header(above, separator, numeric)
    size = max(width, len(labels))
    labels, units = (x + [""] * (size - len(x)) for x in (labels, units))
    named = [_with_unit(*pair) for pair in zip(labels, units, strict=True)]
    numbers = (c for _, cells in data for c in cells[:100] if is_number(c))
    labels, units = map(list, zip(*named, strict=True))
    numeric += [False] * (size - width)
    point, first = table_cells.decimal_mark(numbers), data[0][0]
    return Layout(separator, point, first, labels, units, numeric, above)


def stated_rate(layout: Layout) -> tuple[float, str] | None:
    """The sampling rate that a line above the table states, and where."""
    found = {}
    for number, line in layout.preamble:
        for before, digits, after in _RATE.findall(line):
            kilo = "k" in (before + after).lower()
            if re.fullmatch(r"[1-9]\d?[.,]\d{3}", digits) and not kilo:
                raise InputError(
                    f"The rate {digits!r} in line {number} is ambiguous. "
                    "Write it without a thousands separator."
                )
            bare = re.sub(r"[\s'’]", "", digits).replace(",", ".")
            rate = float(bare) * (1000 if kilo else 1)
            found[rate] = f"line {number} of the file"
    if len(found) > 1:
        both = " and ".join(f"{r:g} Hz in {at}" for r, at in found.items())
        raise InputError(f"It states several rates: {both}. Keep one.")
    return next(iter(found.items()), None)


def _count(cells: Sequence[str]) -> int:
    return sum(map(is_number, cells))


def _holds_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return 5 * _count(filled) >= len(filled)


def _is_data(cells: Sequence[str], numeric: Sequence[bool]) -> bool:
    if any(numeric[len(cells) :]):
        return False
    values = [c for c, kept in zip(cells, numeric, strict=False) if kept and c]
    words = sum(not (is_number(c) or is_missing(c)) for c in values)
    if not words:
        return bool(values)
    return 2 * _count(values) > max(len(values), sum(numeric) - 1)


def _numbers_columns(cells: Sequence[str], body: Sequence[list[str]]) -> bool:
    """Whether a row names the columns by number, as pandas does.

    It reads 0, 1, 2, ..., or holds the only whole numbers, and they rise.
    """
    numbers = [cell for cell in cells if is_number(cell)]
    if len(numbers) < 2 or not all(map(str.isdecimal, numbers)):
        return False
    counting = [str(k) for k in range(len(numbers) + 1)]
    if numbers in (counting[:-1], counting[1:]):
        return True
    rising = all(int(a) < int(b) for a, b in pairwise(numbers))
    return rising and not any(c.isdecimal() for row in body for c in row)


def _header(
    above: Sequence[Line], separator: str, numeric: Sequence[bool]
) -> tuple[list[str], list[str]]:
    """The names and the units of the columns; empty if there are none."""
    width = len(numeric)
    units: list[str] = []
    headers: list[list[str]] = []
    for number, line in reversed(above):
        comment = is_comment(line)
        cells = split(line.lstrip("#%/ ") if comment else line, separator)
        filled = [cell for cell in cells if cell]
        if _RATE.search(line) or len(filled) < 2:
            continue
        if not headers and not units and _are_units(filled):
            units = cells
        elif comment:
            # numpy.savetxt writes the names as a comment; prose is one too.
            numbered = sum(cell[-1].isdigit() for cell in filled)
            named = (
                separator != " "
                or any(map(standard_name, filled))
                or 2 * numbered > len(filled)
            )
            if len(cells) == width and named:
                headers.append(cells)
        elif len(cells) >= width or not any(numeric[len(cells) + 1 :]):
            # R writes no name above the row names.
            short = len(cells) == width - 1 and line.startswith('"')
            headers.append(["index", *cells] if short else cells)
        elif not headers and not filled[0].endswith(":"):
            raise InputError(
                f"Line {number} has {len(cells)} cells, but the rows below "
                f"it have {width}. If it is a title, begin it with #. If it "
                "names the columns, check for names with blanks, and for "
                "decimal commas in a file that commas separate."
            )
    if not headers:
        return [], units
    # Of two rows of names, the lower is the header unless it only repeats.
    if len(headers) > 1 and _repeats(headers[0]) and not _repeats(headers[1]):
        return headers[1], units or headers[0]
    return headers[0], units


def _repeats(cells: Sequence[str]) -> bool:
    names = [c for c, r in zip(cells, roles_of(cells), strict=True) if not r]
    names = [name for name in names if name]
    return 2 * len(set(names)) <= len(names)


def _is_unit(text: str) -> bool:
    return plain_unit(text) in SECONDS or bool(volts(text))


def _are_units(cells: Sequence[str]) -> bool:
    return 2 * sum(_is_unit(c) or c[0] in "([-–" for c in cells) > len(cells)


def _with_unit(label: str, unit: str) -> tuple[str, str]:
    """Split a name such as "Fz (µV)" or "time_ms" into name and unit."""
    found = re.fullmatch(r"(.+?)[ _/]*[ _/(\[]([^\W\d_]+)[)\]]?", plain(label))
    if found:
        name, suffix = found[1], plain_unit(found[2])
        is_time = suffix in SECONDS and role_by_label(name) == "time"
        if is_time or volts(suffix):
            return name, suffix
    unit = label if plain_unit(label) in SECONDS else unit
    return label, plain_unit(unit).strip("-–")
