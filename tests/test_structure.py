"""Which package may import what, and how large the library may grow."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from conn_book.runner.imports import imported_names

ROOT = Path(__file__).resolve().parents[1]
MODULES = {
    ".".join(path.relative_to(base).with_suffix("").parts): path
    for base, name in [(ROOT, "conn_lib"), (ROOT / "book", "conn_book")]
    for path in sorted((base / name).rglob("*.py"))
}
FOLDERS = {name.rpartition(".")[0] for name in MODULES}


def package_of(name):
    """Such as conn_lib.spectra, conn_lib.checks or conn_book.papers.nolte."""
    parts = name.split(".")
    depth = 3 if parts[1:2] == ["papers"] else 2
    package = ".".join(parts[:depth])
    known = package in FOLDERS or package in MODULES
    return package if known else ".".join([*parts[: depth - 1], "__init__"])


def imports():
    """Each module with each name of this project that it imports."""
    for module, path in MODULES.items():
        for name in imported_names(
            path.read_bytes(), module.rpartition(".")[0]
        ):
            if name.startswith(("conn_lib", "conn_book")):
                yield module, name


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def test_no_packages_import_each_other_in_a_circle():
    graph = defaultdict(set)
    for module, name in imports():
        graph[package_of(module)] |= {package_of(name)} - {package_of(module)}
    # The package's front door imports all, and holds the version.
    del graph["conn_lib.__init__"]
    assert "conn_lib.spectra" in graph["conn_lib.measures"]
    TopologicalSorter(graph).prepare()


def test_no_package_uses_the_private_names_of_another():
    found = []
    for module, name in imports():
        inner = name.removeprefix(package_of(name)).split(".")
        # A private module at the top of conn_lib serves all of its packages.
        outside = name.startswith("conn_lib._") and module.startswith("conn_b")
        private = any(map(is_private, inner)) or (outside and "__" not in name)
        if private and package_of(name) != package_of(module):
            found.append(f"{module} imports {name}")
    for module, path in MODULES.items():
        foreign = {
            name.rpartition(".")[2]
            for name in imported_names(path.read_bytes())
            if name.startswith("conn_")
            and package_of(name) != package_of(module)
        }
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Attribute(ast.Name(owner), name) if owner in foreign:
                    found += [f"{module}: {owner}.{name}"] * is_private(name)
    assert not found


def test_the_library_does_not_import_the_book():
    assert not [
        (module, name)
        for module, name in imports()
        if module.startswith("conn_lib") and name.startswith("conn_book")
    ]


def test_only_released_notebooks_use_the_released_paths():
    old = ("conn_lib.studies", "conn_lib.publishing")
    assert not [pair for pair in imports() if pair[1].startswith(old)]


@pytest.mark.parametrize("lower", ["chapter", "runner", "papers", "lessons"])
def test_nothing_that_a_chapter_runs_imports_publishing(lower):
    assert not [
        (module, name)
        for module, name in imports()
        if module.startswith(f"conn_book.{lower}")
        and name.startswith("conn_book.publishing")
    ]


def test_an_edit_to_a_paper_reruns_no_report_and_no_other_paper():
    assert not [
        (module, name)
        for module, name in imports()
        if module.startswith(("conn_book.report", "conn_book.papers"))
        and name.startswith("conn_book.papers")
        and package_of(name) != package_of(module)
    ]


def test_the_library_grows_no_further():
    paths = [p for name, p in MODULES.items() if name.startswith("conn_lib")]
    assert sum(len(p.read_bytes().splitlines()) for p in paths) < 13_100
