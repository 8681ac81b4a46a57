"""From plain Markdown to the MyST that Sphinx renders.

Whatever is MyST already passes through unchanged.
"""

import re
from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import Any

from conn_book.publishing.markup import convention
from conn_book.publishing.markup.convention import (
    ANCHOR,
    CITATION,
    EQUATION,
    EXERCISE,
    REFERENCE,
    STATEMENT,
    Box,
)

_ROLES = {"eq": "eq", "fig": "numref", "tab": "numref", "ex": "numref"}
_ADMONITIONS = {"Note": "note", "Warning": "warning", "Tip": "tip"}
_ADMONITIONS |= {"Important": "important", "Proof": "prf:proof"}
_IN_BRACKETS = re.compile(r"\(((?:\{cite:alp\}`[^`]+`(?:;\s+)?)+)\)")


def myst_cells(cells: Iterable[Any]) -> list[Any]:
    """Copies of a notebook's cells, with their Markdown in MyST."""
    result: list[Any] = []
    pairs = convention.with_solutions(cells)
    for exercise, run in groupby(pairs, key=lambda pair: pair[1]):
        group = [cell for cell, _ in run]
        for cell in group:
            if cell.cell_type != "markdown":
                continue
            if exercise:
                (box,) = convention.boxes(cell.source)
                assert isinstance(box, Box)
                cell.source = box.body.removeprefix(convention.CODE_ONLY)
            cell.source = myst_text(cell.source)
        if exercise:
            start = directive(
                "solution-start", exercise.label, "", {"class": "dropdown"}
            )
            group[0].source = f"{start}\n\n{group[0].source}"
            end = directive("solution-end", "", "")
            group.append(convention.markdown_cell(end, f"end-{len(result)}"))
        result += group
    return result


def myst_text(text: str) -> str:
    """Markdown from a cell, a caption or a computed sentence, in MyST."""
    parts = [
        _box(part)
        if isinstance(part, Box)
        else convention.in_prose(part, _inline)
        for part in convention.boxes(text)
    ]
    return _exercises("\n\n".join(parts))


def directive(
    name: str, argument: str, body: str, options: dict[str, str] | None = None
) -> str:
    """A directive, with a fence longer than any inside it."""
    inner = map(len, re.findall(r"(?m)^:{3,}", body))
    fence = ":" * (max(inner, default=2) + 1)
    lines = [f"{fence}{{{name}}} {argument}".rstrip()]
    lines += [f":{k}: {v}" for k, v in (options or {}).items() if v]
    return "\n".join([*lines, *(["", body] if body else []), fence])


def _box(box: Box) -> str:
    if box.tag == "details":
        options = {"class": "dropdown", "name": box.label}
        title = _inline(box.summary) or "Details"
        return directive("admonition", title, myst_text(box.body), options)
    if found := STATEMENT.match(box.body):
        body = myst_text(box.body[found.end() :].lstrip())
        name, title = f"prf:{found['word'].lower()}", found["title"] or ""
        return directive(name, title, body, {"label": box.label})
    if lead := re.match(r"\*\*(.+?)\.?\*\*\s*", box.body):
        body = myst_text(box.body[lead.end() :])
        if lead[1] in _ADMONITIONS:
            return directive(_ADMONITIONS[lead[1]], "", body)
        return directive("admonition", lead[1], body, {"name": box.label})
    return str(Box(box.tag, myst_text(box.body), box.label))


def _exercises(text: str) -> str:
    """An exercise runs from its heading to the next one."""
    starts = re.finditer(r"(?m)^#{1,3} ", convention.without_code(text))
    edges = [0, *(start.start() for start in starts), len(text)]
    sections = [text[a:b] for a, b in pairwise(edges)]
    for index, section in enumerate(sections):
        if found := EXERCISE.match(section):
            options = {"label": convention.exercise_label(found)}
            body = section[found.end() :].strip("\n")
            block = directive("exercise", found["title"] or "", body, options)
            sections[index] = f"{block}\n\n"
    return "".join(sections)


def _inline(text: str) -> str:
    text = EQUATION.sub(_equation, text)
    text = re.sub(rf"(?m)^{ANCHOR}$", r"(\g<label>)=", text)
    text = REFERENCE.sub(_reference, CITATION.sub(_citation, text))
    return _IN_BRACKETS.sub(_citations_in_brackets, text)


def _equation(found: re.Match[str]) -> str:
    return f"$$\n{found['math'].strip()}\n$$ ({found['label']})"


def _reference(found: re.Match[str]) -> str:
    return f"{{{_ROLES.get(found['kind'], 'prf:ref')}}}`{found['label']}`"


def _citation(found: re.Match[str]) -> str:
    role = "alp" if re.search(r",\s", found["text"]) else "t"
    return f"{{cite:{role}}}`{found['key']}`"


def _citations_in_brackets(found: re.Match[str]) -> str:
    keys = re.findall(r"`([\w:-]+)`", found[1])
    return f"{{cite:p}}`{','.join(keys)}`"
