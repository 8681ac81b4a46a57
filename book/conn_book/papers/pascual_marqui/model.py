"""Eqs. 28-32: a delayed copy, noise, and a symmetric mixture."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from conn_lib import checks
from conn_lib.simulate.gaussian import circular_noise
from conn_lib.typedefs import Array, Seed

#: Samples in a trial.
N_TIMES = 128
JITTER_LAWS = ("rounded", "integer")


@dataclass(frozen=True)
class Setting:
    """One row of the paper's tables; by default the third.

    Parameters
    ----------
    n_trials : int
        Observations N.
    freq_bin : float
        Frequency ω, in cycles per trial of 128 samples.
    delay : float
        Mean delay τ₀ of the target, in samples.
    jitter : int
        Largest departure of a trial's delay from that mean, in samples.
    mixing : float
        The share a of each source that leaks into the other's sensor.
    coefficient : float
        The regression coefficient b; 0 for no coupling.
    jitter_law : {"rounded", "integer"}
        A uniform real number that is rounded, which fits the paper's tables;
        or a uniform integer, as its text says.

    Examples
    --------
    >>> setting = Setting(n_trials=30, freq_bin=32, coefficient=1)
    >>> round(setting.coherency.imag, 3)
    0.707
    >>> x, y = setting.mix(*setting.sources(5, rng=0))
    >>> x.shape
    (5, 30)
    """

    n_trials: int = 20
    freq_bin: float = 11
    delay: float = 1
    jitter: int = 0
    mixing: float = -0.8
    coefficient: float = -1.0
    jitter_law: str = "rounded"

    def __post_init__(self) -> None:
        for name, low in ("n_trials", 3), ("jitter", 0):
            value = checks.whole(name, getattr(self, name), low)
            object.__setattr__(self, name, value)
        checks.real("freq_bin", self.freq_bin, 0, N_TIMES / 2)
        checks.real("delay", self.delay)
        checks.real("mixing", self.mixing, -0.99, 0.99)
        checks.real("coefficient", self.coefficient, -100, 100)
        checks.known_name("jitter_law", self.jitter_law, JITTER_LAWS)

    def sources(self, n_realisations: int, rng: Seed) -> tuple[Array, Array]:
        """Draw u and v of Eq. 29, each as (realisation, trial)."""
        rng = checks.generator(rng)
        count = checks.whole("n_realisations", n_realisations, 1)
        shape = count, self.n_trials
        u, noise = circular_noise((2, *shape), rng)
        turns, weights = self._turns()
        turn = rng.choice(turns, shape, p=weights) if self.jitter else turns
        return u, self.coefficient * turn * u + noise

    def mix(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The sensors x and y of Eqs. 31 and 32."""
        return u + self.mixing * v, v + self.mixing * u

    @property
    def coherency(self) -> complex:
        """The true coherency of the sources."""
        turns, weights = self._turns()
        b = self.coefficient
        return complex(b * np.conj(turns @ weights) / np.sqrt(1 + b**2))

    def _turns(self) -> tuple[Array, Array]:
        """The phase factor of each possible delay, and its probability."""
        delays = self.delay + np.arange(-self.jitter, self.jitter + 1)
        weights = np.ones(len(delays))
        if self.jitter_law == "rounded":
            weights[[0, -1]] = 0.5
        turns = np.exp(-2j * np.pi * self.freq_bin * delays / N_TIMES)
        return turns, weights / weights.sum()


def exact_power(
    lagged: ArrayLike, n_trials: int, alpha: float = 0.05
) -> Array:
    """The chance that the Beta test detects a true lagged coherence.

    The test is Student's for the imaginary part of a regression coefficient,
    so for Gaussian data its power is a noncentral t probability, averaged
    over the power of the source.

    Parameters
    ----------
    lagged : array_like
        True signed lagged coherence, of modulus below 1.
    n_trials : int
        Independent observations.
    alpha : float
        Level of the test.

    Returns
    -------
    ndarray
        The power, from 0 to 1, in the shape of `lagged`.

    Examples
    --------
    >>> exact_power([0, 0.2], n_trials=100).round(2)
    array([0.05, 0.82])
    """
    from scipy import stats

    n = checks.whole("n_trials", n_trials, 2)
    alpha = checks.real("alpha", alpha, 0, 1)
    c = checks.numeric_array("lagged", lagged)[..., np.newaxis]
    checks.real("The modulus of lagged", abs(c).max(), 0, 0.999999)
    nodes, weights = np.polynomial.hermite_e.hermegauss(16)
    energy = stats.gamma.ppf(stats.norm.cdf(nodes), n)
    shift = 2 * energy * c**2 / (1 - c**2)
    limit = stats.f.isf(alpha, 1, 2 * n - 2)
    # The square of t follows F. Far out, the noncentral law is 1 to rounding.
    given = stats.ncf.sf(limit, 1, 2 * n - 2, np.clip(shift, 1e-12, 1e6))
    return np.asarray(given @ weights / weights.sum())
