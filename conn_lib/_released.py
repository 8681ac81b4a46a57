"""The import paths of release 0.1, forwarded to where the code is now.

This is the only module of conn_lib that knows of conn_book, and it imports
that package only when an old path is asked for.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Where to look, in order, for the names of an old module. A module that is
# not listed has moved with the nearest package that is.
_MOVED = {
    "measures.peers": ["conn_book.publishing.other_software"],
    "plotting.lengths": ["conn_book.papers.sommariva.curves"],
    "plotting.slider": ["conn_book.chapter.slider"],
    "publishing": ["conn_book.chapter", "conn_book.publishing"],
    "recordings.contents": ["conn_lib.recordings.notes"],
    "recordings.reading": ["conn_lib.recordings.files"],
    "studies": ["conn_book.papers"],
    "studies.calibration": [
        "conn_book.lessons.calibration",
        "conn_book.released.calibration",
    ],
    "studies.recording": ["conn_book.report"],
    **{
        f"studies.recording.{name}": [
            "conn_book.released.report",
            f"conn_book.report.{name}",
        ]
        for name in (
            *("bands", "cautions", "coupling", "description"),
            *("direction", "figures", "screening", "selection"),
        )
    },
    "studies.runner": ["conn_book.runner"],
    "studies.sanchez_bornot": [
        "conn_book.papers.sanchez_bornot",
        "conn_book.released.sanchez_bornot",
    ],
    "studies.sanchez_bornot.games": [
        "conn_book.papers.sanchez_bornot.meg",
        "conn_book.released.sanchez_bornot",
    ],
    "studies.sommariva.summary": [
        "conn_book.papers.sommariva.summary",
        "conn_book.released.sommariva",
    ],
}
# Names that have changed too, and what they have become.
_RENAMED: dict[str, str] = {
    "recordings.contents.Contents": (
        "conn_lib.recordings.notes.RecordingWithNotes"
    ),
    "recordings.reading.read_contents": (
        "conn_lib.recordings.files.read_with_notes"
    ),
}


def _homes(old: str) -> list[str]:
    """The modules that may hold the names of an old one."""
    if old in _MOVED:
        return _MOVED[old]
    package, _, name = old.rpartition(".")
    homes = [f"{home}.{name}" for home in _homes(package)] if package else []
    return [home for home in homes if _exists(home)]


def _exists(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:
        return False


def _look_up(old: str, name: str) -> Any:
    if new := _RENAMED.get(f"{old}.{name}"):
        module, _, name = new.rpartition(".")
        return getattr(import_module(module), name)
    for home in map(import_module, _homes(old)):
        found = getattr(home, name, home)
        if not isinstance(found, ModuleType):
            return found
    if name.isidentifier() and _homes(f"{old}.{name}"):
        return import_module(f"conn_lib.{old}.{name}")
    raise AttributeError(f"module 'conn_lib.{old}' has no attribute {name!r}")


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any, *_: Any) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != "conn_lib" or not _homes(old):
            return None
        # A pull leaves an old folder behind if it holds a __pycache__.
        own = PathFinder.find_spec(name, path)
        forwarded = ModuleSpec(name, self, is_package=True)
        return own if own and own.origin else forwarded

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        vars(module)["__getattr__"] = lambda name: _look_up(old, name)
        vars(module)["__dir__"] = lambda: [
            name for home in _homes(old) for name in dir(import_module(home))
        ]


def install() -> None:
    """Answer the imports that no file of conn_lib answers."""
    sys.meta_path.insert(0, _Forwarder())
