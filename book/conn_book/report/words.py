"""Lists, counts and bands in a sentence."""

from collections.abc import Iterable

from conn_book.chapter.text import escape, in_a_sentence
from conn_book.report.bands import Bands, hertz


def listing(names: Iterable[str], most: int = 6) -> str:
    """Names in a sentence; of many, only the first."""
    names = list(names)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return in_a_sentence(names)


def counted(count: int, noun: str) -> str:
    """A number with its noun, such as "1 lag" or "2 lags"."""
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def band_text(name: str, bands: Bands) -> str:
    """A band with its edges, as Markdown."""
    return f"{escape(name)} ({hertz(bands[name])})"
