"""Not in the paper: how often a test of EIC fires where nothing interacts."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from conn_book.papers.sanchez_bornot.networks import N_TIMES, SFREQ
from conn_book.papers.sanchez_bornot.pairs import BAND_CENTRE, MIXING
from conn_book.runner import run_study
from conn_lib import checks
from conn_lib.inference import significance
from conn_lib.simulate.delayed import delayed_band_noise, mix_noise

#: Data sets in one task of :func:`alarm_study`.
BATCH = 10

#: The width of the band, in Hz.
BANDWIDTH = 5.0

_DELAY, _SHARE = 0.016, 0.9


def alarm_study(
    n_batches: int = 100,
    n_trials: int = 100,
    *,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str = "",
) -> pd.DataFrame:
    """Rejections at the 5% level, in `n_batches` times ten data sets.

    The signals are those of Figure 8 with a bandwidth of 5 Hz, a delay of
    a quarter period and 20 dB. Uncoupled sources have the same spectra, and
    are independent. A test rejects if the data beat all of 19 resamples.

    Returns
    -------
    pandas.DataFrame
        The ``rate`` in each batch (``repeat``), by ``coupled``, ``measure``
        (ImCoh or EIC), ``method`` (shuffle or conjugate) and ``freq``.
    """
    return run_study(
        partial(_batch, checks.whole("n_trials", n_trials, 2)),
        [{"coupled": False}, {"coupled": True}],
        n_repeats=checks.whole("n_batches", n_batches, 1),
        seed=seed,
        n_jobs=n_jobs,
        scheduler=scheduler,
    )


def rejections(
    study: pd.DataFrame,
    coupled: bool,
    name: str,
    band: tuple[float, float],
    method: str = "shuffle",
) -> str:
    """The rate in a band of `alarm_study`, as mean ± standard error."""
    rows = study[
        (study.coupled == coupled)
        & (study.measure == name)
        & (study.method == method)
        & study.freq.between(*band)
    ]
    batches = 100 * rows.groupby("repeat").rate.mean()
    return f"{batches.mean():.1f} ± {batches.sem():.1f}%"


def _batch(
    n_trials: int, coupled: bool, rng: np.random.Generator
) -> pd.DataFrame:
    draw = partial(
        delayed_band_noise, BAND_CENTRE, BANDWIDTH, _DELAY, n_trials, N_TIMES
    )
    tests = list(product(["imcoh", "eic"], ["shuffle", "conjugate"]))
    counts = np.zeros((len(tests), N_TIMES // 2 + 1))
    for _ in range(BATCH):
        sources = draw(SFREQ, rng)
        if not coupled:
            sources[:, 1] = draw(SFREQ, rng)[:, 1]
        noise = rng.standard_normal(sources.shape)
        data = mix_noise(MIXING @ sources, noise, _SHARE)
        for count, (name, method) in zip(counts, tests, strict=True):
            result = significance(
                data, name, method=method, n_resamples=19, rng=rng, sfreq=SFREQ
            )
            count += result.p_value.values[0, 1] <= 0.05
    index = pd.MultiIndex.from_tuples(tests, names=["measure", "method"])
    rates = pd.DataFrame(counts / BATCH, index, result.freq.to_index())
    return rates.stack().rename("rate").reset_index()
