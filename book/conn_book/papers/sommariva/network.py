"""The four simulated sources of Eq. 21, and their exact connectivity."""

import numpy as np

from conn_lib import checks
from conn_lib.directed import VarModel, random_var_model
from conn_lib.directed.table import directed_values
from conn_lib.typedefs import Array

SFREQ = 250.0
MEASURES = ("imcoh", "gpdc", "fgc")
N_TIMES = 10_000
#: The paper's twenty lengths, and the six for which it draws histograms.
ALL_LENGTHS = tuple(range(500, N_TIMES + 1, 500))
SIX_LENGTHS = (500, 1000, 2000, 4000, 8000, 10_000)

#: What each ordered pair of sources is to the study, as [source][target].
ROLES = (
    ("self", "coupled", "coupled", "independent"),
    ("reverse", "self", "common input", "independent"),
    ("reverse", "common input", "self", "independent"),
    ("from control", "from control", "from control", "self"),
)
_ORDER = 5
_PARTS = ("sources", "noise", "surrogates")


def stream(seed: int, dataset: int, part: str) -> np.random.Generator:
    """The random numbers of a data set's sources, noise or surrogates.

    They do not depend on the task that asks, so all conditions of both
    studies analyse the same data sets.
    """
    # The runner's keys have two entries, so these never coincide with them.
    key = checks.whole("dataset", dataset, 0), _PARTS.index(part), 0
    root = checks.whole("seed", seed, 0)
    return np.random.default_rng(np.random.SeedSequence(root, spawn_key=key))


def draw_sources(seed: int, dataset: int) -> tuple[VarModel, Array]:
    """One of the study's random models, and 40 s of its signals.

    Source 1 drives sources 2 and 3, and source 4 stands apart (Eq. 21).

    Parameters
    ----------
    seed : int
        Root of the random numbers.
    dataset : int
        Which data set of that seed, counted from 0.

    Returns
    -------
    model : VarModel
        Of order 5, with coefficients of variance 0.01.
    series : ndarray, shape (4, 10000)
        Sampled at 250 Hz.

    Examples
    --------
    >>> model, series = draw_sources(seed=0, dataset=0)
    >>> model.order, series.shape
    (5, (4, 10000))
    """
    rng = stream(seed, dataset, "sources")
    links = np.array(ROLES) == "coupled"
    names = ["x1", "x2", "x3", "x4"]
    model = random_var_model(links, _ORDER, SFREQ, ch_names=names, rng=rng)
    return model, model.simulate(N_TIMES, rng=rng)


def true_values(model: VarModel, freqs: Array) -> dict[str, Array]:
    """Exact ``coh``, ``imcoh``, ``gpdc`` and ``fgc``: (source, target, freq).

    Eqs. 4, 6 and 9 of the paper, at `freqs` in Hz.
    """
    coherency = model.coherency(freqs)
    cycles = np.asarray(freqs) / model.sfreq
    return {"coh": abs(coherency), "imcoh": coherency.imag} | directed_values(
        ["gpdc", "fgc"], model.coefs, model.noise_cov, cycles
    )
