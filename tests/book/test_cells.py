"""Hidden cells stay thin, and visible ones use only what is documented."""

import ast
import doctest
import inspect
import pkgutil
import re
from functools import cache
from pathlib import Path

import pytest

from conn_book.publishing.sources import Sources, read_notebook

ROOT = Path(__file__).resolve().parents[2]
SOURCES = Sources(ROOT, ROOT / "_build")
PAGES = [ROOT / "book/api.md", ROOT / "book/book_api.md"]
PAGES += sorted(ROOT.glob("book/reference/*.md"))
ENTRY = re.compile(r"\.\. auto(\w+):: ([\w.]+).*(?:\n +:members:(.*))?")
every_chapter = pytest.mark.parametrize("chapter", SOURCES.chapters)


def code_cells(chapter, hidden):
    return [
        cell
        for cell in read_notebook(SOURCES.notebook(chapter)).cells
        if cell.cell_type == "code"
        and ("hide-input" in cell.metadata.get("tags", [])) == hidden
    ]


def nodes(cells):
    return [node for c in cells for node in ast.walk(ast.parse(c.source))]


@cache
def documented():
    """The objects on the reference pages, by name."""
    found = {}
    text = "\n".join(page.read_text("utf-8") for page in PAGES)
    for kind, name, members in ENTRY.findall(text):
        names = [name]
        if kind == "module":
            listed = re.findall(r"\w+", members)
            listed = listed or pkgutil.resolve_name(name).__all__
            names = [f"{name}.{member}" for member in listed]
        found |= {name: pkgutil.resolve_name(name) for name in names}
    return found


def project_names(chapter):
    """The project's objects that the visible cells use, by name."""
    visible = nodes(code_cells(chapter, hidden=False))
    aliases = {}
    for node in nodes(code_cells(chapter, hidden=True)) + visible:
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = f"{node.module}." if hasattr(node, "module") else ""
            aliases |= {a.asname or a.name: base + a.name for a in node.names}
    used = {}
    for node in visible:
        if not isinstance(node, ast.Name | ast.Attribute):
            continue
        first, *rest = ast.unparse(node).split(".")
        if not all(map(str.isidentifier, rest)):
            continue  # An attribute of a result; the call is a node too.
        if not (name := aliases.get(first, "")).startswith("conn_"):
            continue
        value = pkgutil.resolve_name(name)
        while inspect.ismodule(value) and rest:
            name, value = f"{name}.{rest[0]}", getattr(value, rest.pop(0))
        if not inspect.ismodule(value):
            used[name] = value
    return used


@every_chapter
def test_no_hidden_cell_is_over_60_lines(chapter):
    lengths = {
        cell.id: len(cell.source.splitlines())
        for cell in code_cells(chapter, hidden=True)
    }
    assert not {cell: n for cell, n in lengths.items() if n > 60}


@every_chapter
def test_visible_cells_use_only_documented_names(chapter):
    known = {id(value) for value in documented().values()}
    used = project_names(chapter)
    unknown = [name for name, value in used.items() if id(value) not in known]
    assert not unknown, ", ".join(unknown)


@every_chapter
def test_visible_cells_use_no_function_of_a_hidden_cell(chapter):
    hidden = {
        node.name
        for cell in code_cells(chapter, hidden=True)
        for node in ast.parse(cell.source).body
        if isinstance(node, ast.FunctionDef)
    }
    visible = nodes(code_cells(chapter, hidden=False))
    names = [node for node in visible if isinstance(node, ast.Name)]
    own = {n.id for n in names if isinstance(n.ctx, ast.Store)}
    own |= {n.name for n in visible if isinstance(n, ast.FunctionDef)}
    own |= {n.arg for n in visible if isinstance(n, ast.arg)}
    borrowed = hidden & {node.id for node in names} - own
    assert not borrowed


@every_chapter
def test_what_visible_cells_call_is_explained_with_an_example(chapter):
    lacking = {}
    for name, value in project_names(chapter).items():
        if not callable(value) or name.endswith("Error"):
            continue
        signature = inspect.signature(value)
        wanted = ["Examples"]
        if signature.parameters:
            wanted.append("Parameters|Attributes")
        returns = signature.return_annotation not in (None, "None")
        if returns and not inspect.isclass(value):
            wanted.append("Returns|Yields")
        text = inspect.getdoc(value) or ""
        if gaps := [w for w in wanted if not re.search(f"({w})\n---", text)]:
            lacking[name] = gaps
    assert not lacking, str(lacking)


def test_the_check_finds_names_behind_an_alias():
    assert "conn_lib.measure" in project_names("phase_locking")


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, value in documented().items()
        if callable(value) and ">>>" in (inspect.getdoc(value) or "")
    ],
)
def test_the_examples_of_the_reference_run(name, plt):
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(documented()[name], name):
        assert runner.run(example).failed == 0
