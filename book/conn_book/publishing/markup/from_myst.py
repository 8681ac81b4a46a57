"""From the MyST of released notebooks to plain Markdown, without numbers.

Whatever is plain already passes through unchanged.
"""

import copy
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from conn_book.publishing.markup import convention
from conn_book.publishing.markup.convention import STATEMENTS, WORDS, Box

# In an f-string the braces are doubled.
_ROLE = re.compile(
    r"\{\{?(?P<role>eq|numref|ref|prf:ref|doc|class|func|meth|mod|term"
    r"|cite(?::[a-z]+)?)\}\}?`(?P<target>[^`\n]+)`"
)
_FENCE = re.compile(r"(`{3,}|:{3,})(?:\{([\w:-]+)\})? *(.*)")
_OPTION = re.compile(r":([\w-]+): *(.*)")
_DISPLAY = re.compile(r"\$\$(.+?)\$\$(?: *\(([\w:-]+)\))?", re.DOTALL)
_LEADS = {"note", "warning", "tip", "important", "hint", "caution", "seealso"}
_LEADS |= {"prf:proof", "prf:remark", "prf:example"}
_PREFIXES = {f"prf:{word.lower()}": key for key, word in STATEMENTS.items()}
_LEFT = re.compile(
    rf"{_ROLE.pattern}|^\s*(?:`{{3,}}|:{{3,}})\{{.*", re.MULTILINE
)
_END = "<!-- end of the solution -->"


@dataclass(frozen=True)
class _Directive:
    name: str
    argument: str
    options: dict[str, str]
    body: str
    source: str


def remaining_myst(text: str) -> list[str]:
    """The roles and directives in a text."""
    return [found[0] for found in _LEFT.finditer(text)]


def plain_cells(cells: Iterable[Any]) -> list[Any]:
    """Copies of a notebook's cells, free of MyST, in code strings too."""
    result: list[Any] = []
    solution = _Solution()
    for cell in map(copy.deepcopy, cells):
        if cell.cell_type == "markdown":
            cell.source = solution.rewrite(cell.source)
            if not cell.source:
                continue
        else:
            cell.source = plain_roles(cell.source)
            if solution.just_ended:
                result.append(
                    convention.markdown_cell(_END, f"end-{len(result)}")
                )
                solution.just_ended = False
        result.append(cell)
    return result


def plain_roles(text: str) -> str:
    """Markdown or Python with each role as a link, whose text is left out."""
    return _ROLE.sub(_link, text)


class _Solution:
    """Follows a solution, which in MyST may be open over several cells."""

    def __init__(self) -> None:
        self.just_ended = False
        self._summary = ""

    def rewrite(self, source: str) -> str:
        done: list[str] = []
        held: list[str] = []

        def flush() -> None:
            body = "\n\n".join(held)
            held.clear()
            if not self._summary:
                done.append(body)
                self.just_ended &= not body
            elif body or self._summary == "Solution":
                body = body or convention.CODE_ONLY
                done.append(str(Box("details", body, summary=self._summary)))
                self._summary = "Solution, continued"

        for part in _parts(source):
            if isinstance(part, str) or not part.name.startswith("solution"):
                held.append(_plain(part))
                continue
            if part.name != "solution-end":
                flush()
                self._summary = "Solution"
                held += filter(None, [_text(part.body)])
            if part.name != "solution-start":
                flush()
                self._summary, self.just_ended = "", True
        flush()
        return "\n\n".join(filter(None, done))


def _parts(text: str) -> Iterator[str | _Directive]:
    """Split MyST into its outermost directives and the text between them."""
    lines = text.split("\n")
    held: list[str] = []
    while lines:
        fence = _FENCE.fullmatch(lines[0])
        if not fence:
            held.append(lines.pop(0))
            continue
        ends = [i for i, s in enumerate(lines) if i and s.rstrip() == fence[1]]
        end = ends[0] if ends else len(lines)
        block, body, lines = lines[: end + 1], lines[1:end], lines[end + 1 :]
        if not fence[2]:
            held += block
            continue
        yield from filter(None, ["\n".join(held).strip("\n")])
        held, options = [], {}
        while body and (option := _OPTION.fullmatch(body[0])):
            options[option[1]] = option[2]
            del body[0]
        content = "\n".join(body).strip("\n")
        yield _Directive(
            fence[2], fence[3], options, content, "\n".join(block)
        )
    yield from filter(None, ["\n".join(held).strip("\n")])


def _text(text: str) -> str:
    return "\n\n".join(map(_plain, _parts(text)))


def _plain(part: str | _Directive) -> str:
    if isinstance(part, str):
        return convention.in_prose(part, _inline)
    name, title, body = part.name, plain_roles(part.argument), _text(part.body)
    label = part.options.get("label") or part.options.get("name", "")
    if name == "exercise":
        heading = f"### Exercise{title and ': '}{title}"
        anchor = label and f' <a id="{_label("ex", label)}"></a>'
        return f"{heading}{anchor}\n\n{body}"
    if name in _PREFIXES:
        lead = STATEMENTS[_PREFIXES[name]] + (title and f" ({title})")
        label = label and _label("thm", label)
        return str(Box("blockquote", f"**{lead}.**\n\n{body}", label))
    if name in _LEADS:
        body = f"{title}\n\n{body}".strip("\n")
        title = name.removeprefix("prf:").replace("also", " also").capitalize()
    elif name not in ("admonition", "dropdown"):
        return part.source
    if name == "dropdown" or "dropdown" in part.options.get("class", ""):
        return str(Box("details", body, label, title))
    stop = "" if title.endswith((".", "?", "!")) else "."
    return str(Box("blockquote", f"**{title}{stop}**\n\n{body}", label))


def _inline(text: str) -> str:
    text = re.sub(r"(?m)^\(([\w-]+)\)=\n+", r'<a id="\1"></a>\n\n', text)
    return plain_roles(_DISPLAY.sub(_equation, text))


def _equation(found: re.Match[str]) -> str:
    if not found[2]:
        return found[0]
    return f'<a id="{_label("eq", found[2])}"></a>\n\n$${found[1]}$$'


def _label(kind: str, label: str) -> str:
    """A label that tells its kind, which a link cannot do otherwise."""
    label = label.replace(":", "-")
    return label if label.partition("-")[0] in WORDS else f"{kind}-{label}"


def _link(found: re.Match[str]) -> str:
    role, target = found["role"], found["target"]
    text = ""
    if titled := re.fullmatch(r"(.*?) *<(.+)>", target):
        text, target = titled.groups()
    if role.startswith("cite"):
        return found[0] if "{" in target else _citations(role, target)
    if role in ("eq", "prf:ref"):
        return f"[](#{_label('eq' if role == 'eq' else 'thm', target)})"
    if role in ("numref", "ref"):
        return f"[{text}](#{target})"
    return text or (target if role == "term" else f"`{target.lstrip('~')}`")


def _citations(role: str, target: str) -> str:
    # A comma in the text stands for the form "Author, year".
    text = "" if role == "cite:t" else ", "
    links = [
        f"[{text}]({convention.BIBLIOGRAPHY}#{key.strip()})"
        for key in target.split(",")
    ]
    if role == "cite:t":
        return ", ".join(links)
    return "; ".join(links) if role == "cite:alp" else f"({'; '.join(links)})"
