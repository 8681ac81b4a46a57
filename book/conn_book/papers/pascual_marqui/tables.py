"""Tables 1 and 2 of the paper, and our rates beside them.

The 798 numbers in published.csv are those of Pascual-Marqui, Faber,
Kinoshita, Kochi, Milz, Nishida and Yoshimura (2018), doi:10.1101/459503.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from conn_book.papers.pascual_marqui.model import Setting

#: Realisations behind each published rate.
N_PUBLISHED = 1000


def published_rates() -> pd.DataFrame:
    """The paper's 798 detection rates, one to a row.

    The columns are ``table``, ``row``, ``alpha``, the setting, ``signals``,
    ``test``, ``measure`` and ``percent``. The paper's LagCoh is ``lagcoh2``,
    and its sImCov(t) is ``simcov_t``.
    """
    cells = pd.read_csv(Path(__file__).with_name("published.csv"))
    return cells.assign(
        measure=cells.measure.replace("lagcoh", "lagcoh2"),
        signals=np.where(cells.table.str.startswith("1"), "mixed", "unmixed"),
        test=np.where(cells.measure == "simcov_t", "analytic", "shuffle"),
    )


def published_settings(jitter_law: str = "rounded") -> list[Setting]:
    """The 19 settings of Table 1, in its order.

    Parameters
    ----------
    jitter_law : {"rounded", "integer"}
        As in :class:`conn_book.papers.pascual_marqui.Setting`.

    Returns
    -------
    list of Setting

    Examples
    --------
    >>> published_settings()[-1].n_trials
    200
    """
    rows = published_rates().query("table == '1a'").drop_duplicates("row")
    columns = rows.loc[:, "n_trials":"coefficient"]
    return [
        Setting(**values, jitter_law=jitter_law)
        for values in columns.to_dict("records")
    ]


def beside_published(rates: pd.DataFrame) -> pd.DataFrame:
    """Put the `detection_rates` of the published settings beside the paper's.

    Returns
    -------
    pandas.DataFrame
        The published cells with their ``published`` rate, ``ours``, the
        ``difference`` (ours less theirs), its Monte Carlo ``std_error`` if
        both estimate one rate, and ``z``, their ratio.
    """
    keys = ["row", "alpha", "signals", "test", "measure"]
    ours = rates[[*keys, "percent", "n_realisations"]]
    cells = published_rates().rename(columns={"percent": "published"})
    cells = cells.merge(ours.rename(columns={"percent": "ours"}), on=keys)
    n = cells.n_realisations
    # Half a hit and half a miss keep the error of 0% and 100% above zero.
    hits = (cells.ours * n + cells.published * N_PUBLISHED) / 100 + 0.5
    rate = hits / (n + N_PUBLISHED + 1)
    error = 100 * np.sqrt(rate * (1 - rate) * (1 / n + 1 / N_PUBLISHED))
    difference = cells.ours - cells.published
    return cells.assign(
        difference=difference, std_error=error, z=difference / error
    )
