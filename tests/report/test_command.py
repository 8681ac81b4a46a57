"""``conn-book report``, end to end, on a small simulated table."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from bs4 import BeautifulSoup

from conn_book.publishing.cli import main
from conn_book.report import Report, files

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


def test_a_report_stands_alone_and_finds_the_planted_lag(table, tmp_path):
    out = tmp_path / "<u>it's_report"
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    assert main(["report", table, "--sfreq", "100", *QUICK]) == 0
    assert {path.name for path in out.glob("[!.]*")} == {
        *files.FILES,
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

    (out / files.PAGE).unlink()
    opened = Report.open(out)
    assert set(opened.links.source) == set(NAMES[:3])
    assert opened.page() == source


def test_a_refusal_leaves_the_earlier_report(table, tmp_path, capsys):
    earlier = dict.fromkeys([files.MARK, *files.FILES], "old")
    out = tmp_path / "out"
    out.mkdir()
    for name, text in earlier.items():
        (out / name).write_text(text)
    assert main(["report", table, "-o", "out"]) == 2
    assert "--sfreq" in capsys.readouterr().err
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
