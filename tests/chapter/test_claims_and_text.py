import csv
import io
import math

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from conn_book.chapter.text import csv_text, escape, markdown_table
from conn_book.chapter.tolerance_claims import tolerance_row

HOSTILE = ["<b>x</b>", "=1+1", "$a_$", "a|b", "`c` *d* [e](f)", "@x", "\\"]


@pytest.mark.parametrize(
    ("relation", "expected"),
    [
        ("equal", "DRRD"),
        ("at most", "RRRD"),
        ("at least", "DRRR"),
        ("above", "DDDR"),
        ("below", "RDDD"),
    ],
)
def test_verdicts(relation, expected):
    options = {
        "published": 5,
        "tolerance": 1,
        "relation": relation,
        "scale": "",
    }
    verdicts = [
        tolerance_row("nolte2020", "c", "ch", measured=value, **options)[
            "verdict"
        ]
        for value in (3, 4.5, 5.5, 7, math.nan)
    ]
    words = {"R": "reproduced", "D": "differs"}
    assert verdicts == [*map(words.get, expected), "not testable"]


def test_text_stays_text_in_a_markdown_table():
    table = markdown_table(pd.DataFrame({"<i>": HOSTILE}))
    html = MarkdownIt().enable("table").render(table)
    cells = BeautifulSoup(html, "html.parser").find_all(["th", "td"])
    assert [cell.text for cell in cells] == ["<i>", *HOSTILE]


def test_csv_holds_no_formula_and_keeps_numbers():
    frame = pd.DataFrame(
        {"=h": ["=1+1", "@x", "-1", "Cz"], "v": [-0.1, 1, 2, 3]}
    )
    rows = list(csv.reader(io.StringIO(csv_text(frame))))
    assert [row[0] for row in rows] == ["'=h", "'=1+1", "'@x", "-1", "Cz"]
    assert rows[1][1] == "-0.1"


def test_escape_joins_lines_and_keeps_a_no_break_space():
    assert escape(" 1\u00a0±\r\n\u20282 ") == "1\u00a0± 2"
