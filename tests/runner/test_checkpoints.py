"""Resuming a study. Each call of a task leaves a line in a log."""

import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest

from conn_book.runner import checkpoints, fingerprint, run_study

SCRIPT = """\
import pathlib, time
from conn_book.runner import checkpoints
from conn_book.runner import run_study
checkpoints.LONG_SECONDS = 0

def task(k, rng):
    with open("log", "a") as log:
        print(k, file=log)
    if k == 3 and pathlib.Path("hold").exists():
        time.sleep(120)
    return {"value": rng.random()}

run_study(task, [{"k": k} for k in range(6)], n_jobs=1).to_pickle("table")
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CONN_LIB_CHECKPOINTS", str(tmp_path / "kept"))
    monkeypatch.setattr(checkpoints, "LONG_SECONDS", 0)
    return tmp_path / "kept"


@pytest.fixture
def study(folder):
    """Runs a study, and returns its table and the number of calls made."""
    log = folder.with_name("log")

    def run(factor=1, data=(1.0, 2.0), n_repeats=2, seed=0):
        def task(data, rng):
            with log.open("a") as file:
                file.write(".")
            return {"value": factor * data.sum() * rng.random() * 1j}

        log.write_text("")
        settings = [{"data": np.array(data)}, {"data": np.ones(2)}]
        table = run_study(
            task, settings, n_repeats=n_repeats, seed=seed, n_jobs=1
        )
        return table, len(log.read_text())

    return run


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_same_command_resumes_after_a_signal(folder, tmp_path, name):
    command = [sys.executable, "-c", SCRIPT]
    (tmp_path / "hold").touch()
    with subprocess.Popen(
        command,
        stderr=subprocess.DEVNULL,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        log = tmp_path / "log"
        deadline = time.monotonic() + 120
        while not (log.exists() and "3" in log.read_text()):
            if time.monotonic() > deadline:
                process.kill()
            assert process.poll() is None, "The study never reached task 3."
            time.sleep(0.05)
        process.send_signal(getattr(signal, name))
    (tmp_path / "hold").unlink()
    subprocess.run(command, check=True)
    assert "".join(log.read_text().split()) == "0123345"
    unbroken = run_study(
        lambda k, rng: {"value": rng.random()},
        [{"k": k} for k in range(6)],
        n_jobs=1,
    )
    assert pd.read_pickle("table").equals(unbroken)


def test_only_new_work_is_done(study):
    first, calls = study()
    again, repeated = study()
    assert (calls, repeated) == (4, 0) and again.equals(first)
    assert study(n_repeats=3)[1] == 2
    assert study(data=(1.0, 2.5))[1] == 2
    assert study(seed=1)[1] == study(factor=2)[1] == 4


def test_a_change_of_the_library_voids_the_entries(study, monkeypatch):
    study()
    monkeypatch.setattr(fingerprint, "environment_digest", lambda: "other")
    assert study()[1] == 4


def test_the_key_follows_a_notebooks_code_but_not_its_file_name():
    def key(helper, file):
        names = {"__name__": "notebook"}
        source = f"def helper(): return {helper}\ndef task(): return helper()"
        exec(compile(source, file, "exec"), names)
        return fingerprint.digest(names["task"])

    assert key(1, "a.py") == key(1, "b.py") != key(2, "a.py")


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[:-9],
        lambda own, other: own[:-9] + bytes([own[-9] ^ 1]) + own[-8:],
        lambda own, other: other,
    ],
)
def test_a_damaged_entry_is_recomputed(study, folder, damage):
    table, _ = study()
    one, other, *_ = folder.iterdir()
    one.write_bytes(damage(one.read_bytes(), other.read_bytes()))
    again, calls = study()
    assert calls == 1 and again.equals(table)
    assert study()[1] == 0


def test_a_short_study_writes_nothing(study, folder, monkeypatch):
    monkeypatch.setattr(checkpoints, "LONG_SECONDS", 3600)
    study()
    assert not folder.exists()


def test_old_entries_go_and_other_files_stay(study, folder):
    study()
    (folder / "notes.txt").touch()
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    study(seed=1)
    assert len(list(folder.glob("*.task"))) == 4
    assert (folder / "notes.txt").exists()


def test_an_unusable_folder_costs_a_warning_and_no_result(study, folder):
    folder.touch()
    with pytest.warns(RuntimeWarning, match="cannot be resumed") as caught:
        assert len(study()[0]) == 4
    assert len(caught) == 1


def test_a_task_that_cannot_be_keyed_still_runs(folder):
    lock = threading.Lock()
    table = run_study(lambda rng: {"held": lock.locked()}, [{}], n_jobs=1)
    assert list(table.held) == [False]
