"""The sweeps of some claims, as one small table."""

from collections.abc import Iterable

import pandas as pd

from conn_book.chapter.claims import Claim
from conn_book.chapter.text import number_text


def sweep_table(claims: Iterable[Claim]) -> pd.DataFrame:
    """A row for each swept claim, and a column for each open choice.

    A row is named by the quantity in the last brackets of the claim's text.
    """
    rows = []
    for claim in claims:
        quantity = claim.text.rpartition(" (")[2].removesuffix(")")
        row = {"Quantity": quantity[0].upper() + quantity[1:]}
        for choice, results in (claim.sweep or {}).items():
            heading = f"{choice}: {' / '.join(map(str, results))}"
            values = (number_text(one.value, 2) for one in results.values())
            cell = " / ".join(values).replace("-", "−")
            row[heading[0].upper() + heading[1:]] = cell
        if claim.sweep:
            rows.append(row)
    return pd.DataFrame(rows).fillna("–")
