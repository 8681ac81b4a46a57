"""Random stable models with a given network."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.directed.model import STABLE_BELOW, VarModel
from conn_lib.directed.response import spectral_radius
from conn_lib.errors import InputError
from conn_lib.typedefs import Seed

_ATTEMPTS = 1000


def random_var_model(
    links: ArrayLike,
    order: int,
    sfreq: float,
    *,
    coef_sd: float = 0.1,
    ch_names: Sequence[str] | None = None,
    rng: Seed = None,
) -> VarModel:
    """Draw Gaussian coefficients until they make a stable model.

    The innovations are independent and have variance 1. With the default
    `coef_sd` this is the recipe of Sommariva et al. (2017), Eq. 21.

    Parameters
    ----------
    links : array_like of bool, shape (source, target)
        Which direct links exist. Each channel also depends on its own past,
        whatever the diagonal says.
    order : int
        The longest lag, in samples.
    sfreq : float
        Sampling rate in Hz.
    coef_sd : float
        Standard deviation of the coefficients that are not zero.
    ch_names : sequence of str
        By default "0", "1", ...
    rng : int or numpy.random.Generator
        Source of randomness.
    """
    mask = np.asarray(links, dtype=object)
    square = mask.ndim == 2 and mask.shape[0] == mask.shape[1] > 0
    if not (square and np.isin(mask, (0, 1)).all()):
        raise InputError(
            "links must be a square (source, target) matrix of True and "
            f"False; got {links!r}."
        )
    allowed = mask.astype(bool).T | np.eye(len(mask), dtype=bool)
    shape = checks.whole("order", order, 1), *allowed.shape
    coef_sd = checks.positive("coef_sd", coef_sd)
    rng = checks.generator(rng)
    for _ in range(_ATTEMPTS):
        coefs = np.where(allowed, rng.normal(0, coef_sd, shape), 0)
        if spectral_radius(coefs) < STABLE_BELOW:
            return VarModel(coefs, np.eye(len(mask)), sfreq, ch_names)
    raise InputError(
        f"None of {_ATTEMPTS} models with coef_sd={coef_sd:g} and "
        f"order={order} was stable. Lower one of them."
    )
