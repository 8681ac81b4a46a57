"""The table of tests: what each assumes, and which measures it can test."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from conn_lib import checks
from conn_lib.directed.table import DIRECTED_MEASURES
from conn_lib.errors import InputError
from conn_lib.measures.table import MEASURES
from conn_lib.typedefs import Array

#: Measures that depend only on how many observations lead and how many lag.
COUNTS_SIGNS = ("pli", "pli_signed", "dpli", "cdpli", "pli2_unbiased")

_ALL = (*MEASURES, *DIRECTED_MEASURES)


@dataclass(frozen=True, kw_only=True)
class Method:
    """One row of the table of tests."""

    name: str
    #: The null hypothesis, as a sentence.
    null: str
    #: The measures that it can test, and why it can test no other.
    measures: tuple[str, ...]
    limit: str = ""
    #: Whether segments must be independent, and so may not overlap.
    independent_observations: bool = True


_ROWS = (
    Method(
        name="conjugate",
        null="There is no lag: conjugating both signals leaves their "
        "distribution as it is.",
        measures=tuple(
            name
            for name, row in MEASURES.items()
            if row.mixing in ("invariant", "vanishes")
        ),
        limit="conjugation removes only a lag, and the null of this measure "
        "is not the absence of one",
    ),
    Method(
        name="analytic",
        null="Coherence: independent Gaussian signals. Lagged coherence: "
        "Gaussian signals with no lag. sImCov: Im(x y*) has the mean 0. "
        "PLI: leading is as likely as lagging.",
        measures=("cohy", "coh", "lagcoh", "lagcoh2", "simcov", *COUNTS_SIGNS),
        limit="no null distribution of it is known in closed form",
    ),
    Method(
        name="shuffle",
        null="The signals are independent.",
        measures=tuple(MEASURES),
        limit="it comes from a model of the series, not from observations "
        "that can be shuffled",
    ),
    Method(
        name="phase",
        null="The signals are independent, stationary Gaussian processes.",
        measures=_ALL,
        independent_observations=False,
    ),
    Method(
        name="autoregressive",
        null="The signals are independent Gaussian autoregressions.",
        measures=_ALL,
        independent_observations=False,
    ),
)

#: Every method of :func:`conn_lib.significance`, by name.
METHODS: Mapping[str, Method] = MappingProxyType({m.name: m for m in _ROWS})


def valid_methods(measure: str) -> tuple[str, ...]:
    """The methods with which :func:`conn_lib.significance` tests a measure.

    Valid means that the test keeps its level under its own null hypothesis.
    Under mixing, that hypothesis is true only for ``"conjugate"``, and for
    ``"analytic"`` with a lagged measure.

    Examples
    --------
    >>> valid_methods("wpli")
    ('conjugate', 'shuffle', 'phase', 'autoregressive')
    """
    checks.known_name("measure", measure, _ALL)
    return tuple(row.name for row in _ROWS if measure in row.measures)


def checked_method(method: str, measure: str) -> Method:
    """The row of a method, if it can test the measure."""
    valid = valid_methods(measure)
    row = METHODS[checks.known_name("method", method, METHODS)]
    if method not in valid:
        raise InputError(
            f"method={method!r} is not valid for {measure!r}: {row.limit}. "
            f"Use one of: {', '.join(valid)}."
        )
    return row


def is_one_test(measure: str) -> bool:
    """Whether the two orders of a pair ask the same question."""
    return measure in MEASURES and MEASURES[measure].symmetry != "none"


def is_two_sided(measure: str) -> bool:
    """Whether values below the null value are evidence too.

    An unbiased square can be negative, but only large values of it count.
    """
    row = MEASURES.get(measure)
    return row is not None and (
        row.symmetry != "symmetric" or row.family == "Envelope"
    )


def evidence(measure: str, values: Array) -> Array:
    """The statistic that is tested: larger speaks against the null."""
    if not is_two_sided(measure):
        return values
    null_value = MEASURES[measure].null_value
    return np.asarray(abs(values - null_value if null_value else values))
