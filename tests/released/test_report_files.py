"""The files of a report of release 0.1 keep opening.

report-v1 holds what that release wrote for simulated white noise, without
the page, which is large.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from conn_book.report import Report, files
from conn_lib import InputError

RELEASED = Path(__file__).with_name("report-v1")


@pytest.fixture
def folder(tmp_path):
    copy = shutil.copytree(RELEASED, tmp_path / "old")
    (copy / "report.html").write_text("<p>The page.</p>")
    return copy


def test_the_numbers_and_settings_are_those_of_the_files():
    report = Report.open(RELEASED)
    assert report.names == ["0", "1", "2", "3"]
    assert report.bands["alpha"] == (8, 12)
    assert report.settings["n_observations"] == 120
    first = report.links.iloc[0]
    assert list(first[:4]) == ["wpli", "delta", "0", "1"]
    assert first.value == 0.20289520231533564 == report.means.wpli[0, 1, 0]


def test_saving_gives_the_same_files(folder, tmp_path):
    Report.open(folder).save(tmp_path / "new")
    for name in files.FILES:
        old, new = folder / name, tmp_path / "new" / name
        if name == files.ARRAYS:
            xr.testing.assert_identical(*map(xr.load_dataset, (old, new)))
        else:
            assert new.read_text() == old.read_text()


def test_a_page_is_drawn_from_the_numbers_alone_and_says_what_it_lacks():
    page = Report.open(RELEASED).page()
    assert 'id="fig-own-direction"' in page and "s7685b12baf" in page
    assert "do not hold this part" in page


def test_a_new_report_leaves_no_file_of_the_old_one(folder):
    report = Report.open(folder)
    del report.tables["directed"]
    report.save(folder)
    assert not (folder / "directed.csv").exists()


def test_files_that_do_not_belong_together_are_refused(folder):
    table = pd.read_csv(folder / "gaussian.csv").assign(settings_id="s0")
    table.to_csv(folder / "gaussian.csv", index=False)
    with pytest.raises(InputError, match=r"gaussian\.csv comes from another"):
        Report.open(folder)
    (folder / "gaussian.csv").unlink()
    with pytest.raises(InputError, match=r"gaussian\.csv is missing"):
        Report.open(folder)


def test_a_later_format_is_refused(folder):
    arrays = xr.load_dataset(folder / files.ARRAYS, engine="h5netcdf")
    arrays.assign_attrs(format_version=2).to_netcdf(
        folder / files.ARRAYS, engine="h5netcdf"
    )
    with pytest.raises(InputError, match="format version 2"):
        Report.open(folder)
