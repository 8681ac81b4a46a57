"""Jovanović et al. (2013): PDC against DTF, and the choice of threshold."""

from conn_book.papers.jovanovic.networks import exact_gaps, link_decisions
from conn_book.papers.jovanovic.procedures import (
    disagreements,
    grades,
    published_maxima,
)
from conn_book.papers.jovanovic.refitting import refits
from conn_book.papers.jovanovic.switching import chain, switching_network

__all__ = [
    "chain",
    "disagreements",
    "exact_gaps",
    "grades",
    "link_decisions",
    "published_maxima",
    "refits",
    "switching_network",
]
