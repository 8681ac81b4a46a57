"""An edit to any module that a task uses changes its key, and no other."""

import importlib
import sys
import time
from pathlib import Path

import pytest
from nbformat import v4

from conn_book.publishing.cache import Cache
from conn_book.publishing.sources import Sources, write_notebook
from conn_book.runner import checkpoints, fingerprint, run_study
from conn_book.runner.imports import module_files

FILES = {
    "own_task.py": "from own_near import K\ndef task(rng): return {'k': K}",
    "own_near.py": "K = 1\ndef later():\n    from own_kit import part",
    "own_kit/__init__.py": "",
    "own_kit/part.py": "from . import deep\nfrom .loose.end import *",
    "own_kit/deep.py": "import importlib\nimportlib.import_module('own_far')",
    "own_kit/loose/end.py": "",
    "own_kit/values.csv": "1",
    "own_kit/unused.py": "",
    "own_far.py": "",
    "own_unused.py": "",
}
TASKS = [
    "from own_task import task",
    "import own_task\ndef task(rng): return own_task.task(rng)",
    "def task(rng):\n    import own_task",
    "import functools, own_task\ntask = functools.partial(own_task.task)",
]


@pytest.fixture(autouse=True)
def modules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    yield
    for name in [name for name in sys.modules if name.startswith("own_")]:
        del sys.modules[name]


def noticed(key):
    """The files whose edit changes the key."""
    for name, text in FILES.items():
        before = key()
        assert key() == before
        Path(name).write_text(f"{text}\n# edited")
        if key() != before:
            yield name


@pytest.mark.parametrize("source", TASKS)
def test_a_task_is_keyed_on_the_modules_that_it_uses(source):
    names = {"__name__": "notebook"}
    exec(source, names)
    found = set(noticed(lambda: fingerprint.digest(names["task"])))
    assert found == {name for name in FILES if "unused" not in name}


def test_a_chapter_is_keyed_on_the_modules_that_it_uses(tmp_path):
    Path("_toc.yml").touch()
    cells = [v4.new_code_cell("%matplotlib inline\nimport own_task")]
    notebook = v4.new_notebook(cells=cells)
    write_notebook(notebook, Path("notebooks/one.ipynb"))
    sources = Sources(tmp_path, tmp_path / "_build")
    for name, text in FILES.items():
        Cache(sources, "one", "default").store(notebook)
        Path(name).write_text(f"{text}\n# edited")
        kept = Cache(sources, "one", "default").current() is not None
        assert kept == ("unused" in name), name


def test_old_code_in_memory_does_not_answer_for_the_edited_file(monkeypatch):
    monkeypatch.setenv("CONN_LIB_CHECKPOINTS", "kept")
    monkeypatch.setattr(checkpoints, "LONG_SECONDS", 0)
    monkeypatch.setattr(fingerprint, "_STARTED", time.time() - 60)
    module = importlib.import_module("own_task")

    def value():
        return run_study(module.task, [{}], n_jobs=1).k[0]

    assert value() == 1
    Path("own_near.py").write_text("K = 22")
    assert value() == 1
    importlib.reload(sys.modules["own_near"])
    importlib.reload(module)
    assert value() == 22


def test_a_paper_stands_apart_from_the_others_and_from_publishing():
    used = module_files(
        ["conn_book.papers.jovanovic", "conn_lib.connectivity"]
    )
    assert "conn_book.runner.tasks" in module_files(["conn_book.runner"])
    assert "conn_book.papers.jovanovic" in used
    assert not [n for n in used if "sanchez" in n or ".publishing" in n]


def test_a_released_import_path_counts_with_all_of_conn_book():
    used = module_files(["conn_lib.studies.nolte.random_mixing"])
    assert "conn_book.papers.nolte" in used
