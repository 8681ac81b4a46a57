"""From a chapter in MyST to a notebook that any Jupyter shows well.

Directives become headings and bold leads, and roles become words. Equations
and exercises are numbered within the chapter. Figures and tables go by the
names that their captions show.
"""

import copy
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from nbformat import v4

from conn_book.chapter.outputs import KEY
from conn_book.publishing.citations import Citation

_FENCE = re.compile(r"^(`{3,}|:{3,})(?:\{([\w:-]+)\})? *(.*)$")
_OPTION = re.compile(r"^:([\w-]+): *(.*)$")
# In an f-string the braces are doubled.
_ROLE = re.compile(r"\{\{?([a-z]+(?::[a-z]+)?)\}\}?`([^`\n]+)`")
_ROLES = {"eq", "numref", "ref", "prf:ref", "doc", "class", "func", "mod"}
_LABELLED = re.compile(r"\$\$ *\(([\w-]+)\)")
_PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\([\w./]+\.md(?:#[\w-]+)?\)")


def plain_notebook(
    notebook: Any, citations: Mapping[str, Citation], solutions: bool = True
) -> Any:
    """A copy without MyST. The cells of a solution note their exercise."""
    converter = _Converter(citations, solutions)
    result = copy.deepcopy(notebook)
    cells = [new for cell in result.cells for new in converter.split(cell)]
    for cell in cells:
        cell.source = converter.resolve(cell.source)
        for output in cell.get("outputs", []):
            if "text/markdown" in (data := output.get("data", {})):
                data["text/markdown"] = converter.resolve(
                    data["text/markdown"]
                )
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
    if converter.cited:
        entries = sorted(citations[key].reference for key in converter.cited)
        listing = "\n".join(f"- {entry}" for entry in entries)
        cells.append(_cell("markdown", f"## References\n\n{listing}"))
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index + 1:03d}"
    result.cells = cells
    return result


def exercise_of(cell: Any) -> str:
    """The exercise that a cell of a plain notebook solves, or ""."""
    return str(cell.metadata.get(KEY, {}).get("solves", ""))


def _cell(kind: str, source: str) -> Any:
    make: Any = v4.new_code_cell if kind == "code" else v4.new_markdown_cell
    return make(source)


class _Converter:
    """Reads the cells in order; a solution may span several."""

    def __init__(
        self, citations: Mapping[str, Citation], solutions: bool
    ) -> None:
        self.cited: set[str] = set()
        self._citations, self._solutions = citations, solutions
        self._names: dict[str, str] = {}
        self._counts: Counter[str] = Counter()
        self._solving = self._title = ""
        self._titles: dict[str, str] = {}

    def split(self, cell: Any) -> Iterator[Any]:
        """Yield what a cell becomes: itself, several cells, or none."""
        if cell.cell_type != "markdown":
            yield from self._kept(cell)
            return
        lines: list[str] = []
        for line in self._lines(cell.source.splitlines()):
            if line is not None:
                lines.append(line)
                continue
            if text := "\n".join(lines).strip():
                yield from self._kept(_cell("markdown", text))
            lines = []
            if self._title and not self._solutions:
                yield _cell("code", "# Your answer")
            self._title = ""

    def resolve(self, text: str) -> str:
        """Replace roles by words, and links to reference pages by text."""
        return _PAGE_LINK.sub(r"\1", _ROLE.sub(self._role, text))

    def _kept(self, cell: Any) -> Iterator[Any]:
        if self._solving:
            cell.metadata[KEY] = {"solves": self._solving}
        if self._solutions or not self._solving:
            yield cell

    def _lines(self, lines: list[str], top: bool = True) -> Iterator[Any]:
        """Yield plain lines, and None wherever a cell must end."""
        while lines:
            line = lines.pop(0)
            if not (fence := _FENCE.match(line)):
                if not re.fullmatch(r"\([\w-]+\)=", line):
                    yield _LABELLED.sub(self._tag, line)
                continue
            ends = [i for i, s in enumerate(lines) if s.rstrip() == fence[1]]
            end = ends[0] if ends else len(lines)
            body, lines = lines[:end], lines[end + 1 :]
            if fence[2]:
                yield from self._directive(fence[2], fence[3], body)
            else:
                yield from (line, *body, fence[1])
        if top:
            yield None

    def _directive(
        self, name: str, argument: str, body: list[str]
    ) -> Iterator[Any]:
        options = {}
        while body and (option := _OPTION.match(body[0])):
            options[option[1]] = option[2]
            body = body[1:]
        body = "\n".join(body).strip("\n").splitlines()
        inner, label = self._lines(body, top=False), options.get("label", "")
        if name == "exercise":
            title = f"{self._number('Exercise', label)}. {argument}".strip()
            yield None
            yield from (f"### {title}", "")
            yield from inner
            self._title = self._titles[label] = title
            yield None
        elif name.startswith("solution"):
            yield None
            if name != "solution-end":
                self._solving = self._titles.get(argument, argument)
                yield "**Solution.**"
                yield ""
                yield from inner
            if name != "solution-start":
                yield None
                self._solving = ""
        else:
            lead = name.removeprefix("prf:").capitalize()
            if name == "admonition":
                lead = argument
            elif name.startswith("prf:") and name != "prf:proof":
                lead = self._number(lead, label)
                lead += f" ({argument})" if argument else ""
            elif argument:
                inner = iter([argument, *inner])
            yield from ("", f"**{lead.rstrip('.')}.**", "")
            yield from inner
            yield from ("", "∎" if name == "prf:proof" else "---", "")

    def _number(self, kind: str, label: str) -> str:
        self._counts[kind] += 1
        self._names[label] = f"{kind} {self._counts[kind]}"
        return self._names[label]

    def _tag(self, found: re.Match[str]) -> str:
        self._counts["equation"] += 1
        self._names[found[1]] = f"({self._counts['equation']})"
        return f"\\tag{{{self._counts['equation']}}}\n$$"

    def _role(self, found: re.Match[str]) -> str:
        role, target = found[1], found[2]
        if role.startswith("cite"):
            keys = [key.strip() for key in target.split(",")]
            if not set(keys) <= set(self._citations):
                return target
            self.cited.update(keys)
            works = [self._citations[key] for key in keys]
            if role == "cite:t":
                return ", ".join(f"{w.authors} ({w.year})" for w in works)
            return f"({'; '.join(f'{w.authors}, {w.year}' for w in works)})"
        if role not in _ROLES:
            return found[0]  # Such as f"{name}`", which is no role.
        kind, _, name = target.partition("-")
        if word := {"fig": "Figure", "tab": "Table"}.get(kind):
            return f"{word} *{name}*"
        return self._names.get(target, f"`{target}`")
