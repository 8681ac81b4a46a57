"""The form of each chapter's source, and its verdicts at the defaults."""

import ast
import csv
import re
from pathlib import Path

import pytest
from papermill import inspect_notebook

from conn_book.chapter.outputs import Outputs
from conn_book.publishing.build import executed_chapter
from conn_book.publishing.sources import Sources, read_notebook
from conn_lib.measures import MEASURES

ROOT = Path(__file__).resolve().parents[2]
SOURCES = Sources(ROOT, ROOT / "_build")
every_chapter = pytest.mark.parametrize("chapter", SOURCES.chapters)


@every_chapter
def test_source_is_listed_and_has_no_outputs(chapter):
    assert f"notebooks/{chapter}\n" in (ROOT / "_toc.yml").read_text()
    notebook = read_notebook(SOURCES.notebook(chapter))
    assert notebook.metadata.kernelspec.name == "python3"
    for cell in notebook.cells:
        assert not cell.get("outputs") and not cell.get("execution_count")


@every_chapter
def test_each_parameter_has_help_and_a_rule(chapter):
    path = SOURCES.notebook(chapter)
    declared = SOURCES.parameters(chapter)
    assert all(item.help for item in declared.values())
    assert list(inspect_notebook(str(path))) == list(declared)
    assert set(SOURCES.at_scale(chapter, "paper")) <= set(declared)
    code = [c for c in read_notebook(path).cells if c.cell_type == "code"]
    assert "parameters" in code[0].metadata.tags
    (call,) = (
        node
        for node in ast.walk(ast.parse(code[1].source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "Chapter"
    )
    assert call.args[0].value == chapter
    assert {keyword.arg for keyword in call.keywords} == set(declared)


def test_each_measure_cites_an_entry_of_the_bibliography():
    text = (ROOT / "book" / "references.bib").read_text("utf-8")
    keys = set(re.findall(r"^@\w+\{(\w+),", text, re.MULTILINE))
    assert {row.citation for row in MEASURES.values()} <= keys


@pytest.mark.book
@every_chapter
def test_verdicts_at_the_default_parameters(chapter):
    record = Outputs.of(executed_chapter(SOURCES, chapter, "default")[0])
    path = Path(__file__).parent / "verdicts" / f"{chapter}.csv"
    expected = {}
    if path.exists():
        rows = csv.DictReader(path.read_text("utf-8").splitlines())
        expected = {row["claim"]: row["verdict"] for row in rows}
    for claim in record.claims:
        if record.stand_ins and "stand-in" in claim["scale"]:
            expected[claim["claim"]] = "not testable"
    assert {c["claim"]: c["verdict"] for c in record.claims} == expected
