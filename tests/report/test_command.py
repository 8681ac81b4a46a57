"""``conn-book report``, end to end, on a small simulated table."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from bs4 import BeautifulSoup

from conn_book.publishing import report
from conn_book.publishing.cli import main
from conn_book.publishing.sources import Sources, read_notebook

NAMES = ["<b>x</b>", "=1+1", "$a_", "{numref}`$y$`|[z](w)"]
QUICK = [
    "-p",
    "measures",
    "imcoh",
    "-p",
    "bands",
    "<i>:9-11",
    "-p",
    "n_resamples",
    "99",
]


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x = np.random.default_rng(0).standard_normal((4000, 4))
    x[:, 1] += 2 * np.roll(x[:, 0], 2)
    frame = pd.DataFrame(x, columns=NAMES).assign(ECG=x[::-1, 0])
    frame.to_csv(tmp_path / "<u>it's.csv", index=False)
    return "<u>it's.csv"


@pytest.mark.book
def test_a_report_stands_alone_and_finds_the_planted_lag(table, tmp_path):
    out = tmp_path / "<u>it's_report"
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    assert main(["report", table, "--sfreq", "100", *QUICK]) == 0
    assert {path.name for path in out.glob("[!.]*")} == {
        *report.FILES,
        "notes.txt",
    }

    source = (out / "report.html").read_text("utf-8")
    page = BeautifulSoup(source, "html.parser")
    text = page.body.get_text()
    assert all(name in text for name in [*NAMES, table, "<i>", "ECG"])
    assert "no head plots" in text and "Nolte et al., 2004" in text
    assert str(tmp_path) not in source
    assert not page.select("script, u, iframe") and "<b>x" not in source
    assert not re.search(
        r"\{\w+(:\w)?\}|\$|:::|\\",
        text.replace(NAMES[2], "").replace(NAMES[3], ""),
    )
    assert all(i["src"].startswith("data:") and i["alt"] for i in page("img"))
    assert all(page.find(id=a["href"][1:]) for a in page("a"))

    links = pd.read_csv(out / "connectivity.csv").query("significant")
    assert (NAMES[0], "'=1+1") in zip(links.source, links.target, strict=True)
    saved = xr.load_dataset(out / "connectivity.nc", engine="h5netcdf")
    assert list(saved.source) == NAMES and saved.settings_id in text
    exact = 2 / np.sqrt(5) * np.sin(2 * np.pi * 10 * 0.02)
    assert saved.imcoh_band[0, 1, 0] == pytest.approx(exact, abs=0.1)


@pytest.mark.book
def test_a_refusal_in_the_chapter_leaves_the_earlier_report(
    table, tmp_path, monkeypatch, capsys
):
    def refusing(path):
        # The chapter's own imports would take most of the time.
        notebook = read_notebook(path)
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        code[1].source = "import conn_lib; raise conn_lib.InputError('Why.')"
        notebook.cells = code[:2]
        return notebook

    monkeypatch.setattr(report, "read_notebook", refusing)
    earlier = dict.fromkeys([report._MARK, *report.FILES], "old")
    out = tmp_path / "out"
    out.mkdir()
    for name, text in earlier.items():
        (out / name).write_text(text)
    assert main(["report", table, "-o", "out"]) == 2
    assert capsys.readouterr().err.strip().endswith("Why.")
    assert {path.name: path.read_text() for path in out.iterdir()} == earlier


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-p", "segmnt", "2"], "nearest is 'segment'"),
        (["-p", "output", "x"], "with -o"),
        (["--sfreq", "0"], "--sfreq must be"),
        (["-o", "."], "settings.csv would be overwritten"),
        (["-o", "settings.csv/x"], "not a folder"),
    ],
)
def test_refusals_come_before_any_work(table, tmp_path, capsys, words, cause):
    (tmp_path / "settings.csv").write_text("mine")
    assert main(["report", table, *words]) == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "settings.csv").read_text() == "mine"


def test_a_new_report_leaves_no_file_of_the_old_one(tmp_path):
    for folder, names in {"new": ["report.html"], "out": report.FILES}.items():
        (tmp_path / folder).mkdir()
        for name in names:
            (tmp_path / folder / name).write_text(folder)
    report._publish(tmp_path / "new", tmp_path / "out")
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == [
        "new"
    ]


def test_cells_that_a_report_shows_need_no_sphinx(root):
    path = Sources(root, root / "_build").notebook(report.CHAPTER)
    for cell in read_notebook(path).cells:
        shown = report.LESSON not in cell.metadata.get("tags", [])
        if shown and cell.cell_type == "markdown":
            assert not re.search(r"\$|```|\{(eq|prf)", cell.source)
