"""The paper's questions, put to simulated networks whose links are known."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.directed import VarModel, random_var_model
from conn_lib.directed.regression import least_squares
from conn_lib.directed.table import directed_values
from conn_lib.inference import phase_surrogates
from conn_lib.typedefs import Array

SFREQ = 100.0
N_CHANNELS, ORDER = 6, 3
#: Chance of each direct link, and standard deviation of the coefficients.
DENSITY, COEF_SD = 0.2, 0.2
#: Middles of 1 Hz bins, so that a mean over them is the integral.
FREQS = np.arange(50) + 0.5
MEASURES = ("pdc", "dtf")

_PAIRS = ~np.eye(N_CHANNELS, dtype=bool)


def random_network(rng: np.random.Generator) -> VarModel:
    """A stable model with random links and independent unit innovations."""
    links = rng.random((N_CHANNELS, N_CHANNELS)) < DENSITY
    return random_var_model(links, ORDER, SFREQ, coef_sd=COEF_SD, rng=rng)


def link_kinds(model: VarModel) -> Array:
    """Whether a (source, target) path is "direct", "indirect" or "none"."""
    steps = shortest_path(model.coefs.any(axis=0).T.copy(), unweighted=True)
    return np.select(
        [steps <= 1, steps < np.inf], ["direct", "indirect"], "none"
    )


def exact_gaps(
    n_networks: int,
    threshold: float,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """How far the exact PDC and DTF of each link are apart.

    Returns
    -------
    pandas.DataFrame
        One row for each ``network``, ``source`` and ``target``, with its
        ``kind``; each measure's ``_max``, ``_mean`` and ``_peak`` (Hz);
        ``mean_gap``, which is mc* of Eq. 17 over the width of the band; and
        ``share_split``, the share of frequencies at which just one measure
        exceeds `threshold`.
    """
    task = partial(_gaps, threshold=checks.real("threshold", threshold, 0, 1))
    return run_study(
        task,
        [{}],
        n_repeats=checks.whole("n_networks", n_networks, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).rename(columns={"repeat": "network"})


def link_decisions(
    n_networks: int,
    lengths: Sequence[int],
    n_surrogates: int,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Estimate each link, and rank it among phase-randomised surrogates.

    The networks are those of :func:`exact_gaps` with the same seed. Data and
    surrogates are fitted at the true order; `lengths` are in samples.

    Returns
    -------
    pandas.DataFrame
        One row for each ``network``, ``n_times``, ``measure`` and link, with
        its ``kind``; the estimate's ``max`` and ``mean`` over frequency;
        their p-values ``p_max`` and ``p_mean``; ``p_any``, the least of the
        uncorrected p-values of single frequencies; and ``null_max``, the
        95th centile of the surrogates' maxima.
    """
    fewest = 3 * N_CHANNELS * ORDER
    task = partial(
        _decisions,
        lengths=[checks.whole("lengths", n, fewest) for n in lengths],
        n_surrogates=checks.whole("n_surrogates", n_surrogates, 1),
    )
    checks.whole("The number of lengths", len(lengths), 1)
    return run_study(
        task,
        [{}],
        n_repeats=checks.whole("n_networks", n_networks, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).rename(columns={"repeat": "network"})


def _links(model: VarModel) -> dict[str, Array]:
    source, target = np.nonzero(_PAIRS)
    kind = link_kinds(model)[_PAIRS]
    return {"source": source, "target": target, "kind": kind}


def _gaps(rng: np.random.Generator, threshold: float) -> pd.DataFrame:
    model = random_network(rng)
    exact = directed_values(
        MEASURES, model.coefs, model.noise_cov, FREQS / SFREQ
    )
    columns = _links(model)
    pdc, dtf = (exact[name][_PAIRS] for name in MEASURES)
    for name, spectra in zip(MEASURES, (pdc, dtf), strict=True):
        columns[f"{name}_max"] = spectra.max(axis=-1)
        columns[f"{name}_mean"] = spectra.mean(axis=-1)
        columns[f"{name}_peak"] = FREQS[spectra.argmax(axis=-1)]
    columns["mean_gap"] = abs(pdc - dtf).mean(axis=-1)
    columns["share_split"] = ((pdc > threshold) ^ (dtf > threshold)).mean(-1)
    return pd.DataFrame(columns)


def _decisions(
    rng: np.random.Generator, lengths: Sequence[int], n_surrogates: int
) -> pd.DataFrame:
    model = random_network(rng)
    links, tables = _links(model), []
    for n_times in lengths:
        data = model.simulate(n_times, rng=rng)
        data -= data.mean(axis=-1, keepdims=True)
        series = [data, *phase_surrogates(data, n_surrogates, rng)]
        fits = [least_squares(x, ORDER) for x in series]
        coefs, noise_cov = map(np.stack, zip(*fits, strict=True))
        values = directed_values(MEASURES, coefs, noise_cov, FREQS / SFREQ)
        for name in MEASURES:
            spectra = values[name][:, _PAIRS]
            peak, mean = spectra.max(axis=-1), spectra.mean(axis=-1)
            columns = {
                "max": peak[0],
                "mean": mean[0],
                "p_max": _p_value(peak),
                "p_mean": _p_value(mean),
                "p_any": _p_value(spectra).min(axis=-1),
                "null_max": np.quantile(peak[1:], 0.95, axis=0),
            }
            labels = {"n_times": n_times, "measure": name}
            tables.append(pd.DataFrame({**labels, **links, **columns}))
    return pd.concat(tables, ignore_index=True)


def _p_value(values: Array) -> Array:
    """The rank of the first entry among all of them, itself included."""
    return np.asarray((values >= values[0]).mean(axis=0))
