"""The form of each chapter's source, and its verdicts at the defaults."""

import ast
import csv
import math
import re
from pathlib import Path

import pytest
from papermill import inspect_notebook

from conn_book.chapter.claims import PAPERS
from conn_book.chapter.outputs import Outputs, note_of
from conn_book.publishing import to_source
from conn_book.publishing.chapters import executed_chapter
from conn_book.publishing.markup.shown import shown_labels
from conn_book.publishing.scoreboard.page import overviews
from conn_book.publishing.sources import Sources, read_notebook
from conn_book.report import RULES
from conn_lib.measures import MEASURES

ROOT = Path(__file__).resolve().parents[2]
SOURCES = Sources(ROOT, ROOT / "_build")
VERDICTS = Path(__file__).parent / "verdicts"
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
    ruled = {keyword.arg for keyword in call.keywords}
    if None in ruled:  # The rules of a report come as **RULES.
        ruled |= set(RULES)
    assert ruled - {"chapter_number", None} == set(declared)


def test_each_measure_cites_an_entry_of_the_bibliography():
    text = (ROOT / "book" / "references.bib").read_text("utf-8")
    keys = set(re.findall(r"^@\w+\{(\w+),", text, re.MULTILINE))
    assert {row.citation for row in MEASURES.values()} <= keys


@every_chapter
def test_source_is_plain_and_its_numbers_are_current(chapter):
    """To mend it, run ``python -m conn_book.publishing.to_source``."""
    assert not to_source.rewrite(SOURCES, [SOURCES.notebook(chapter)], True)


def test_captions_in_modules_are_plain_and_their_numbers_current():
    files = to_source.files_with_prose(SOURCES)
    modules = [path for path in files if path.suffix == ".py"]
    assert modules and not to_source.rewrite(SOURCES, modules, True)


@pytest.mark.parametrize("paper", PAPERS)
def test_each_paper_has_an_overview_whose_figure_a_chapter_shows(paper):
    chapter, name = overviews()[paper].figure
    cells = read_notebook(SOURCES.notebook(chapter)).cells
    assert f"fig-{name}" in shown_labels(cells, chapter)


@pytest.mark.book
@every_chapter
def test_a_run_shows_what_the_source_has_numbered(chapter):
    notebook = executed_chapter(SOURCES, chapter, "default")[0]
    shown = [
        f"{found['kind'][:3]}-{found['name']}"
        for cell in notebook.cells
        for found in map(note_of, cell.get("outputs", []))
        if found.get("kind") in ("figure", "table")
    ]
    outputs = Outputs.of(notebook)
    assert shown
    assert bool(outputs.claims) == (VERDICTS / f"{chapter}.csv").exists()
    # Simulated recordings may call for other figures than the real ones.
    if not outputs.stand_ins:
        assert shown == shown_labels(notebook.cells, chapter)


def departures(claims, stored):
    """How the claims of a run depart from the stored rows."""
    assert claims and stored
    expected = {row["claim"]: row for row in stored}
    texts = [claim["claim"] for claim in claims]
    assert sorted(texts) == sorted(row["claim"] for row in stored)
    for claim in claims:
        row = expected[claim["claim"]]
        voided = "stand-in" in claim["scale"]
        if claim["verdict"] != ("not testable" if voided else row["verdict"]):
            yield f"{claim['claim']} is {claim['verdict']}"
        elif claim["verdict"] != "not testable":
            value = float(claim["measured"])
            slack = 1e-9 * abs(value) if math.isfinite(value) else 0
            low, high = float(row["low"]) - slack, float(row["high"]) + slack
            if not low <= value <= high:
                yield f"{claim['claim']}: {value} is not in {low} to {high}"


@pytest.mark.parametrize(
    ("change", "count"),
    [
        ({"measured": 1.9}, 0),
        ({"measured": 2.1}, 1),
        ({"verdict": "inconclusive"}, 1),
        ({"verdict": "not testable"}, 1),
        ({"scale": "a stand-in"}, 1),
        ({"scale": "a stand-in", "verdict": "not testable"}, 0),
    ],
)
def test_what_counts_as_a_departure(change, count):
    row = {"claim": "a", "verdict": "reproduced", "low": "1", "high": "2"}
    claim = row | {"measured": 1.5, "scale": ""} | change
    assert len(list(departures([claim], [row]))) == count


@pytest.mark.book
@pytest.mark.parametrize("chapter", sorted(p.stem for p in VERDICTS.iterdir()))
def test_verdicts_and_values_at_the_default_parameters(chapter):
    outputs = Outputs.of(executed_chapter(SOURCES, chapter, "default")[0])
    lines = (VERDICTS / f"{chapter}.csv").read_text("utf-8").splitlines()
    assert lines[0] == "claim,verdict,low,high"
    voided = any("stand-in" in claim["scale"] for claim in outputs.claims)
    assert outputs.stand_ins or not voided
    assert not list(departures(outputs.claims, list(csv.DictReader(lines))))
