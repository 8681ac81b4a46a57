"""The averages over observations from which every measure is computed.

Sums can be added up block by block, so memory need not grow with the data.
They come in groups, and each measure names the groups that it needs:

================  ==========================================================
``cross``         x y*, |x|², |y|²
``lag``           with d = Im(x y*): d, |d|, d², d > 0, d < 0
``phase``         x y* / |x y*|
``hilbert``       the envelope of d along frequency; for all pairs only
``<way>_<kind>``  u, u², v, v², u v: the envelopes of x and of y, where
                  <way> says how y is orthogonalised to x first
================  ==========================================================

With several tapers, an observation's x y*, |x|² and |y|² are summed over its
tapers first. `pair_sums` is the plain definition, `many_pairs` its fast twin.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from conn_lib.typedefs import Array

Sums: TypeAlias = dict[str, tuple[Array, ...]]

#: Dimensionless quantities below this are taken for rounding error.
ROUNDING = 1e-12
#: Two products that agree to this relative error are a tie.
TIE = 4 * float(np.finfo(float).eps)

WAYS = ("plain", "global", "local")
KINDS = ("power", "amplitude", "log")


def ratio(top: Array, bottom: Array) -> Array:
    """`top / bottom`, and 0 where `bottom` is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        out = np.asarray(top / bottom)
    np.copyto(out, 0, where=bottom == 0)
    return out


def power(z: Array) -> Array:
    """The squared modulus."""
    return np.asarray(z.real**2 + z.imag**2)


def phasor(z: Array) -> Array:
    """`z / |z|`; a coefficient of zero has no phase and counts as 0."""
    return np.asarray(z * ratio(np.ones(()), np.sqrt(power(z))))


def imaginary_cross(x: Array, y: Array) -> Array:
    """Im(x y*), exactly 0 where its sign would be that of rounding error."""
    first, second = x.imag * y.real, x.real * y.imag
    difference = first - second
    return np.where(abs(difference) > TIE * abs(first), difference, 0.0)


def envelope(squared: Array, kind: str) -> Array:
    """Power, amplitude or log-power from the squared modulus."""
    if kind == "power":
        return squared
    if kind == "amplitude":
        return np.asarray(np.sqrt(squared))
    return np.asarray(np.log(np.where(squared > 0, squared, np.nan)))


def regression_slope(cross: tuple[Array, ...]) -> Array:
    """The real multiple of x that best fits y, from the `cross` sums."""
    xy, xx, _ = cross
    return ratio(xy.real, xx)


def needs_slope(groups: Collection[str]) -> bool:
    """Whether the `cross` sums of all data must be known beforehand."""
    return any(group.startswith("global") for group in groups)


def lags(x: Array, y: Array, tapered: bool = False) -> Array:
    """Each observation's d; if `tapered`, tapers are the last axis but one."""
    if not tapered:
        return imaginary_cross(x, y)
    xy = (x * y.conj()).sum(-2)
    return np.where(abs(xy.imag) > TIE * abs(xy.real), xy.imag, 0.0)


def pair_sums(
    x: Array,
    y: Array,
    groups: Collection[str],
    slope: Array | None = None,
    tapered: bool = False,
) -> Sums:
    """Sum each group's terms over the last axis of `x` and `y`.

    If `x` and `y` are only a block of the data, pass the `slope` of all. If
    they are `tapered`, their tapers are on the last axis but one.
    """

    def merged(terms: Array) -> Array:
        return np.asarray(terms.sum(-2)) if tapered else terms

    xy, xx, yy = merged(x * y.conj()), merged(power(x)), merged(power(y))
    sums: Sums = {"cross": (xy.sum(-1), xx.sum(-1), yy.sum(-1))}
    left = {"plain": yy}  # The power of y after orthogonalisation.
    if "phase" in groups:
        sums["phase"] = (phasor(xy).sum(-1),)
    if "lag" in groups:
        d = lags(x, y, tapered)
        sums["lag"] = tuple(t.sum(-1) for t in (d, abs(d), d**2, d > 0, d < 0))
        if any(group.startswith("local") for group in groups):
            left["local"] = ratio(d**2, xx)
    if needs_slope(groups):
        if slope is None:
            slope = regression_slope(sums["cross"])
        slope = np.expand_dims(slope, (-2, -1) if tapered else -1)
        left["global"] = merged(power(y - slope * x))
    for group in set(groups) - set(sums):
        way, kind = group.split("_")
        u, v = envelope(xx, kind), envelope(left[way], kind)
        sums[group] = tuple(t.sum(-1) for t in (u, u**2, v, v**2, u * v))
    return sums


@dataclass(frozen=True)
class Moments:
    """The sums of `n` observations, for any array of pairs.

    `rounding_power` is the power that rounding of the input may have added
    to each coefficient of x and of y.
    """

    n: int | Array
    sums: Sums
    rounding_power: float = 0.0

    def means(self, group: str) -> tuple[Array, ...]:
        """The averages of a group's terms."""
        return tuple(total / self.n for total in self.sums[group])

    @cached_property
    def coherency(self) -> Array:
        """The normalised cross-spectrum; NaN where a signal is flat."""
        first, second = self._inverse_roots
        return np.asarray(self.sums["cross"][0] * (first * second))

    @cached_property
    def _inverse_roots(self) -> list[Array]:
        _, *powers = self.sums["cross"]
        return [1 / np.sqrt(np.where(p > 0, p, np.nan)) for p in powers]

    @cached_property
    def flat(self) -> Array:
        """Where either signal has no power."""
        return np.asarray(np.isnan(self.coherency.real))

    @cached_property
    def collinear(self) -> Array:
        """Where y is a real multiple of x, to within rounding."""
        first, second = self._inverse_roots
        blur = np.sqrt(self.rounding_power * self.n) * (first + second)
        c = self.coherency
        no_lag = abs(c.imag) <= ROUNDING + blur
        return np.asarray(no_lag & (1 - c.real**2 <= ROUNDING + blur**2))
