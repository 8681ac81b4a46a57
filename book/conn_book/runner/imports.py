"""The modules that some code may use, found without running any of them.

Imports inside functions count, so the answer does not depend on what happens
to be loaded.
"""

import ast
import os
import re
import site
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

import conn_lib

_BOOK = Path(__file__).resolve().parents[1]
_LIBRARY = Path(conn_lib.__file__).resolve().parent
_BY_NAME = ("import_module", "__import__")
#: Stands for any module of the importing module's folder.
_ANY = "*"


def imported_names(source: str | bytes, package: str = "") -> set[str]:
    """What a source imports. A name from a module may be a module itself."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return set()  # It cannot run either.
    names = set()
    for node in ast.walk(tree):
        match node:
            case ast.Import(aliases):
                names |= {alias.name for alias in aliases}
            case ast.ImportFrom(module, aliases, level):
                base = "." * level + (module or "")
                base = resolve_name(base, package) if package else base
                names |= {f"{base}.{alias.name}" for alias in aliases}
            case ast.Call(function, [first, *_]) if ast.unparse(
                function
            ).endswith(_BY_NAME):
                name = first.value if isinstance(first, ast.Constant) else ""
                known = isinstance(name, str) and name[:1].isidentifier()
                names.add(str(name) if known else _ANY)
    return names


def module_files(names: Iterable[str]) -> dict[str, Path]:
    """The files of the named modules and of all that those import, by name.

    The search ends at installed packages. It leaves out Python's own modules,
    and conn_lib, which always counts as a whole.
    """
    files: dict[str, Path] = {}
    waiting, seen = set(names), set()
    while waiting:
        seen.add(name := waiting.pop())
        if name.startswith("conn_lib.") and _is_forwarded(name):
            # Only conn_lib knows where in conn_book such a name has gone.
            waiting |= set(_modules_under(_BOOK, "conn_book", "**/")) - seen
        for module, path in _with_parents(name):
            if module not in files:
                files[module] = path
                waiting |= _imports_of(module, path) - seen
    return files


def is_installed(path: Path) -> bool:
    """Whether a file belongs to another project's installed package."""
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    return not path.is_relative_to(_BOOK) and (
        any(map(path.is_relative_to, folders))
        or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    )


def _is_forwarded(name: str) -> bool:
    """Whether a name in conn_lib may be an import path of release 0.1."""
    parts = name.split(".")[1:]
    folder = _LIBRARY
    while parts and (folder / parts[0] / "__init__.py").is_file():
        folder /= parts.pop(0)
    if not parts or (folder / f"{parts[0]}.py").is_file():
        return False
    exports = (folder / "__init__.py").read_text("utf-8")
    return not re.search(
        rf"(\"|import |^){re.escape(parts[0])}\b", exports, re.M
    )


def _with_parents(name: str) -> Iterator[tuple[str, Path]]:
    """A module and the packages around it, as far as they have files."""
    parts = name.split(".")
    if parts[0] in {"", "__main__", "conn_lib", *sys.stdlib_module_names}:
        return
    # A kernel also imports from its working folder.
    search = [*sys.path, os.curdir]
    for end in range(1, len(parts) + 1):
        module = ".".join(parts[:end])
        spec = getattr(sys.modules.get(module), "__spec__", None)
        # With a full name, a namespace package would look for its parent.
        spec = spec or PathFinder.find_spec(parts[end - 1], search)
        if spec is None and end == 1 and module not in sys.modules:
            spec = find_spec(module)  # An editable install has its own finder.
        if spec is None:
            return
        if spec.origin and (path := Path(spec.origin)).is_file():
            yield module, path.resolve()
            if is_installed(path.resolve()):
                return
        search = _folders(spec.submodule_search_locations)


def _folders(locations: Iterable[str] | None) -> list[str]:
    # A namespace package would search sys.path again if it were iterated.
    return list(getattr(locations, "_path", locations) or [])


def _imports_of(module: str, path: Path) -> set[str]:
    if path.suffix != ".py" or is_installed(path):
        return set()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    names = set(_parsed(path.read_bytes(), package))
    if _ANY in names:
        names |= set(_modules_under(path.parent, package, ""))
    return names


@lru_cache(4096)
def _parsed(source: bytes, package: str) -> frozenset[str]:
    return frozenset(imported_names(source, package))


def _modules_under(folder: Path, package: str, depth: str) -> Iterator[str]:
    for path in folder.glob(f"{depth}*.py"):
        parts = path.relative_to(folder).with_suffix("").parts
        inner = [part for part in parts if part != "__init__"]
        yield ".".join(filter(None, [package, *inner]))
