"""How often the library's tests reject, in simulations of known truth."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.inference import significance
from conn_lib.inference.engine import adjusted
from conn_lib.simulate import gaussian_pair
from conn_lib.typedefs import Array

_DATA_SETS_PER_TASK = 255
_SURROGATES = ("phase", "autoregressive")


def labelled(z: Array) -> xr.DataArray:
    """Simulated coefficients, with a frequency for each data set."""
    freqs = 1.0 + np.arange(z.shape[1])
    dims = "channel", "freq", "observation"
    return xr.DataArray(z, {"freq": freqs}, dims)


def rejection_rates(
    scenarios: Sequence[Mapping[str, Any]],
    tests: Sequence[tuple[str, str]],
    n_observations: int = 20,
    n_data_sets: int = 2000,
    n_resamples: int = 99,
    alpha: float = 0.05,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Run :func:`conn_lib.significance` on simulated pairs of signals.

    Each data set is one frequency, so that one call tests many.

    Parameters
    ----------
    scenarios : sequence of dict
        With any of these keys, all 0 by default. ``mixing`` is the real part
        of coherency, and ``lagged`` the signed lagged coherence. ``gain`` is
        the standard deviation of the logarithm of a factor that both signals
        share in each observation. ``memory`` is the correlation of each
        observation with the next.
    tests : sequence of (measure, method)
    n_observations, n_data_sets, n_resamples : int
    alpha : float
        Level of the tests.
    seed, n_jobs, scheduler
        As in :func:`conn_book.runner.run_study`.

    Returns
    -------
    pandas.DataFrame
        For each ``scenario``, counted from 0, ``measure`` and ``method``:
        the ``percent`` of data sets in which the test rejects.

    Examples
    --------
    >>> mixed = [{"mixing": 0.95}]
    >>> rates = rejection_rates(mixed, [("coh", "analytic")], n_jobs=1)
    >>> rates.percent.item()
    100.0
    """
    total = checks.whole("n_data_sets", n_data_sets, 1)
    n = checks.whole("n_observations", n_observations, 2)
    alpha = checks.real("alpha", alpha, 0, 1)
    tasks = [
        {"scenario": place, "count": min(_DATA_SETS_PER_TASK, total - done)}
        | _checked_scenario(scenario)
        for place, scenario in enumerate(scenarios)
        for done in range(0, total, _DATA_SETS_PER_TASK)
    ]
    table = run_study(
        partial(_rejections, tests, n, n_resamples, alpha),
        tasks,
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )
    keys = ["scenario", *_checked_scenario({}), "measure", "method"]
    counts = table.groupby(keys, sort=False).rejected.sum()
    return (100 * counts / total).rename("percent").reset_index()


def _checked_scenario(scenario: Mapping[str, Any]) -> dict[str, Any]:
    ranges = {
        "mixing": (-1, 1),
        "lagged": (-1, 1),
        "gain": (0, 5),
        "memory": (-1, 1),
    }
    for key in scenario:
        checks.known_name("key of a scenario", key, ranges)
    return {
        key: checks.real(key, scenario.get(key, 0), *ends)
        for key, ends in ranges.items()
    }


def _rejections(
    tests: Sequence[tuple[str, str]],
    n: int,
    n_resamples: int,
    alpha: float,
    *,
    scenario: int,
    count: int,
    mixing: float,
    lagged: float,
    gain: float,
    memory: float,
    rng: np.random.Generator,
) -> list[dict[str, Any]]:
    c = mixing + 1j * lagged * np.sqrt(1 - mixing**2)
    z = np.array(gaussian_pair(np.full(count, c), n, rng))
    for k in range(1, n):
        z[..., k] = memory * z[..., k - 1] + np.sqrt(1 - memory**2) * z[..., k]
    z *= rng.lognormal(0, gain, (count, n))
    rows = []
    for measure, method in tests:
        test = partial(
            significance,
            measure=measure,
            method=method,
            n_resamples=n_resamples,
            rng=rng,
        )
        if method in _SURROGATES:
            # These nulls are made from time series, so they get white ones.
            spectra = np.pad(z, [(0, 0), (1, 1), (0, 0)]).transpose(2, 0, 1)
            result = test(np.fft.irfft(spectra), sfreq=1, window="boxcar")
            p = result.p_value.values[0, 1, 1:-1]
        else:
            p = test(labelled(z)).p_value.values[0, 1]
        rejected = int(np.sum(p <= alpha))
        rows.append(
            {"measure": measure, "method": method, "rejected": rejected}
        )
    return rows


def network_errors(
    n_observations: int = 40,
    lagged: float = 0.45,
    n_networks: int = 200,
    n_resamples: int = 999,
    alpha: float = 0.05,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Test the lagged coherence of simulated networks, with each correction.

    A network has 8 channels and 10 frequencies, and so 280 tests. In 12 of
    them, four separate pairs at three frequencies, the true value is
    `lagged`; in the others it is 0. The other arguments are those of
    :func:`rejection_rates`.

    Returns
    -------
    pandas.DataFrame
        For each ``network``, ``method`` and ``correction``: the number of
        links ``found`` among the 12, and the number of ``false`` ones.
    """
    total = checks.whole("n_networks", n_networks, 1)
    c = 1j * checks.real("lagged", lagged, -1, 1)
    alpha = checks.real("alpha", alpha, 0, 1)
    return run_study(
        partial(_networks, n_observations, c, n_resamples, alpha),
        [
            {"which": range(total)[low : low + 25]}
            for low in range(0, total, 25)
        ],
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    ).drop(columns="repeat")


def correction_summary(errors: pd.DataFrame) -> pd.DataFrame:
    """The `network_errors` of each method and correction, in percent."""
    outcomes = {
        "Any false (%)": errors.false > 0,
        "False share (%)": errors.false
        / (errors.false + errors.found).clip(1),
        "Found (%)": errors.found / 12,
    }
    groups = [errors.method, errors.correction]
    summary = 100 * pd.DataFrame(outcomes).groupby(groups, sort=False).mean()
    return summary.rename_axis(["Method", "Correction"])


def _networks(
    n: int,
    c: complex,
    n_resamples: int,
    alpha: float,
    which: range,
    rng: np.random.Generator,
) -> list[dict[str, Any]]:
    coupled = np.tile(np.arange(10) < 3, (4, 1))
    sources, targets = np.triu_indices(8, 1)
    true = (targets == sources + 4)[:, np.newaxis] & coupled[0]
    rows = []
    for network in which:
        z = labelled(np.vstack(gaussian_pair(c * coupled, n, rng)))
        for method, last in ("conjugate", "max"), ("analytic", "bonferroni"):
            test = significance(
                z,
                "lagcoh",
                method=method,
                n_resamples=n_resamples,
                correction=last,
                rng=rng,
            )
            plain = test.p_uncorrected.values[sources, targets]
            p = {"none": plain, "fdr": adjusted(plain, "fdr")}
            p["bonferroni"] = adjusted(plain, "bonferroni")
            p[last] = test.p_value.values[sources, targets]
            rows += [
                {
                    "network": network,
                    "method": method,
                    "correction": correction,
                    "found": int(np.sum(values[true] <= alpha)),
                    "false": int(np.sum(values[~true] <= alpha)),
                }
                for correction, values in p.items()
            ]
    return rows
