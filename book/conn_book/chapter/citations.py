"""The bibliography as plain text, for notebooks that Sphinx never sees."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_file
from pybtex.richtext import Text


@dataclass(frozen=True)
class Citation:
    """One entry: its authors as the text names them, and in full."""

    authors: str
    year: str
    reference: str


def read_citations(root: Path) -> dict[str, Citation]:
    """The entries of a book's bibliography, by key."""
    return {
        key: _citation(entry)
        for path in sorted(root.glob("book/*.bib"))
        for key, entry in parse_file(path, "bibtex").entries.items()
    }


def _citation(entry: Any) -> Citation:
    people = entry.persons.get("author", [])
    names = [_text(" ".join(p.prelast_names + p.last_names)) for p in people]
    authors = " and ".join(names)
    if len(names) > 2 or "others" in names:
        authors = f"{names[0]} et al."
    year = entry.fields.get("year", "n.d.")
    wanted = ("title", "journal", "booktitle", "publisher", "doi", "url")
    parts = [_text(entry.fields[f]) for f in wanted if f in entry.fields]
    reference = f"{authors} ({year}). {'. '.join(parts)}."
    return Citation(authors, year, reference)


def _text(latex: str) -> str:
    text = str(Text.from_latex(latex).render(Backend()))
    # A straight apostrophe could end the Python string that it is put in.
    return re.sub(r"\s+", " ", text).replace("'", "’")
