"""Sanchez Bornot et al. (2018): the envelope of the imaginary coherence."""

from importlib import import_module
from typing import Any

# Loaded when first asked for, so that the overview needs no compiler.
_HOMES = {"alarm_study": "alarms", "tournament": "meg_study"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
