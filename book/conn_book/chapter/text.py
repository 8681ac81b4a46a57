"""Keeping text as text in Markdown and in CSV files."""

import math
import numbers
import re
from collections.abc import Sequence
from typing import Any

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


class Markup(str):
    """Markdown written by the book, which a table must not escape."""


def escape(text: object) -> str:
    r"""Write `text` so that Markdown, MyST and HTML show it as it is.

    Parameters
    ----------
    text : object
        Anything that a user gave, such as a channel's name.

    Returns
    -------
    str
        One line of Markdown.

    Examples
    --------
    >>> print(escape("*Cz*"))
    \*Cz\*
    """
    one_line = re.sub(r"[^\S\xa0]+", " ", str(text)).strip()
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", one_line)


def in_a_sentence(items: Sequence[str], last: str = "and") -> str:
    """Items as in "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def number_text(value: float, digits: int = 3) -> str:
    """A number to `digits` significant digits; large ones in full."""
    if math.isnan(value):
        return "–"
    if (
        isinstance(value, numbers.Integral)
        or 10**digits - 0.5 <= abs(value) < 1e12
    ):
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def markdown_table(frame: Any, decimals: int | None = None) -> str:
    """A DataFrame, without its index, as a Markdown table."""

    def cell(value: Any) -> str:
        if isinstance(value, Markup):
            return value
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return escape("–" if value is None else value)
        number: Any = value
        if (
            decimals is None
            or not isinstance(number, float)
            or math.isnan(number)
        ):
            return number_text(number).replace("-", "−")
        return f"{number:z,.{decimals}f}".replace("-", "−")

    rule = ["--:" if dtype.kind in "iuf" else ":--" for dtype in frame.dtypes]
    rows = [
        [cell(name) for name in frame.columns],
        rule,
        *([cell(v) for v in row] for row in frame.itertuples(index=False)),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def csv_cell(value: Any) -> Any:
    """Text that starts like a formula gets a leading apostrophe."""
    if isinstance(value, str) and _FORMULA.match(value):
        try:
            float(value)
        except ValueError:
            return "'" + value
    return value


def csv_text(frame: Any) -> str:
    """A DataFrame as CSV in which a spreadsheet finds no formula."""
    safe = frame.copy()
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufc":
            safe.isetitem(
                place, frame.iloc[:, place].astype(object).map(csv_cell)
            )
    safe.columns = [csv_cell(name) for name in frame.columns]
    return str(safe.to_csv(index=False, lineterminator="\n"))
