"""A paper's claim beside our measurement, and the verdict that follows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from conn_book.chapter.intervals import NOT_MEASURED, Estimate, Region
from conn_book.chapter.text import in_a_sentence, number_text
from conn_lib import checks

#: The five papers, by their keys in the bibliography.
PAPERS = {
    "nolte2020": "Nolte et al.: Gaussian relations",
    "pascualmarqui2018": "Pascual-Marqui et al.: detection rates",
    "jovanovic2013": "Jovanović et al.: thresholds",
    "sommariva2017": "Sommariva et al.: data length",
    "sanchezbornot2018": "Sanchez Bornot et al.: the envelope of ImCoh",
}
VERDICTS = ("reproduced", "depends", "inconclusive", "differs", "not testable")
KINDS = ("finding", "misprint", "extension")


@dataclass(frozen=True)
class Claim:
    """One statement, what would make it true, and what we measure.

    Attributes
    ----------
    paper : str
        The paper's key in the bibliography, such as ``"nolte2020"``.
    text : str
        Its place in the paper, the statement in our words, and in brackets
        the quantity that tests it. The same for all parameters.
    region : Region
        The true values of that quantity for which the statement holds.
    estimate : Estimate
        The quantity at our default choices.
    scale : str
        How much was simulated or recorded; or why nothing can be.
    kind : {"finding", "misprint", "extension"}
        Asserted by the authors, a slip of the pen, or our own.
    headline : str
        For a finding of the abstract: a plain sentence on what we get, which
        follows the parameters. Empty for all other claims.
    chosen_afterwards : bool
        Whether the criterion was chosen after a result was seen.
    sweep : dict or None
        For each thing that the paper leaves open and that bears on the claim,
        the estimate at each of its plausible settings. Empty if there is no
        such thing, and None if nobody has looked.
    full_scale : bool
        Whether the run is as large as the paper's, or the result is exact.
    unswept : str
        Something of ours that could decide the claim and that no sweep covers,
        such as a head model. The verdict is then never ``differs``.
    cause : str
        Why the claim fails or cannot be decided, if that has been tested.
    on_recordings : bool
        False if the claim does not rest on the data sets that the chapter has
        loaded, so that a simulated stand-in does not void it.
    """

    paper: str
    text: str
    region: Region
    estimate: Estimate = NOT_MEASURED
    scale: str = ""
    kind: str = "finding"
    headline: str = ""
    chosen_afterwards: bool = False
    sweep: Mapping[str, Mapping[Any, Estimate]] | None = None
    full_scale: bool = False
    cause: str = ""
    on_recordings: bool = True
    unswept: str = ""

    def __post_init__(self) -> None:
        checks.known_name("paper", self.paper, PAPERS)
        checks.known_name("kind", self.kind, KINDS)

    @property
    def verdict(self) -> str:
        """One of `VERDICTS`."""
        return self._judged()[0]

    def row(self, chapter: str) -> dict[str, Any]:
        """The claim's row of claims.csv."""
        verdict, reason = self._judged()
        region, published = self.region, self.region.published
        stated = f"{region.relation} {number_text(published, 6)}".strip()
        return {
            "paper": self.paper,
            "claim": self.text,
            "chapter": chapter,
            "published": "" if math.isnan(published) else stated,
            "measured": self.estimate.value,
            "tolerance": region.margin,
            "verdict": verdict,
            "scale": self.scale,
            "low": self.estimate.low,
            "high": self.estimate.high,
            "kind": self.kind,
            "headline": "true" if self.headline else "false",
            "chosen_afterwards": "true" if self.chosen_afterwards else "false",
            "cause": " ".join(filter(None, [reason, self.cause])),
        }

    def _judged(self) -> tuple[str, str]:
        """The verdict, and what the rule itself knows of its cause."""
        if self.estimate.missing or math.isnan(self.region.published):
            return "not testable", ""
        own = self.region.position(self.estimate)
        swept = {
            choice: {
                "across" if one.missing else self.region.position(one)
                for one in settings.values()
            }
            for choice, settings in (self.sweep or {}).items()
        }
        seen = {own}.union(*swept.values())
        if {"inside", "outside"} <= seen:
            both = [
                c for c in swept if {"inside", "outside"} <= swept[c] | {own}
            ]
            some = [c for c in swept if swept[c] - {own}]
            return "depends", f"It turns on {in_a_sentence(both or some)}."
        if own != "outside":
            return "reproduced" if own == "inside" else "inconclusive", ""
        if undecided := [c for c in swept if "across" in swept[c]]:
            return "inconclusive", (
                "It fails at our defaults, but not over the whole range of "
                f"{in_a_sentence(undecided, 'or')}."
            )
        if self.kind == "finding" and not self.full_scale:
            return (
                "inconclusive",
                "It fails in a run smaller than the paper's.",
            )
        if self.kind == "finding" and self.sweep is None:
            return (
                "inconclusive",
                "It fails at our defaults, the only ones run.",
            )
        if self.unswept:
            return "inconclusive", (
                f"It fails at every setting tried, but {self.unswept} could "
                "decide it."
            )
        return "differs", ""


@dataclass(frozen=True, kw_only=True)
class Overview:
    """What the page "What reproduces" says of a paper, in Markdown."""

    paper: str
    #: What the paper asked, in a sentence or two.
    question: str
    #: The chapter and the name of the figure that shows its result.
    figure: tuple[str, str]
    #: What a user should take from it.
    advice: str
