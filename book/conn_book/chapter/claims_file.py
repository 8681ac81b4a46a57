"""claims.csv: its columns, and the reading of each of its versions."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from conn_book.chapter.text import csv_text
from conn_lib.errors import InputError

_VERSION_1 = (
    *("paper", "claim", "chapter", "published"),
    *("measured", "tolerance", "verdict", "scale"),
)
#: The columns of version 2, and what a row of version 1 gets in them. Such a
#: row does not say whether its criterion was chosen afterwards.
ADDED = {
    "low": float("nan"),
    "high": float("nan"),
    "kind": "finding",
    "headline": "false",
    "chosen_afterwards": "",
    "cause": "",
}
COLUMNS = [*_VERSION_1, *ADDED]


def write_claims(rows: Iterable[Mapping[str, Any]], folder: Path) -> None:
    """Write claims.csv into a folder."""
    import pandas as pd

    folder.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame([ADDED | dict(row) for row in rows], columns=COLUMNS)
    (folder / "claims.csv").write_text(csv_text(table), "utf-8")


def read_claims(path: str | Path) -> Any:
    """Open a claims.csv of any release, with today's columns.

    Parameters
    ----------
    path : str or pathlib.Path
        The file. Its columns tell its version.

    Returns
    -------
    pandas.DataFrame
        One row for each claim. Rows of version 1 keep their verdicts, and
        have no interval.

    Examples
    --------
    >>> claims = read_claims("_build/results/claims.csv")  # doctest: +SKIP
    """
    import pandas as pd

    numbers = ["measured", "tolerance", "low", "high"]
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    if missing := [name for name in _VERSION_1 if name not in table]:
        raise InputError(
            f"{path} is no claims.csv: it lacks the columns {missing}."
        )
    table = table.assign(**{k: v for k, v in ADDED.items() if k not in table})
    table[numbers] = table[numbers].replace("", "nan").astype(float)
    return table
