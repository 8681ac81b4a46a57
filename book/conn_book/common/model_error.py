"""The distance between a measure and its model, over all pairs."""

import numpy as np

from conn_lib.typedefs import Array


def relative_error(observed: Array, other: Array) -> Array:
    """The ratio of norms in Eqs. 34 and 35 of Nolte et al. (2020).

    The first two axes are source and target; the others are kept. Self-pairs
    are NaN, and are left out.
    """
    top = np.nansum(abs(observed - other) ** 2, axis=(0, 1))
    bottom = np.nansum(abs(observed) ** 2, axis=(0, 1))
    return np.asarray(np.sqrt(top / np.where(bottom > 0, bottom, np.nan)))
