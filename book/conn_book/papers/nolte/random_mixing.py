"""Section 2.2: measures of Gaussian pairs with random cross-spectra."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.errors import InputError
from conn_lib.measures import MEASURES, gaussian_prediction, moments
from conn_lib.measures.names import at_one_frequency
from conn_lib.simulate.gaussian import circular_noise
from conn_lib.typedefs import Array

#: Blocks of draws that the jackknife leaves out in turn.
N_BLOCKS = 50
#: The nine envelope correlations: by orthogonalisation, then by envelope.
ENVELOPES = tuple(
    f"{way}_{kind}"
    for way in ("pec", "opec_global", "opec_local")
    for kind in ("power", "amplitude", "log")
)
_CHUNK = 2**13


def random_mixing(
    measures: Sequence[str],
    n_matrices: int = 100,
    n_draws: int = 10**7,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Estimate measures from z = A x for random complex A (Eqs. 7-10).

    Draws are made in chunks, so memory does not grow with `n_draws`. A seed
    gives the same matrices for any number of draws.

    Parameters
    ----------
    measures : sequence of str
        Names of real measures from the table of measures.
    n_matrices, n_draws : int
        Random matrices A, and observations for each.
    seed, n_jobs, scheduler
        As for :func:`conn_book.runner.run_study`.

    Returns
    -------
    pandas.DataFrame
        One row for each ``matrix`` and ``measure``: the true coherency
        (``c_real``, ``c_imag``), the ``estimate`` from all draws, its
        ``std_error`` by a jackknife over 50 blocks, the Gaussian
        ``prediction``, and ``z``, their difference in standard errors.

    Examples
    --------
    >>> study = random_mixing(["plv"], 3, 1000, n_jobs=1)
    >>> bool((abs(study.z) < 4).all())
    True
    """
    names = checks.known_names("measure", measures, MEASURES)
    for name in names:
        if at_one_frequency(name).dtype is complex:
            raise InputError(
                f"The measure {name!r} is complex and has no single standard "
                "error. Use 'coh' and 'imcoh'."
            )
    n_draws = checks.whole("n_draws", n_draws, 2 * N_BLOCKS)
    table = run_study(
        partial(_one_matrix, names),
        [{"n_draws": n_draws}],
        n_repeats=checks.whole("n_matrices", n_matrices, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).rename(columns={"repeat": "matrix"})
    table["z"] = (table.estimate - table.prediction) / table.std_error
    return table


def true_coherency(study: pd.DataFrame) -> Array:
    """The coherency of each matrix of a study that includes PLV."""
    rows = study[study.measure == "plv"]
    return np.asarray(rows.c_real + 1j * rows.c_imag)


def _one_matrix(
    names: Sequence[str], n_draws: int, rng: np.random.Generator
) -> list[dict[str, Any]]:
    # Real and imaginary parts have unit variance in Eqs. 7 and 8.
    mixing = np.sqrt(2) * circular_noise((2, 2), rng)
    s = 2 * mixing @ mixing.conj().T
    c = s[0, 1] / np.sqrt(s[0, 0].real * s[1, 1].real)
    sizes = np.diff(np.linspace(0, n_draws, N_BLOCKS + 1).astype(int))
    seeds = rng.integers(2**63, size=N_BLOCKS)

    def chunks(block: int) -> Iterator[Array]:
        source = np.random.default_rng(seeds[block])
        for first in range(0, sizes[block], _CHUNK):
            size = min(_CHUNK, sizes[block] - first)
            yield np.sqrt(2) * mixing @ circular_noise((2, size), source)

    def block_sums(groups: set[str], slope: Array | None) -> moments.Sums:
        return _stacked(
            [
                _total(
                    _stacked(
                        [
                            moments.pair_sums(z[0], z[1], groups, slope)
                            for z in chunks(block)
                        ]
                    )
                )
                for block in range(N_BLOCKS)
            ]
        )

    groups = {group for name in names for group in MEASURES[name].needs}
    slope = None
    if moments.needs_slope(groups):
        # The jackknife keeps this slope. Its error enters the estimate only
        # to second order, since the best slope makes Re c of the rest 0.
        cross = _total(block_sums(set(), None))["cross"]
        slope = moments.regression_slope(cross)
    blocks = block_sums(groups, slope)
    whole = moments.Moments(n_draws, _total(blocks))
    but_one = moments.Moments(
        n_draws - sizes,
        {g: tuple(t.sum(0) - t for t in terms) for g, terms in blocks.items()},
    )

    def estimate(name: str, averages: moments.Moments) -> Array:
        value = MEASURES[name].estimate(averages)
        return value / np.sqrt(averages.n) if name == "simcov" else value

    return [
        {
            "measure": name,
            "c_real": c.real,
            "c_imag": c.imag,
            "estimate": float(estimate(name, whole)),
            "std_error": np.sqrt(N_BLOCKS - 1) * estimate(name, but_one).std(),
            "prediction": float(gaussian_prediction(name, c)),
        }
        for name in names
    ]


def _stacked(parts: Sequence[moments.Sums]) -> moments.Sums:
    return {
        group: tuple(
            np.array(term)
            for term in zip(*(part[group] for part in parts), strict=True)
        )
        for group in parts[0]
    }


def _total(stacked: moments.Sums) -> moments.Sums:
    return {g: tuple(t.sum(0) for t in terms) for g, terms in stacked.items()}
