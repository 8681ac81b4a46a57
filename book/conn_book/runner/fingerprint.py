"""Digests that change whenever a computation might give another result."""

import hashlib
import sys
from functools import cache
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import cloudpickle

import conn_lib

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "mne", "numba")


@cache
def library_digest() -> str:
    """A digest of the source and the tables of conn_lib."""
    folders = [Path(conn_lib.__file__).parent, Path(__file__).parents[1]]
    files = [
        p for f in folders for x in ("py", "csv") for p in f.rglob(f"*.{x}")
    ]
    texts = sorted(path.read_text("utf-8") for path in files)
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


@cache
def environment_digest() -> str:
    """A digest of conn_lib, Python and the numerical packages."""
    parts = [library_digest(), sys.version, *map(metadata.version, _PACKAGES)]
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()


def digest(value: object) -> str:
    """A digest of a value, with the code of any function in it.

    A function from a notebook counts with all that it refers to. One from a
    module counts with that module's file.
    """
    total = hashlib.sha256(environment_digest().encode())
    _Pickler(total).dump(value)
    return total.hexdigest()[:32]


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Writes into a hash; what it writes is never loaded."""

    def __init__(self, total: Any) -> None:
        super().__init__(SimpleNamespace(write=total.update))
        self._total = total

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            # Not the file's name: a notebook has a new one in each kernel.
            parts = value.co_code, value.co_consts, value.co_names
            return tuple, ((*parts, value.co_varnames),)
        if isinstance(value, FunctionType | type):
            module = sys.modules.get(value.__module__)
            file = Path(getattr(module, "__file__", None) or "")
            if file.suffix == ".py" and file.is_file():
                self._total.update(file.read_bytes())
        return super().reducer_override(value)
