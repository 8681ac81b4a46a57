"""Sanchez Bornot et al. (2018): the envelope of the imaginary coherence."""

from conn_book.papers.sanchez_bornot.alarms import alarm_study
from conn_book.papers.sanchez_bornot.games import tournament
from conn_book.papers.sanchez_bornot.pairs import (
    bandwidth_study,
    delay_study,
    neural_mass_study,
)

__all__ = [
    "alarm_study",
    "bandwidth_study",
    "delay_study",
    "neural_mass_study",
    "tournament",
]
