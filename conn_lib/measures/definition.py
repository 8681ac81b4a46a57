"""What it takes to define a measure."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from conn_lib.measures.moments import Moments
from conn_lib.typedefs import Array

#: The `reach` of a measure that draws on every bin, above and below.
WHOLE_AXIS = 2**40


@dataclass(frozen=True, kw_only=True)
class Measure:
    """One row of the table of measures."""

    name: str
    #: Short name for figures and tables.
    label: str
    family: str
    #: The definition in LaTeX, in the book's notation.
    formula: str
    #: Lowest and highest value; of the modulus, for a complex measure.
    range: tuple[float, float]
    #: What swapping source and target does. "complementary" gives 1 - value.
    symmetry: Literal[
        "symmetric", "antisymmetric", "hermitian", "complementary", "none"
    ]
    #: What a real, invertible mixing of the two signals does.
    #: "invariant": nothing, in any sample, if the determinant is positive.
    #: "gaussian": nothing to the value for endless Gaussian data.
    #: "vanishes": changes it, but independent sources still give 0.
    #: "sensitive": makes independent sources look coupled.
    mixing: Literal["invariant", "gaussian", "vanishes", "sensitive"]
    #: Key of the source in the book's bibliography.
    citation: str
    #: The estimate, from the sums named in `needs` and the cross-spectrum.
    estimator: Callable[[Moments], Array]
    needs: tuple[str, ...] = ()
    #: The value for endless Gaussian data of coherency c, and in LaTeX.
    gaussian: Callable[[Array], Array] | None = None
    gaussian_formula: str = ""
    #: How many bins above its own frequency the estimate draws on.
    reach: int = 0

    @property
    def null_value(self) -> float:
        """The value that stands for no coupling."""
        return 0.5 if self.symmetry == "complementary" else 0.0

    @property
    def dtype(self) -> type:
        """The type of the values."""
        return complex if self.symmetry == "hermitian" else float

    def estimate(self, moments: Moments) -> Array:
        """The estimate, with the rules for flat and for collinear pairs."""
        raw = self.estimator(moments)
        shape = np.broadcast(raw, moments.flat).shape
        value: Array = np.empty(shape, self.dtype)
        if self.dtype is float:
            np.clip(raw, *self.range, out=value)
        else:
            value[...] = raw
        if self.mixing != "sensitive" and not self.reach:
            np.copyto(value, self.null_value, where=moments.collinear)
        np.copyto(value, np.nan, where=moments.flat)
        return value
