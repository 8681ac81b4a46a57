"""Figures 5 to 8, S9 and S10: two sources, mixed into two sensors.

Every study returns the rows of `pair_summary` for each setting, data set
(``repeat``), and open ``choice`` with its ``setting``.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from conn_book.papers.sanchez_bornot import open_choices as choices
from conn_book.papers.sanchez_bornot import pairs
from conn_book.papers.sanchez_bornot.networks import RIVALS, SFREQ
from conn_book.papers.sanchez_bornot.open_choices import DEFAULT
from conn_book.papers.sanchez_bornot.pair_summary import summaries
from conn_book.runner import run_study
from conn_lib import checks, connectivity
from conn_lib.simulate import mix_noise
from conn_lib.typedefs import Array

STRENGTHS = (0, 50, 100, 150, 200, 250, 500)
#: The panels of Figure 8: share β, bandwidth in Hz, delay in samples.
PANELS = tuple(
    product((0.9, 0.5, 0.1), (0.5, 1.0, 2.0, 5.0), (0, 2, 4, 8, 16, 32))
)
#: Sweeps of the neural masses take no finer step than this, in seconds.
SWEEP_STEP = 1e-4


@dataclass(frozen=True)
class Design:
    """What the studies share; `run` holds options of `run_study`."""

    n_trials: int = 100
    n_surrogates: int = 1000
    sensor_noise: float = choices.SENSOR_NOISE
    window: str = choices.WINDOW
    run: Mapping[str, Any] = field(default_factory=dict)

    def analyses(
        self, windows: bool = True, noises: bool = True
    ) -> list[tuple[str, str, float, str]]:
        """Each (choice, setting, sensor noise, window) to be applied."""
        noise, window = self.sensor_noise, self.window
        found = [(DEFAULT, DEFAULT, noise, window)]
        found += [("the window", w, noise, w) for w in choices.WINDOWS]
        found += [
            ("the sensor noise", f"{n:g}", n, window)
            for n in choices.SENSOR_NOISES
        ]
        return found[:1] + [
            one
            for one in found[1:]
            if one[2:] != (noise, window)
            and (windows if one[0] == "the window" else noises)
        ]


def autoregressive_study(design: Design, n_sets: int) -> pd.DataFrame:
    """Figures 5 and 6: Eq. 22 at each ``delay`` from 1 to 12 samples."""
    names = "source_coh", *RIVALS, "eic_classic"
    settings = [{"delay": delay} for delay in range(1, 13)]
    study = partial(_study, design, pairs.autoregressive_pair, names, 20)
    return study(design.analyses(), settings, n_sets)


def strength_study(design: Design, n_sets: int, step: float) -> pd.DataFrame:
    """Figure 7: Eq. 23 at each ``strength``, with a delay of 20 ms."""
    names = "source_coh", "coh", "plv", *RIVALS
    study = partial(_study, design, pairs.neural_mass_pair, names, 11)
    main = [{"strength": c, "delay": 20, "step": step} for c in STRENGTHS]
    swept = [
        {"strength": c, "delay": 20, "step": max(step, SWEEP_STEP)}
        | {"mass_noise": noise}
        for noise in choices.MASS_NOISES
        for c in (0, 50, 100, 500)
        if noise != choices.MASS_NOISE
    ]
    others = study(design.analyses(False, False), swept, n_sets)
    others["choice"] = "the neural masses' noise"
    others["setting"] = others.pop("mass_noise").map("{:g}".format)
    table = study(design.analyses(), main, n_sets)
    return pd.concat([table, others], ignore_index=True)


def uncoupled_study(design: Design, n_sets: int, step: float) -> pd.DataFrame:
    """Figure 7B: `strength_study` with no link, for many more data sets."""
    names = "source_coh", "coh", "plv", *RIVALS
    study = partial(_study, design, pairs.neural_mass_pair, names, 11)
    setting = {"strength": 0, "delay": 20, "step": max(step, SWEEP_STEP)}
    return study(design.analyses(), [setting], n_sets)


def mass_delay_study(
    design: Design, n_sets: int, step: float, spacing: int
) -> pd.DataFrame:
    """Figure S9: Eq. 23 at strength 200, a ``delay`` every `spacing` ms."""
    settings = [
        {"strength": 200, "delay": delay, "step": max(step, SWEEP_STEP)}
        for delay in range(spacing, choices.LONGEST_DELAY + 1, spacing)
    ]
    names = "source_coh", *RIVALS
    study = partial(_study, design, pairs.neural_mass_pair, names, 11)
    return study(design.analyses(), settings, n_sets)


def band_study(design: Design, n_sets: int, sweep: bool) -> pd.DataFrame:
    """Figures 8 and S10: each ``share`` (β), ``bandwidth`` and ``delay``."""
    names = "imcoh", "eic"
    study = partial(_study, design, pairs.band_pair, names, pairs.BAND_CENTRE)
    panels = [{"share": s, "bandwidth": b, "delay": d} for s, b, d in PANELS]
    tables = [study(design.analyses(sweep, False), panels, n_sets)]
    for shape in choices.BAND_SHAPES[1:] if sweep else ():
        shaped = [panel | {"shape": shape} for panel in panels]
        table = study(design.analyses(False, False), shaped, n_sets)
        table["choice"], table["setting"] = "the filter", table.pop("shape")
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def mean_spectra(design: Design, n_sets: int) -> pd.DataFrame:
    """Both versions of ImCoh and EIC by ``freq``, for four delays."""
    task = partial(
        _spectra, design.n_trials, design.sensor_noise, design.window
    )
    settings = [{"delay": delay} for delay in (2, 5, 8, 11)]
    table = run_study(task, settings, n_repeats=n_sets, **design.run)
    by_bin = table.drop(columns="repeat").groupby(["delay", "freq"])
    return by_bin.mean().reset_index()


def _spectra(
    n_trials: int,
    noise: float,
    window: str,
    delay: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    sources = pairs.autoregressive_pair(n_trials, rng, delay)
    sensors = rng.normal(pairs.MIXING @ sources, noise)
    names = ["imcoh", "eic_classic", "imcoh_hilbert", "eic"]
    result = connectivity(sensors, names, sfreq=SFREQ, window=window)
    pair = result.isel(source=0, target=1, drop=True)
    return pair.to_dataframe().reset_index()


def _study(
    design: Design,
    simulate: Callable[..., Array],
    names: Sequence[str],
    rhythm: float,
    analyses: Sequence[tuple[str, str, float, str]],
    settings: Sequence[Mapping[str, Any]],
    n_sets: int,
) -> pd.DataFrame:
    sizes = (
        checks.whole("n_trials", design.n_trials, 2),
        checks.whole("n_surrogates", design.n_surrogates, 1),
    )
    task = partial(_data_set, simulate, names, rhythm, analyses, *sizes)
    return run_study(task, settings, n_repeats=n_sets, **design.run)


def _data_set(
    simulate: Callable[..., Array],
    names: Sequence[str],
    rhythm: float,
    analyses: Sequence[tuple[str, str, float, str]],
    n_trials: int,
    n_surrogates: int,
    rng: np.random.Generator,
    share: float | None = None,
    **setting: Any,
) -> list[dict[str, Any]]:
    sources = simulate(n_trials, rng, **setting)
    mixed, white = pairs.MIXING @ sources, rng.standard_normal(sources.shape)
    trials = np.tile(np.arange(n_trials), (n_surrogates, 1))
    orders = rng.permuted(trials, axis=1)
    unit = 1.0
    if simulate is pairs.neural_mass_pair:
        unit = mixed.std(axis=-1).mean() / choices.SIGNAL_SIZE
    rows = []
    for choice, label, noise, window in analyses:
        if share is None:
            sensors = mixed + noise * unit * white
        else:
            sensors = mix_noise(mixed, white, share)
        found = summaries(sources, sensors, names, rhythm, window, orders)
        rows += [{"choice": choice, "setting": label} | row for row in found]
    return rows
