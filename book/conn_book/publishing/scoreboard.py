"""The rows of claims.csv as a page, each linked to its section."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from conn_book.chapter.claims import PAPERS, VERDICTS
from conn_book.chapter.outputs import note_of
from conn_book.chapter.text import (
    Markup,
    escape,
    markdown_table,
    number_text,
)

PLACEHOLDER = "<!-- scoreboard -->"
_HEADING = re.compile(r"^#{1,3} .*$", re.MULTILINE)
_CODE = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)


def link_claims(notebook: Any, chapter: str) -> list[dict[str, Any]]:
    """Label the sections that record claims, and return claims with `label`.

    The labels are written into the notebook's Markdown.
    """
    claims = []
    heading, index = None, 0
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown" and _last_heading(cell.source) >= 0:
            heading, index = cell, place
        for found in map(note_of, cell.get("outputs", [])):
            if found.get("kind") == "claim":
                label = f"claims-{chapter}-{index}".replace("_", "-")
                claims.append(found | {"label": label if heading else ""})
                if heading and f"({label})=" not in heading.source:
                    at = _last_heading(heading.source)
                    before, after = heading.source[:at], heading.source[at:]
                    heading.source = f"{before}\n({label})=\n{after}"
    return claims


def scoreboard(claims: Sequence[Mapping[str, Any]]) -> str:
    """MyST for the count of verdicts, and a section for each paper."""
    claims = sorted(claims, key=_place_in_paper)
    by_paper = {
        paper: rows
        for paper in PAPERS
        if (rows := [row for row in claims if row["paper"] == paper])
    }
    if not by_paper:
        return "No chapter has recorded a claim in this build."
    counts = [
        {"Paper": Markup(f"{{cite:t}}`{paper}`"), "Claims": len(rows)}
        | {
            verdict.capitalize(): sum(r["verdict"] == verdict for r in rows)
            for verdict in VERDICTS
        }
        for paper, rows in by_paper.items()
    ]
    parts = [markdown_table(pd.DataFrame(counts))]
    for paper, rows in by_paper.items():
        parts.append(f"## {PAPERS[paper]}")
        if tested := [r for r in rows if r["verdict"] != "not testable"]:
            parts.append(_tested(tested))
        if others := [r for r in rows if r["verdict"] == "not testable"]:
            table = [
                {"Not testable": _link(row), "Reason": row["scale"]}
                for row in others
            ]
            parts.append(markdown_table(pd.DataFrame(table)))
    return "\n\n".join(parts)


def _tested(rows: Sequence[Mapping[str, Any]]) -> str:
    """A table of claims, and under it the scales that it refers to."""
    scales = list(dict.fromkeys(row["scale"] for row in rows))
    table = [
        {
            "Claim": _link(row),
            "Published": _unbroken(row["published"]),
            "Measured": _measured(row),
            "Verdict": Markup(
                f'<span class="verdict-{row["verdict"]}">'
                f"{row['verdict']}</span>"
            ),
            "Scale": scales.index(row["scale"]) + 1,
        }
        for row in rows
    ]
    notes = "\n".join(f"{i}. {escape(s)}" for i, s in enumerate(scales, 1))
    return f"{markdown_table(pd.DataFrame(table))}\n\nScales:\n\n{notes}"


def _link(row: Mapping[str, Any]) -> Markup:
    """The claim, with its place in the paper as a link to our section."""
    place, colon, rest = map(escape, row["claim"].partition(": "))
    if row["label"]:
        place = f"[{place}](#{row['label']})"
    return Markup(f"{place}{colon} {rest}")


def _place_in_paper(row: Mapping[str, Any]) -> tuple[int, list[int]]:
    place = row["claim"].partition(": ")[0]
    kinds = [
        place.startswith(kind) for kind in ("Fig", "Tab", "Eq", "Sec", "")
    ]
    return kinds.index(True), [int(n) for n in re.findall(r"\d+", place)]


def _measured(row: Mapping[str, Any]) -> Markup:
    parts = [_number(row["measured"], 3)]
    if row["tolerance"]:
        parts.append(f"± {_number(row['tolerance'], 3)}")
    return Markup(" ".join(map(_unbroken, parts)))


def _number(value: float | str, digits: int) -> str:
    return number_text(math.nan if value == "" else float(value), digits)


def _unbroken(text: str) -> Markup:
    return Markup(escape(text.replace("-", "−")).replace(" ", "&nbsp;"))


def _last_heading(source: str) -> int:
    """Where the last heading starts, or -1. A shell comment is no heading."""
    prose = _CODE.sub(lambda block: " " * len(block[0]), source)
    return max(
        (found.start() for found in _HEADING.finditer(prose)), default=-1
    )
