"""A chapter as a notebook that needs no other file of the book."""

import copy
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import groupby
from typing import Any

from nbformat import v4

from conn_book.chapter.citations import Citation
from conn_book.chapter.outputs import KEY
from conn_book.publishing.markup import convention, from_myst
from conn_book.publishing.markup.numbering import Numbers, with_link_texts
from conn_book.publishing.markup.shown import shown_labels
from conn_lib.errors import InputError

_PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\([\w./]+\.md(?:#[\w-]+)?\)")
_CHAPTER_CALL = re.compile(r'Chapter\(\s*"([\w-]+)",[^=]*chapter_number=(\d+)')


def standalone_notebook(
    notebook: Any, citations: Mapping[str, Citation], solutions: bool = True
) -> Any:
    """A copy that lists its references, and links to no page of the site.

    The cells of a solution note their exercise. Without `solutions`, a cell
    for the student's answer stands in their place.
    """
    result = copy.deepcopy(notebook)
    cells = from_myst.plain_cells(notebook.cells)
    names = _numbered(cells)
    cells = list(_with_answers(cells, solutions))
    cited: set[str] = set()

    def unlinked(text: str) -> str:
        text = with_link_texts(from_myst.plain_roles(text), names, citations)
        cited.update(m["key"] for m in convention.CITATION.finditer(text))
        text = convention.CITATION.sub(r"[\g<text>](#References)", text)
        return _PAGE_LINK.sub(r"\1", text)

    for cell in cells:
        cell.source = unlinked(cell.source)
        for output in cell.get("outputs", []):
            if "text/markdown" in (data := output.get("data", {})):
                data["text/markdown"] = unlinked(data["text/markdown"])
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
    if entries := [citations[k].reference for k in cited & set(citations)]:
        listing = "\n".join(f"- {entry}" for entry in sorted(entries))
        text = f"## References\n\n{listing}"
        cells.append(convention.markdown_cell(text, "references"))
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index + 1:03d}"
    result.cells = cells
    return result


def exercise_of(cell: Any) -> str:
    """The exercise that a cell of a standalone notebook solves, or ""."""
    return str(cell.metadata.get(KEY, {}).get("solves", ""))


def _numbered(cells: list[Any]) -> dict[str, str]:
    """Number the cells. Figures go by name where their captions do."""
    call = _CHAPTER_CALL.search("\n".join(cell.source for cell in cells))
    numbers, shown = Numbers(int(call[2]) if call else None), []
    if call:
        with suppress(InputError, SyntaxError):
            shown = shown_labels(cells, call[1])
    numbers.count(cells, shown)
    return numbers.names


def _with_answers(cells: list[Any], solutions: bool) -> Iterator[Any]:
    new_cell: Any = v4.new_code_cell
    pairs = convention.with_solutions(cells)
    for exercise, run in groupby(pairs, key=lambda pair: pair[1]):
        if exercise and not solutions:
            yield new_cell("# Your answer")
            continue
        for cell, _ in run:
            if exercise:
                cell.metadata[KEY] = {"solves": exercise.heading}
            yield cell
