"""Text as people save it: encodings, separators and ways to write numbers."""

import codecs
import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from conn_lib.errors import InputError

#: Stands for any run of blanks.
BLANKS = " "

_MISSING = re.compile(
    r"|[-+]?nan|na|n/a|null|none|#n/a|#n[vu]|#[a-z/0]+[!?]", re.IGNORECASE
)
_NUMBER = {
    point: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)"
        rf"(?:[{point}]\d*)?|[{point}]\d+)(?:e[-+]?\d+)?|[-+]?inf(?:inity)?",
        re.IGNORECASE,
    )
    for point, group in (".,", ",.")
}


def encoding_of(path: Path) -> str:
    """The encoding that a file marks or fits; else Windows-1252."""
    with path.open("rb") as file:
        start = file.read(2**20)
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError(
            "It holds binary data, not a table of text. Check its ending, or "
            "export it as CSV."
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and outer blanks."""
    if separator == BLANKS:
        line = " ".join(re.findall(r"[^ \t\n]+", line))
    cells = line.split(separator)
    if '"' in line:
        rows = csv.reader([line], delimiter=separator, skipinitialspace=True)
        cells = next(rows)
    return [cell.strip() for cell in cells]


def plain(cell: str) -> str:
    """A cell without outer blanks, and with one form of each character."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFKC", cell).replace("−", "-").strip()


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    return bool(_MISSING.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with a decimal point or a decimal comma."""
    text = plain(cell)
    return any(form.fullmatch(text) for form in _NUMBER.values())


def to_number(cell: str, point: str) -> float | None:
    """A cell's value; NaN if it is missing, None if it is no number."""
    text = plain(cell)
    if _NUMBER[point].fullmatch(text):
        group = "," if point == "." else "."
        return float(re.sub(f"[{group} '’]", "", text).replace(",", "."))
    return math.nan if is_missing(text) else None


def separator_of(lines: Sequence[str]) -> str:
    """The separator that turns most of these lines into numbers."""

    def score(separator: str) -> float:
        rows = [split(line[:5000], separator) for line in lines]
        cells = [c for row in rows if len(row) > 1 for c in row if c]
        numbers = sum(map(is_number, cells))
        wide = sum(len(row) > 1 for row in rows) / len(rows)
        return wide * numbers / len(cells) if numbers else 0.0

    scores = {mark: score(mark) for mark in ("\t", ";", "|", ",", BLANKS)}
    # These three are never part of a number or of a date.
    for mark in ";|\t":
        if scores[mark] > 0.8 * max(scores.values()):
            return mark
    return max(scores, key=lambda mark: scores[mark])


def decimal_mark(numbers: Iterable[str]) -> str:
    """Whether these numbers have a decimal point or a decimal comma."""
    cells = [plain(cell) for cell in numbers]
    votes = {
        point: sum(not _NUMBER[other].fullmatch(cell) for cell in cells)
        for point, other in (".,", ",.")
    }
    if any(votes.values()):
        return max(votes, key=lambda point: votes[point])
    marked = [cell for cell in cells if re.search("[.,]", cell)]
    whole = [cell for cell in cells if re.fullmatch(r"-?[1-9]\d\d", cell)]
    if marked and len(whole) > len(marked) / 50:
        raise InputError(
            f"Its numbers are ambiguous: beside {whole[0]!r}, the mark in "
            f"{marked[0]!r} may set off decimals or thousands. Save it "
            "without thousands separators."
        )
    return "," if marked and "," in marked[0] else "."
