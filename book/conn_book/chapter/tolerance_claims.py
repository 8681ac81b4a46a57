"""Verdicts by a tolerance, which the notebooks of release 0.1 ask for."""

import math
from collections.abc import Callable
from typing import Any

from conn_book.chapter.claims import PAPERS
from conn_book.chapter.claims_file import ADDED
from conn_book.chapter.text import number_text
from conn_lib import checks

# How each relation is written, and when it holds for the excess of the
# measured over the published value. "Above" and "below" must clear the
# tolerance; the others may use it.
_RELATIONS: dict[str, tuple[str, Callable[[float, float], bool]]] = {
    "equal": ("", lambda excess, tolerance: abs(excess) <= tolerance),
    "at most": ("≤ ", lambda excess, tolerance: excess <= tolerance),
    "at least": ("≥ ", lambda excess, tolerance: excess >= -tolerance),
    "above": ("> ", lambda excess, tolerance: excess > tolerance),
    "below": ("< ", lambda excess, tolerance: excess < -tolerance),
}


def tolerance_row(
    paper: str,
    claim: str,
    chapter: str,
    *,
    published: float,
    measured: float,
    tolerance: float,
    relation: str,
    scale: str,
) -> dict[str, Any]:
    """A row of claims.csv; with nothing measured it is `not testable`."""
    checks.known_name("paper", paper, PAPERS)
    checks.known_name("relation", relation, _RELATIONS)
    sign, holds = _RELATIONS[relation]
    published, measured = float(published), float(measured)
    if math.isnan(measured - published) or math.isnan(tolerance):
        verdict = "not testable"
    else:
        tolerance = checks.real("tolerance", tolerance, 0)
        agrees = holds(measured - published, tolerance)
        verdict = "reproduced" if agrees else "differs"
    stated = "" if math.isnan(published) else sign + number_text(published, 4)
    return {
        "paper": paper,
        "claim": claim,
        "chapter": chapter,
        "published": stated,
        "measured": measured,
        "tolerance": float(tolerance),
        "verdict": verdict,
        "scale": scale,
    } | ADDED
