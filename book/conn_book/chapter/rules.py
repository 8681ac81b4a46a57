"""What a chapter's parameter may be.

papermill hands over ``1e6`` as a float, and ``[4, 8]`` or ``false`` as text.
Each rule converts such a value to the parameter's type, or refuses it.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

from conn_lib import checks
from conn_lib.errors import InputError

Rule: TypeAlias = Callable[[str, Any], Any]


def _number(value: Any) -> Any:
    if isinstance(value, str):
        for convert in (int, float):
            try:
                return convert(value)
            except ValueError:
                continue
    return value


def whole(low: float = -math.inf, high: float = math.inf) -> Rule:
    """A whole number from `low` to `high`."""
    return lambda name, value: checks.whole(name, _number(value), low, high)


def real(low: float = -math.inf, high: float = math.inf) -> Rule:
    """A finite number from `low` to `high`."""
    return lambda name, value: checks.real(name, _number(value), low, high)


def choice(*options: str) -> Rule:
    """One of some names."""
    return lambda name, value: checks.known_name(name, value, options)


def text() -> Rule:
    """Any text. papermill hands over ``12`` as a number; it becomes text."""

    def check(name: str, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise InputError(f"{name} must be text; got {value!r}.")
        return str(value)

    return check


def flag() -> Rule:
    """True or false."""

    def check(name: str, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "1", "false", "no", "0"):
            raise InputError(f"{name} must be true or false; got {value!r}.")
        return word in ("true", "yes", "1")

    return check


def listed(item: Rule, fewest: int = 1, most: float = math.inf) -> Rule:
    """From `fewest` to `most` items, also written ``[4, 8]`` or ``4,8``."""

    def check(name: str, value: Any) -> list[Any]:
        if isinstance(value, str):
            parts = value.strip().strip("[]()").split(",")
            items = [part.strip(" '\"") for part in parts if part.strip()]
        elif isinstance(value, list | tuple):
            items = list(value)
        else:
            items = [value]
        if not fewest <= len(items) <= most:
            wanted = f"from {fewest} to {most}"
            if most in (fewest, math.inf):
                wanted = (
                    f"{'exactly' if most == fewest else 'at least'} {fewest}"
                )
            raise InputError(
                f"{name} must list {wanted} value(s); got {value!r}."
            )
        return [item(name, entry) for entry in items]

    return check
