"""The tournament's tables, ours beside the paper's."""

import pandas as pd

from conn_book.papers.sanchez_bornot import networks, scoring
from conn_lib import plotting as viz

_QUESTIONS = {
    "snr": "Which noise level is best? (Table 1)",
    "model": "Which kind of source? (Table 2)",
    "n_sources": "Three sources or five? (Table 2)",
    "measure": "Which measure? (Table 4)",
}


def links() -> pd.DataFrame:
    """The links of both networks, in both models."""
    return pd.DataFrame(
        {
            "Sources": n,
            "Link": f"{var[0] + 1} → {var[1] + 1}",
            "VAR strength": var[2],
            "VAR delay (ms)": round(1000 * var[3]),
            "Mass strength": mass[2],
            "Mass delay (ms)": round(1000 * mass[3]),
        }
        for n in networks.SIZES
        for var, mass in zip(
            networks.network_links("var", n),
            networks.network_links("neural_mass", n),
            strict=True,
        )
    )


def cells(areas: pd.DataFrame) -> pd.DataFrame:
    """Each cell of Tables 1, 2 and 4: the unbeaten levels here and there."""
    rows = []
    for factor, question in _QUESTIONS.items():
        published = scoring.published_winners(factor)
        for key, ours in scoring.winners(areas, factor).items():
            theirs = published[key]
            shared = "overlapping" if set(ours) & set(theirs) else "opposed"
            parts = {"cell": key, "here": ours, "paper": theirs}
            rows.append(
                {"question": question}
                | {k: " ".join(map(str, v)) for k, v in parts.items()}
                | {"agreement": "same" if ours == theirs else shared}
            )
    return pd.DataFrame(rows)


def agreement(compared: pd.DataFrame) -> pd.DataFrame:
    """How many of the `cells` agree with the paper, by question."""
    counts = pd.crosstab(compared.question, compared.agreement).reindex(
        index=list(_QUESTIONS.values()),
        columns=["same", "overlapping", "opposed"],
        fill_value=0,
    )
    return counts.reset_index().rename(columns=str.capitalize)


def points(areas: pd.DataFrame) -> pd.DataFrame:
    """Football points by measure, in the order of our corrected ones."""
    columns = {}
    for half, corrected in ("corrected", True), ("uncorrected", False):
        for whose, records in [
            ("Here", scoring.head_to_head(areas, corrected)),
            ("Paper", scoring.published_head_to_head(corrected)),
        ]:
            columns[f"{whose}, {half}"] = scoring.standings(records).football
    table = pd.DataFrame(columns).rename(viz.label).rename_axis("Measure")
    return table.sort_values("Here, corrected", ascending=False, kind="stable")
