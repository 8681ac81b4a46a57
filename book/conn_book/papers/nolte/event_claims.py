"""Section 3.3: the claims about EEG around a stimulus."""

from functools import partial

import xarray as xr

from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import Estimate, about, above, below
from conn_book.papers.nolte.estimates import PAPER


def event_claims(groups: xr.Dataset) -> list[Claim]:
    """The paper's findings, and ours from the maps of `simulated_groups`."""
    untested = partial(
        Claim,
        PAPER,
        scale="the paper has 33 people in a conflict task",
        cause="We have no recordings of a group in this task.",
        on_recordings=False,
    )
    error = groups.model_error.sel(kind="gaussian", freq=10)
    change = error.sel(time=slice(0.3, 0.5)).mean("time") - error.isel(time=0)
    return [
        untested(
            "Figure 10: The model error of PEC drops significantly after the "
            "stimulus, mainly in the alpha range (change at 10 Hz)",
            below(0),
            headline="The paper finds, in 33 people, that a stimulus brings "
            "power correlations in the alpha band closer to their Gaussian "
            "prediction. We have no such group.",
        ),
        untested(
            "Figure 10: In the alpha range the model error of PEC is about "
            "0.2 before the stimulus and at the end of the trial",
            about(0.2, 0.05),
        ),
        untested(
            "Figure 10: Alpha power drops after the stimulus, but not "
            "significantly (corrected p-value)",
            above(0.05),
        ),
        untested(
            "Section 3.3: The model error of PEC is very similar in trials "
            "with and without conflict (difference)",
            about(0, 0.05),
        ),
        Claim(
            PAPER,
            "Section 3.3: A rise in coherence lowers the estimated model "
            "error even of Gaussian data (change at 10 Hz, from the baseline "
            "to between 300 and 500 ms)",
            below(0),
            Estimate.of_mean(change),
            f"ours has {change.size} simulated people with "
            f"{int(groups.n_trials.max())} trials",
            kind="extension",
            chosen_afterwards=True,
            on_recordings=False,
        ),
    ]
