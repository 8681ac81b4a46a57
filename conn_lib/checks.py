"""Argument checks that return the clean value or raise `InputError`."""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable

import numpy as np

from conn_lib.errors import InputError
from conn_lib.memory import free_memory
from conn_lib.typedefs import Array, Seed

_NEGLIGIBLE_BYTES = 2**24


def known_name(kind: str, name: object, valid: Collection[str]) -> str:
    """Return `name` if it is valid; else refuse it with the nearest one."""
    if isinstance(name, str) and name in valid:
        return name
    by_lower = {option.lower(): option for option in valid}
    near = difflib.get_close_matches(str(name).lower(), by_lower, 1, 0.0)
    hint = f" The nearest is {by_lower[near[0]]!r}." if near else ""
    raise InputError(
        f"Unknown {kind} {name!r}.{hint} "
        f"Choose from: {', '.join(valid) or '(there are none)'}."
    )


def known_names(
    kind: str, names: str | Iterable[str], valid: Collection[str]
) -> list[str]:
    """Return one or several valid names as a list without repeats."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    checked = [known_name(kind, name, valid) for name in names]
    if not checked:
        raise InputError(f"No {kind} given. Choose from: {', '.join(valid)}.")
    return list(dict.fromkeys(checked))


def _bounds(low: float, high: float) -> str:
    if math.isfinite(high):
        if math.isfinite(low):
            return f" from {low:g} to {high:g}"
        return f" of at most {high:g}"
    return f" of at least {low:g}" if math.isfinite(low) else ""


def _as_float(value: object) -> float:
    """The value as a float, or NaN if it is not a real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def real(
    name: str, value: object, low: float = -math.inf, high: float = math.inf
) -> float:
    """Return a finite number between `low` and `high`, both included."""
    number = _as_float(value)
    if not (math.isfinite(number) and low <= number <= high):
        wanted = f"a finite number{_bounds(low, high)}"
        raise InputError(f"{name} must be {wanted}; got {value!r}.")
    return number


def positive(name: str, value: object) -> float:
    """Return a finite number above zero."""
    number = _as_float(value)
    if not 0 < number < math.inf:
        raise InputError(f"{name} must be a number above 0; got {value!r}.")
    return number


def whole(
    name: str, value: object, low: float = -math.inf, high: float = math.inf
) -> int:
    """Return a whole number between `low` and `high`, both included."""
    number = _as_float(value)
    if not (number.is_integer() and low <= number <= high):
        wanted = f"a whole number{_bounds(low, high)}"
        raise InputError(f"{name} must be {wanted}; got {value!r}.")
    return int(value if isinstance(value, numbers.Integral) else number)


def numeric_array(name: str, value: object) -> Array:
    """Return an array of numbers, with NaN for any masked entries."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} is not a rectangular array: its rows differ in length. "
            "Crop them to one length."
        ) from error
    if array.dtype.kind not in "iufc":
        raise InputError(
            f"{name} must be an array of numbers; got "
            f"{type(value).__name__} with entries of type {array.dtype}."
        )
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        return np.where(value.mask, np.nan, array)
    return array


def finite_array(name: str, value: object) -> Array:
    """Return a read-only copy of real, finite numbers, as doubles."""
    array = numeric_array(name, value)
    if array.dtype.kind == "c" or not np.isfinite(array).all():
        raise InputError(
            f"{name} must hold real, finite numbers; got complex ones, NaN "
            "or infinity."
        )
    copy = np.array(array, dtype=float, order="C")
    copy.flags.writeable = False
    return copy


def unused(context: str, remedy: str = "Leave it out.", **given: bool) -> None:
    """Refuse the first of some options that is given, and has no effect."""
    for name in filter(given.get, given):
        raise InputError(f"{name} does not apply to {context}. {remedy}")


def generator(rng: Seed) -> np.random.Generator:
    """Return the random generator that a seed or a generator stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            "rng must be a whole number of at least 0, a numpy Generator "
            f"or None; got {rng!r}."
        ) from error


def fits_in_memory(n_bytes: float, what: str, remedy: str) -> None:
    """Refuse work that needs more memory than is free, before it starts."""
    # Asking the system takes as long as the whole of a small job.
    free = free_memory() if n_bytes > _NEGLIGIBLE_BYTES else math.inf
    if n_bytes > free:
        raise InputError(
            f"{what} needs about {n_bytes / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB are free. {remedy}"
        )
