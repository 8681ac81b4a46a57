"""The works that a report cites."""

from functools import cache
from pathlib import Path

from conn_book.chapter.citations import Citation, read_citations


@cache
def works() -> dict[str, Citation]:
    """The bibliography of the installed book, or of the clone."""
    package = Path(__file__).resolve().parents[1]
    return read_citations(package / "_book") or read_citations(
        package.parents[1]
    )


def cite(key: str) -> str:
    """A citation in brackets, as Markdown."""
    work = works()[key]
    return f"([{work.authors}, {work.year}](../book/references.bib#{key}))"
