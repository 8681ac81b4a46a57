"""Typing into plain Markdown the numbers that the site gives to things."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from conn_book.chapter.citations import Citation
from conn_book.publishing.markup import convention
from conn_book.publishing.markup.convention import (
    CITATION,
    EQUATION,
    EXERCISE,
    REFERENCE,
    STATEMENT,
    WORDS,
)

_STATEMENT = re.compile(
    rf'(?P<start><blockquote(?: id="(?P<label>[\w-]+)")?>\s+)'
    rf"{STATEMENT.pattern}"
)


class Numbers:
    """What the labelled things of one chapter are called, as "Fig. 5.1"."""

    def __init__(self, chapter_number: int | None) -> None:
        self.names: dict[str, str] = {}
        self._prefix = f"{chapter_number}." if chapter_number else ""
        self._counts: Counter[str] = Counter()

    def count(self, cells: Iterable[Any], shown: Iterable[str]) -> None:
        """Number all, and rewrite the numbers in the cells' Markdown."""
        for label in shown:
            self._next(WORDS[label.partition("-")[0]], label)
        for cell in cells:
            if cell.cell_type == "markdown":
                cell.source = convention.in_prose(cell.source, self._numbered)

    def _numbered(self, text: str) -> str:
        text = EQUATION.sub(self._equation, text)
        text = EXERCISE.sub(self._exercise, text)
        return _STATEMENT.sub(self._statement, text)

    def _next(self, word: str, label: str | None) -> str:
        self._counts[word] += 1
        number = f"{self._prefix}{self._counts[word]}"
        name = f"{word} {number}" if word else f"({number})"
        if label:
            self.names[label] = name
        return name

    def _equation(self, found: re.Match[str]) -> str:
        tag = self._next("", found["label"]).strip("()")
        return (
            f'<a id="{found["label"]}"></a>\n\n'
            f"$$\n{found['math'].strip()}\n\\tag{{{tag}}}\n$$"
        )

    def _exercise(self, found: re.Match[str]) -> str:
        title = f": {found['title']}" if found["title"] else ""
        anchor = f' <a id="{found["label"]}"></a>' if found["label"] else ""
        return f"### {self._next('Exercise', found['label'])}{title}{anchor}"

    def _statement(self, found: re.Match[str]) -> str:
        title = f" ({found['title']})" if found["title"] else ""
        name = self._next(found["word"], found["label"])
        return f"{found['start']}**{name}{title}.**"


def with_link_texts(
    text: str, names: Mapping[str, str], citations: Mapping[str, Citation]
) -> str:
    """Markdown or Python with the text of each reference and citation set.

    A link to something unknown keeps its text, or else gets its label.
    """

    def reference(found: re.Match[str]) -> str:
        kind, _, name = found["label"].partition("-")
        unknown = found["text"] or f"{WORDS[kind] or 'Eq.'} *{name}*"
        return f"[{names.get(found['label'], unknown)}](#{found['label']})"

    def citation(found: re.Match[str]) -> str:
        words = found["text"].strip(", ") or found["key"]
        if work := citations.get(found["key"]):
            form = "{}, {}" if re.search(r",\s", found["text"]) else "{} ({})"
            words = form.format(work.authors, work.year)
        return f"[{words}]({convention.BIBLIOGRAPHY}#{found['key']})"

    return CITATION.sub(citation, REFERENCE.sub(reference, text))
