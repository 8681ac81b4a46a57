import pandas as pd
import pytest

import conn_lib as cl
from conn_book.runner import run_study

SETTINGS = [{"scale": 1.0}, {"scale": 1.0}, {"scale": 2.0}]


@pytest.fixture
def task():
    return lambda scale, rng: [{"value": v} for v in scale * rng.random(2)]


def test_tables_are_identical_for_any_number_of_workers(task):
    serial = run_study(task, SETTINGS, n_repeats=4, seed=1, n_jobs=1)
    parallel = run_study(task, SETTINGS, n_repeats=4, seed=1, n_jobs=2)
    pd.testing.assert_frame_equal(serial, parallel, check_exact=True)
    assert list(serial) == ["scale", "repeat", "value"]
    assert serial.value.nunique() == 24


def test_more_repeats_keep_the_earlier_rows_and_a_new_seed_does_not(task):
    few = run_study(task, SETTINGS, n_repeats=2, n_jobs=1)
    many = run_study(task, SETTINGS, n_repeats=5, n_jobs=1)
    assert list(many[many.repeat < 2].value) == list(few.value)
    other = run_study(task, SETTINGS, n_repeats=2, seed=1, n_jobs=1)
    assert not set(other.value) & set(few.value)


@pytest.mark.parametrize(
    "bad", [{"n_jobs": 0}, {"seed": -1}, {"n_repeats": 0}]
)
def test_refusals(task, bad):
    with pytest.raises(cl.InputError, match=next(iter(bad))):
        run_study(task, SETTINGS, **bad)
