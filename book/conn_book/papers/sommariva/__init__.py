"""Sommariva et al. (2017): how much data ImCoh, gPDC and fGC need."""

from conn_book.papers.sommariva.network import draw_sources, true_values
from conn_book.papers.sommariva.scalp import Reconstruction
from conn_book.papers.sommariva.study import (
    reconstructed_study,
    true_source_study,
)
from conn_book.papers.sommariva.thresholds import (
    surrogate_thresholds,
    threshold_rank,
)

__all__ = [
    "Reconstruction",
    "draw_sources",
    "reconstructed_study",
    "surrogate_thresholds",
    "threshold_rank",
    "true_source_study",
    "true_values",
]
