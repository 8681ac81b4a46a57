"""Claims as the rows of a table, each linked to the section that tests it."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from conn_book.chapter.claims import VERDICTS
from conn_book.chapter.outputs import claim_of, note_of
from conn_book.chapter.text import escape, number_text
from conn_book.publishing.markup.convention import without_code

Row: TypeAlias = Mapping[str, Any]
_HEADING = re.compile(r"^#{1,3} (?!Exercise\b)", re.MULTILINE)


def link_claims(notebook: Any, chapter: str) -> list[Row]:
    """Label the sections that judge claims, and return claims with `label`.

    The labels are written into the notebook's Markdown.
    """
    claims: list[Row] = []
    heading, index = None, 0
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown" and _last_heading(cell.source) >= 0:
            heading, index = cell, place
        for found in map(note_of, cell.get("outputs", [])):
            if found.get("kind") != "claim":
                continue
            label = f"claims-{chapter}-{index}".replace("_", "-")
            claims.append(claim_of(found) | {"label": label * bool(heading)})
            if heading and f"({label})=" not in heading.source:
                at = _last_heading(heading.source)
                before, after = heading.source[:at], heading.source[at:]
                heading.source = f"{before}\n({label})=\n{after}"
    return claims


def of_kind(claims: Iterable[Row], kind: str) -> list[Row]:
    """The claims of one kind."""
    return [row for row in claims if row["kind"] == kind]


def verdict_counts(claims: Iterable[Row]) -> str:
    """The verdicts on the findings alone, as "3 reproduced, 1 depends"."""
    counts = Counter(row["verdict"] for row in of_kind(claims, "finding"))
    return ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v])


def badge(verdict: str) -> str:
    """A verdict as a coloured word."""
    style = f"verdict verdict-{verdict.replace(' ', '-')}"
    return f'<span class="{style}">{verdict}</span>'


def linked(text: str, row: Row) -> str:
    """Markdown as a link to the section that tests a claim."""
    return f"[{text}](#{row['label']})" if row["label"] else text


def claims_table(claims: Sequence[Row]) -> str:
    """A table in the paper's order, and under it the scales that it names."""
    claims = sorted(claims, key=_place_in_paper)
    tested = [row for row in claims if row["verdict"] != "not testable"]
    scales = list(dict.fromkeys(filter(None, (r["scale"] for r in tested))))
    lines = ["| Claim, and what we measure | Verdict |", "|:--|:--|"]
    for row in claims:
        place, colon, rest = map(escape, row["claim"].partition(": "))
        mark = "&nbsp;†" if row.get("chosen_afterwards") == "true" else ""
        lines.append(
            f"| {linked(place, row)}{colon} {rest}<br>"
            f"<small>{_evidence(row, scales)}</small> "
            f"| {badge(row['verdict'])}{mark} |"
        )
    notes = [f"{i}. {escape(scale)}" for i, scale in enumerate(scales, 1)]
    return "\n".join([*lines, *(["", "Scales:", "", *notes] if notes else [])])


def _evidence(row: Row, scales: list[str]) -> str:
    cause = escape(row.get("cause", ""))
    if row["verdict"] == "not testable":
        reason = escape(row["scale"].rstrip("."))
        return f"{reason and f'Reason: {reason}.'} {cause}".strip()
    if "here" in row:
        here, region = row["here"], row["region"]
    else:  # Judged by a tolerance alone, with no interval.
        here = _number(row["measured"])
        region = f"{row['published']}, tolerance {_number(row['tolerance'])}"
    parts = [f"We get **{_signed(here)}**; true if {_signed(region)}.", cause]
    if row["scale"]:
        parts.append(f"Scale&nbsp;{scales.index(row['scale']) + 1}.")
    return " ".join(filter(None, parts))


def _number(value: float | str) -> str:
    return number_text(math.nan if value == "" else float(value))


def _signed(text: str) -> str:
    return escape(re.sub(r"(?<!e)-", "−", text))


def _place_in_paper(row: Row) -> tuple[int, list[int]]:
    place = row["claim"].partition(": ")[0]
    kinds = [
        place.startswith(kind) for kind in ("Fig", "Tab", "Eq", "Sec", "")
    ]
    return kinds.index(True), [int(n) for n in re.findall(r"\d+", place)]


def _last_heading(source: str) -> int:
    """Where the last heading starts, or -1. A shell comment is no heading."""
    headings = _HEADING.finditer(without_code(source))
    return max((found.start() for found in headings), default=-1)
