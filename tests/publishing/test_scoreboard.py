"""The page "What reproduces", from made-up claims."""

import re
from collections import Counter

import pytest
from matplotlib.colors import same_color
from nbformat import v4

from conn_book.chapter import Chapter
from conn_book.chapter.claims import Claim, Overview
from conn_book.chapter.intervals import Estimate, above
from conn_book.chapter.outputs import Outputs
from conn_book.publishing.scoreboard import page, picture
from conn_book.publishing.scoreboard.rows import link_claims, verdict_counts

YES, NO = Estimate(2, 1, 3), Estimate(-2, -3, -1)
FULL = {"scale": "toy", "sweep": {}, "full_scale": True}


def made_up(text, *estimate, **options):
    return Claim("nolte2020", text, above(0), *estimate, **FULL | options)


@pytest.fixture
def claims(monkeypatch, plt):
    cell = v4.new_code_cell()

    def show(data, metadata, raw):
        output = v4.new_output("display_data", data, metadata=metadata)
        cell.outputs.append(output)

    monkeypatch.setattr("IPython.display.display", show)
    Chapter("toy", {}).judge(
        [
            made_up("Figure 10: ten", YES, headline="It rises by 2."),
            made_up("Figure 2: a | <b>", NO, chosen_afterwards=True),
            made_up("Figure 3: three", YES, sweep={"the noise": {1: NO}}),
            made_up(
                "Figure 4: all gain (mean)",
                headline="We lack data.",
                scale="a stand-in",
            ),
            made_up("Eq. 1: a sign", NO, kind="misprint"),
            made_up("Eq. 2: ours", YES, kind="extension"),
        ]
    )
    cells = [v4.new_markdown_cell("## Results"), cell]
    return link_claims(v4.new_notebook(cells=cells), "toy")


def test_only_findings_are_counted_or_drawn(claims):
    assert verdict_counts(claims) == (
        "1 reproduced, 1 depends, 1 differs, 1 not testable"
    )
    marks = Counter(
        (verdict, line.get_markersize() > 20)
        for line in picture.draw({"nolte2020": claims}).axes[0].lines
        for verdict, (_, fill, _) in picture.LOOKS.items()
        if line.get_marker() == "o" and same_color(line.get_mfc(), fill)
    )
    marks -= Counter((verdict, False) for verdict in picture.LOOKS)  # The key.
    assert marks == {
        ("reproduced", True): 1,
        ("not testable", True): 1,
        ("depends", False): 1,
        ("differs", False): 1,
    }


def test_the_summary_comes_first_and_all_rows_are_folded(
    claims, tmp_path, monkeypatch
):
    overview = Overview(
        paper="nolte2020", question="Why?", figure=("toy", "f"), advice="Do."
    )
    monkeypatch.setattr(page, "overviews", lambda: {"nolte2020": overview})
    figures = {"f": {"caption": "By [(1)](#eq-a).", "alt": "A line"}}
    build = page.Build(claims, {"toy": Outputs(figures=figures)}, "paper")
    text = page.scoreboard(build, tmp_path, "/made")
    summary, findings, apart = re.split(r":+\{dropdown\}", text)
    order = ["/made/verdicts.png", "paper scale", "Why?", "It rises by 2."]
    order += ["All gain. We lack", "/made/toy/f.png", "{eq}`eq-a`", "Do."]
    assert sorted(order, key=summary.index) == order
    assert (tmp_path / "verdicts.png").is_file() and "three" not in summary
    rows = re.findall(r"(?m)^\| \[.*", findings.replace("\\", ""))
    assert [re.search(r"\d+", row)[0] for row in rows] == ["2", "3", "4", "10"]
    assert "**−2 (−3 to −1)**; true if > 0" in rows[0]
    assert ["†" in row for row in rows] == [True, False, False, False]
    assert "It turns on the noise." in rows[1] and r"a \| \<b\>" in findings
    assert "a sign" in apart and "ours" in apart and "not counted" in apart


def test_errors_are_reported_to_the_configured_address_or_to_none():
    assert "(https://x/y/issues)" in page.where_to_report("https://x/y")
    assert "http" not in page.where_to_report("")
