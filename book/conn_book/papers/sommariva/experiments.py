"""All the runs of the two chapters, with their controls and sweeps.

Every claim is judged on the six lengths of the paper's histograms. Its other
fourteen lengths are a separate run that only fills in the curves.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from conn_book.papers.sommariva import choices
from conn_book.papers.sommariva.network import ALL_LENGTHS, SIX_LENGTHS
from conn_book.papers.sommariva.scalp import (
    PAPER_REGULARISATION,
    Reconstruction,
)
from conn_book.papers.sommariva.study import (
    Results,
    reconstructed_study,
    true_source_study,
)
from conn_book.papers.sommariva.thresholds import threshold_rank

#: The name of each level of brain noise, γ1 / (1 - γ2) in Eq. 23.
LEVELS = {"No brain noise": 0.0, "Medium": 0.25, "High": 0.5}
_CONTROLS = {
    "autoregressive": ["own order"],
    "phase": ["short segments", "own order", "pair, own order"],
}


@dataclass(frozen=True)
class Design:
    """The size of a rerun, and where it is computed.

    Parameters
    ----------
    n_datasets : int
        Random networks. The paper has 100.
    all_lengths : bool
        Whether to run the paper's 20 lengths, in place of 6 of them.
    n_surrogates, alpha
        As in :func:`surrogate_thresholds`.
    seed, n_jobs, scheduler
        As in :func:`conn_book.runner.run_study`.
    """

    n_datasets: int = 100
    all_lengths: bool = False
    n_surrogates: int = 100
    alpha: float = 0.01
    seed: int = 0
    n_jobs: int = -1
    scheduler: str = ""

    @property
    def scale(self) -> str:
        """The size in words."""
        lengths = ALL_LENGTHS if self.all_lengths else SIX_LENGTHS
        return (
            f"{self.n_datasets} simulated data sets, {len(lengths)} lengths, "
            f"{self.n_surrogates} surrogates"
        )

    @property
    def full_scale(self) -> bool:
        """Whether it has the paper's test, and at least as many data sets."""
        test = self.n_surrogates, self.alpha
        return self.n_datasets >= 100 and test == (100, 0.01)

    @property
    def n_swept(self) -> int:
        """The number of data sets in a sweep of the head."""
        return min((self.n_datasets + 1) // 2, choices.MOST_SWEPT_DATASETS)

    @property
    def chance(self) -> float:
        """The rate of false alarms of an exact test with these surrogates."""
        rank = threshold_rank(self.n_surrogates, self.alpha)
        return rank / (self.n_surrogates + 1)

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments of a study."""
        names = "n_surrogates", "alpha", "seed", "n_jobs", "scheduler"
        return {k: getattr(self, k) for k in names} | {"shared_draws": True}


@dataclass(frozen=True)
class LengthRuns:
    """The study of the true sources: Figures 4-7 and two controls."""

    design: Design
    #: By kind of surrogate, the analyses "paper" and "pair".
    by_kind: dict[str, Results]
    #: The same for the analyses of `_CONTROLS`, on the same surrogates.
    controls: dict[str, Results]

    def links(
        self, analysis: str = "paper", kind: str = "phase"
    ) -> pd.DataFrame:
        """The table of links of one analysis."""
        runs = self.controls if analysis in _CONTROLS[kind] else self.by_kind
        table = runs[kind].links
        return table[table.analysis == analysis]


@dataclass(frozen=True)
class HeadRuns:
    """The study through the head: Figures 8-13 and the sweeps."""

    design: Design
    setup: Reconstruction
    #: The true sources and the regions, with autoregressive surrogates.
    reference: Results
    regions: Results
    #: The regions, with phase surrogates.
    phase: Results
    #: The links of the regions, by open choice and setting.
    sweeps: dict[str, dict[str, pd.DataFrame]]
    #: Whether the regularisation and the regions are the paper's.
    paper_inverse: bool = True

    @property
    def full_scale(self) -> bool:
        """Whether the run may count against the paper."""
        return self.design.full_scale and self.paper_inverse

    def conditions(
        self, links: pd.DataFrame | None = None
    ) -> dict[str, pd.DataFrame]:
        """The links of the true sources, then of each level of brain noise.

        Those of the levels are the main run's, or else taken from `links`.
        """
        links = self.regions.links if links is None else links
        true = self.reference.links
        return {"True sources": true[true.analysis == "paper"]} | {
            label: links[links.level == level]
            for label, level in LEVELS.items()
            if (links.level == level).any()
        }


def length_runs(design: Design) -> LengthRuns:
    """Test ever longer beginnings of the true sources.

    Its ``links()`` has a row for each data set, length, measure and pair.
    """
    by_kind = {kind: _true_sources(design, kind) for kind in _CONTROLS}
    controls = {
        kind: true_source_study(
            design.n_datasets, SIX_LENGTHS, kind, analyses, **design.options
        )
        for kind, analyses in _CONTROLS.items()
    }
    return LengthRuns(design, by_kind, controls)


def head_runs(
    design: Design,
    regularisation: float = PAPER_REGULARISATION,
    radius: float = 0.02,
    all_phase: bool = False,
) -> HeadRuns:
    """Test the same data sets after EEG and eLORETA, and sweep our choices.

    `regularisation` and `radius` are those of `Reconstruction`. Phase
    surrogates are used at the medium level of brain noise, or at all levels.
    """
    own = {"regularisation": regularisation, "radius": radius}
    setup = Reconstruction(regularisation, radius)
    study = partial(reconstructed_study, **design.options)
    main = partial(study, setup, design.n_datasets)
    regions = _over_lengths(design, main)
    swept = partial(
        study,
        n_datasets=design.n_swept,
        lengths=choices.SWEPT_LENGTHS,
        levels=choices.SWEPT_LEVELS,
    )
    sweeps = {
        choice: {
            label: swept(Reconstruction(**(own | change))).links
            for label, change in settings.items()
        }
        for choice, settings in choices.HEAD_CHOICES.items()
    }
    afresh = swept(
        setup, analyses=[choices.ORDER_RULES["chosen afresh"]]
    ).links
    keys = ["dataset", "level", "n_times"]
    imcoh = regions.links[regions.links.measure == "imcoh"]
    sweeps[choices.SURROGATE_ORDER] = {
        "order chosen afresh": pd.concat(
            [imcoh.merge(afresh[keys].drop_duplicates()), afresh]
        )
    }
    levels = list(LEVELS.values()) if all_phase else [LEVELS["Medium"]]
    phase = main(SIX_LENGTHS, "phase", levels)
    reference = _true_sources(design, "autoregressive")
    papers = radius == 0.02 and math.isclose(
        regularisation, PAPER_REGULARISATION, rel_tol=0.01
    )
    return HeadRuns(design, setup, reference, regions, phase, sweeps, papers)


def _true_sources(design: Design, kind: str) -> Results:
    """The same tasks in both chapters, so one checkpoint serves the two."""
    study = partial(
        true_source_study,
        design.n_datasets,
        surrogate=kind,
        analyses=["paper", "pair"],
        **design.options,
    )
    return _over_lengths(design, study)


def _over_lengths(design: Design, study: Callable[..., Results]) -> Results:
    parts = [study(SIX_LENGTHS)]
    if design.all_lengths:
        parts.append(study(sorted(set(ALL_LENGTHS) - set(SIX_LENGTHS))))
    tables = zip(*parts, strict=True)
    return Results(*(pd.concat(t, ignore_index=True) for t in tables))
