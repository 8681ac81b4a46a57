"""Digests that change whenever a computation might give another result."""

import dis
import hashlib
import sys
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle

import conn_lib
from conn_book.runner.imports import is_installed, module_files

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "mne", "numba")
_LIBRARY, _RUNNER = Path(conn_lib.__file__).parent, Path(__file__).parent
_STARTED = time.time()


@cache
def installation_digest() -> str:
    """A digest of the source and the tables of conn_lib and conn_book."""
    return _folders_digest(_LIBRARY, _RUNNER.parent)


@cache
def environment_digest() -> str:
    """A digest of conn_lib, the runner, Python and the numerical packages."""
    parts = [_folders_digest(_LIBRARY, _RUNNER), sys.version]
    parts += map(metadata.version, _PACKAGES)
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()


def modules_digest(files: Mapping[str, Path]) -> str:
    """A digest of modules, and of the tables that their packages hold."""
    total = hashlib.sha256()
    for name, path in sorted(files.items()):
        if is_installed(path):
            # Installing a package anew rewrites each of its files.
            total.update(f"{name} {path.stat().st_mtime_ns}".encode())
            continue
        tables = path.parent.glob("*.csv") if path.stem == "__init__" else []
        for file in (path, *sorted(tables)):
            total.update(name.encode() + b"\0" + file.read_bytes())
    return total.hexdigest()


def digest(value: object) -> str:
    """A digest of a value, with the code of any function in it.

    A function from a notebook counts with all that it refers to. One from a
    module counts with that module, and with all that it imports.
    """
    total = hashlib.sha256(environment_digest().encode())
    pickler = _Pickler(total)
    pickler.dump(value)
    files = module_files(pickler.modules)
    total.update("".join([modules_digest(files), *_in_doubt(files)]).encode())
    return total.hexdigest()[:32]


def _in_doubt(files: Mapping[str, Path]) -> Iterator[str]:
    """A mark for each loaded module that may be older than its file.

    What such code computes must not pass for a result of the edited file, so
    the mark lasts only until the module is loaded again.
    """
    for name, path in sorted(files.items()):
        spec = getattr(sys.modules.get(name), "__spec__", None)
        if spec and path.stat().st_mtime > _STARTED:
            yield vars(spec).setdefault("conn_book_mark", uuid.uuid4().hex)


def _folders_digest(*folders: Path) -> str:
    files = [
        p for f in folders for x in ("py", "csv") for p in f.rglob(f"*.{x}")
    ]
    texts = sorted(path.read_text("utf-8") for path in files)
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def _imports_in(code: CodeType) -> Iterable[str]:
    module = ""
    for step in dis.get_instructions(code):
        if step.opname == "IMPORT_NAME":
            yield (module := step.argval)
        elif step.opname == "IMPORT_FROM":
            yield f"{module}.{step.argval}"
    if {"import_module", "__import__"} & set(code.co_names):
        yield from (c for c in code.co_consts if isinstance(c, str))


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Writes into a hash, and notes each module that it comes across."""

    def __init__(self, total: Any) -> None:
        super().__init__(SimpleNamespace(write=total.update))
        self.modules: set[str] = set()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            self.modules.update(_imports_in(value))
            # Not the file's name: a notebook has a new one in each kernel.
            parts = value.co_code, value.co_consts, value.co_names
            return tuple, ((*parts, value.co_varnames),)
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
        elif isinstance(module := getattr(value, "__module__", None), str):
            self.modules.add(module)
        return super().reducer_override(value)
