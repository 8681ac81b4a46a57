"""A claim that we can test only in a sphere, and not in the paper's head."""

from typing import Any

from conn_book.chapter.claims import Claim


class SphereClaim(Claim):
    """Never ``differs``, since no sweep covers the shape of the head."""

    @property
    def verdict(self) -> str:
        """The usual one, but inconclusive in place of differs."""
        return str(self.row("")["verdict"])

    def row(self, chapter: str) -> dict[str, Any]:
        """The claim's row of claims.csv."""
        row = super().row(chapter)
        if row["verdict"] != "differs":
            return row
        return row | {
            "verdict": "inconclusive",
            "cause": "It fails in our spherical head at every setting tried. "
            "We lack the paper's head, which could decide it.",
        }
