"""The plain Markdown in which chapters are written; see book/writing.md."""

import copy
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode

from conn_lib.errors import InputError

BIBLIOGRAPHY = "../book/references.bib"
#: How the label of each kind of statement starts.
STATEMENTS = {
    "thm": "Theorem",
    "lem": "Lemma",
    "def": "Definition",
    "cor": "Corollary",
    "prop": "Proposition",
}
#: What a reference calls each kind of label.
WORDS = {"eq": "", "fig": "Fig.", "tab": "Table", "ex": "Exercise"}
WORDS |= STATEMENTS
#: The text of a solution that consists of code.
CODE_ONLY = "The code below."

_TEXT = r"(?<!\\)\[(?P<text>[^\[\]\"]*)\]"
# In an f-string a label may hold a field in braces.
REFERENCE = re.compile(
    rf"{_TEXT}\(#(?P<label>(?P<kind>{'|'.join(WORDS)})-[\w{{}}.-]+)\)"
)
CITATION = re.compile(rf"{_TEXT}\([\w./]*references\.bib#(?P<key>[\w:-]+)\)")
ANCHOR = r'<a id="(?P<label>[\w-]+)"></a>'
EQUATION = re.compile(
    r'<a id="(?P<label>eq-[\w-]+)"></a>\s*\$\$(?P<math>.+?)'
    r"\s*(?:\\tag\{[^{}]*\}\s*)?\$\$",
    re.DOTALL,
)
EXERCISE = re.compile(
    rf"^### Exercise(?: [\d.]*\d)?(?:[:.] *(?P<title>.*?))? *(?:{ANCHOR})?$",
    re.MULTILINE,
)
STATEMENT = re.compile(
    rf"\*\*(?P<word>{'|'.join(STATEMENTS.values())})(?: [\d.]*\d)?"
    r"(?: \((?P<title>.*)\))?\.\*\*"
)
_OPENING = re.compile(
    r'<(?P<tag>blockquote|details)(?: id="(?P<label>[\w-]+)")?>\s*'
    r"(?:<summary>(?P<summary>.*)</summary>)?"
)
_CODE = re.compile(r"^(`{3,})(?![`{]).*?^\1$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Box:
    """A ``<blockquote>`` or ``<details>`` element around Markdown."""

    tag: str
    body: str
    label: str = ""
    summary: str = ""

    @property
    def is_solution(self) -> bool:
        """Whether it holds the solution of an exercise, or a part of it."""
        return self.summary in ("Solution", "Solution, continued")

    def __str__(self) -> str:
        label = f' id="{self.label}"' if self.label else ""
        summary = f"<summary>{self.summary}</summary>" if self.summary else ""
        return f"<{self.tag}{label}>{summary}\n\n{self.body}\n\n</{self.tag}>"


@dataclass(frozen=True)
class Exercise:
    """An exercise, as its heading names it."""

    heading: str
    label: str


def markdown_cell(text: str, identifier: str) -> Any:
    """A Markdown cell with a reproducible id."""
    cell: Any = NotebookNode
    return cell(
        cell_type="markdown", id=identifier, metadata=cell(), source=text
    )


def without_code(text: str) -> str:
    """The text, with each character of its fenced code turned to a space."""
    return _CODE.sub(lambda block: re.sub(r".", " ", block[0]), text)


def in_prose(text: str, change: Callable[[str], str]) -> str:
    """Apply `change` to the stretches between fenced code."""
    parts, done = [], 0
    for block in _CODE.finditer(text):
        parts += [change(text[done : block.start()]), block[0]]
        done = block.end()
    return "".join([*parts, change(text[done:])])


def boxes(text: str) -> Iterator[str | Box]:
    """Split Markdown into its outermost boxes and the text between them."""
    text = re.sub(r"(?m)^<details>\s+<summary>", "<details><summary>", text)
    held: list[str] = []
    opened: list[re.Match[str]] = []
    prose = without_code(text).split("\n")
    for line, seen in zip(text.split("\n"), prose, strict=True):
        if opening := _OPENING.fullmatch(seen.rstrip()):
            opened.append(opening)
            if len(opened) == 1:
                yield from filter(None, ["\n".join(held).strip("\n")])
                held = []
                continue
        elif opened and seen.rstrip() == f"</{opened[-1]['tag']}>":
            fields = opened.pop().groupdict("")
            if not opened:
                yield Box(body="\n".join(held).strip("\n"), **fields)
                held = []
                continue
        held.append(line)
    if opened:
        raise InputError(
            f"{opened[0][0]} is never closed. Put </{opened[0]['tag']}> on a "
            "line of its own, in the same cell."
        )
    yield from filter(None, ["\n".join(held).strip("\n")])


def exercise_label(heading: re.Match[str]) -> str:
    """The label of an exercise; one without an anchor is named by its text."""
    words = re.findall(r"[a-z0-9]+", heading[0].lower())[1:]
    return heading["label"] or "-".join(["ex", *words])


def with_solutions(
    cells: Iterable[Any],
) -> Iterator[tuple[Any, Exercise | None]]:
    """Yield copies of the cells, each with the exercise that it solves.

    A solution is its folded text and the code cells that follow at once. A
    Markdown cell is split where such a text starts or ends.
    """
    latest = solving = None
    for cell in map(copy.deepcopy, cells):
        if cell.cell_type != "markdown":
            yield cell, solving
            continue
        for index, part in enumerate(_solutions_apart(cell.source)):
            for found in EXERCISE.finditer(without_code(str(part))):
                heading = re.sub(ANCHOR, "", found[0]).strip("# ")
                latest = Exercise(heading, exercise_label(found))
            solving = latest if isinstance(part, Box) else None
            piece = copy.deepcopy(cell)
            piece.source = str(part)
            if index and "id" in cell:
                piece.id = f"{cell.id}-{index}"
            yield piece, solving


def _solutions_apart(text: str) -> Iterator[str | Box]:
    held: list[str] = []
    for part in boxes(text):
        if isinstance(part, Box) and part.is_solution:
            yield from filter(None, ["\n\n".join(held), part])
            held = []
        else:
            held.append(str(part))
    yield from filter(None, ["\n\n".join(held)])
