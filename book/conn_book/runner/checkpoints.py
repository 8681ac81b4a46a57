"""Finished tasks on disk, so that an interrupted study can resume.

An entry is the line ``conn_lib checkpoint 1``, the SHA-256 of its own name
and its content, and the content: a pickled table.
"""

import hashlib
import os
import pickle
import re
import time
import uuid
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from conn_book.runner.fingerprint import digest
from conn_lib.cache import cache_folder

#: A study that ends sooner than this writes nothing.
LONG_SECONDS = 5.0
_KEPT_SECONDS = 30 * 86_400
_HEADER = b"conn_lib checkpoint 1\n"
_OUR_FILES = re.compile(r"[0-9a-f]{32}(-\d+-\d+\.task|\.part)")


class Checkpoints:
    """The stored tasks of one study, by position of setting and repeat."""

    def __init__(
        self, task: object, settings: Sequence[Mapping[str, Any]], seed: int
    ) -> None:
        self._started = time.monotonic()
        self._waiting: dict[tuple[int, int], Any] = {}
        self._folder = _folder()
        self._pruned = False
        try:
            if self._folder:
                study = digest((task, seed))
                self._keys = [digest((study, dict(s))) for s in settings]
        except (pickle.PicklingError, TypeError, AttributeError):
            self._folder = None  # Such a task can still run in this process.

    def load(self, place: int, repeat: int) -> Any:
        """The stored table; None if there is none, or if it is damaged."""
        if self._folder is None:
            return None
        path = self._folder / self._name(place, repeat)
        try:
            entry = path.read_bytes()
        except OSError:
            return None
        content = entry[len(_HEADER) + 32 :]
        if entry != _entry(path.name, content):
            return None
        with suppress(OSError):
            path.touch()
        return pickle.loads(content)

    def keep(self, place: int, repeat: int, table: Any) -> None:
        """Store a table, and those before it, once the study proves long."""
        self._waiting[place, repeat] = table
        if self._folder and time.monotonic() - self._started >= LONG_SECONDS:
            try:
                self._write(self._folder)
            except OSError as error:
                warnings.warn(
                    f"This study cannot be resumed if it stops: {error}. Set "
                    "CONN_LIB_CHECKPOINTS to another folder, or to 0.",
                    RuntimeWarning,
                    stacklevel=3,
                )
                self._folder = None

    def _name(self, place: int, repeat: int) -> str:
        return f"{self._keys[place]}-{place}-{repeat}.task"

    def _write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if not self._pruned:
            _prune(folder)
            self._pruned = True
        while self._waiting:
            position, table = self._waiting.popitem()
            name = self._name(*position)
            whole = folder / f"{uuid.uuid4().hex}.part"
            whole.write_bytes(_entry(name, pickle.dumps(table)))
            whole.replace(folder / name)


def _folder() -> Path | None:
    name = os.environ.get("CONN_LIB_CHECKPOINTS", "")
    if name == "0":
        return None
    return Path(name).expanduser() if name else cache_folder() / "checkpoints"


def _entry(name: str, content: bytes) -> bytes:
    return _HEADER + hashlib.sha256(name.encode() + content).digest() + content


def _prune(folder: Path) -> None:
    """Delete the entries that no study has used for a month."""
    oldest = time.time() - _KEPT_SECONDS
    for path in folder.iterdir():
        with suppress(OSError):
            old = path.stat().st_mtime < oldest
            if old and _OUR_FILES.fullmatch(path.name):
                path.unlink()
