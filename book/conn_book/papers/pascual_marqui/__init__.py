"""Pascual-Marqui et al. (2018): detection rates of lagged measures."""

from conn_book.papers.pascual_marqui.model import Setting, exact_power
from conn_book.papers.pascual_marqui.rates import (
    detection_rates,
    p_values,
    shuffle_p_values,
)
from conn_book.papers.pascual_marqui.tables import (
    beside_published,
    published_rates,
    published_settings,
)

__all__ = [
    "Setting",
    "beside_published",
    "detection_rates",
    "exact_power",
    "p_values",
    "published_rates",
    "published_settings",
    "shuffle_p_values",
]
