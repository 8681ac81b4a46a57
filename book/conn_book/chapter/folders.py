"""Writing folders so that a failure loses nothing."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from conn_lib.errors import InputError


def copy_folder(source: Path, target: Path, without: str = "") -> None:
    """Copy a folder of the book, bar files with the ending `without`.

    Hidden files and the package conn_book stay behind. So do permissions: an
    installed book may be read-only.
    """
    for path in sorted(source.rglob("*")):
        inner = path.relative_to(source)
        hidden = any(part.startswith(".") for part in inner.parts)
        hidden |= bool({"conn_book", "__pycache__"} & set(inner.parts))
        unwanted = without and path.suffix == without
        if path.is_file() and not hidden and not unwanted:
            (target / inner).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / inner)


def writable_ancestor(folder: Path) -> Path | None:
    """`folder` or its nearest existing parent, if that can be written to."""
    places = (folder, *folder.absolute().parents)
    nearest = next(place for place in places if place.exists())
    usable = nearest.is_dir() and os.access(nearest, os.W_OK)
    return nearest if usable else None


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, whose content fills `folder` on success."""
    if folder.is_dir() and any(p.name != ".git" for p in folder.iterdir()):
        raise InputError(
            f"{folder} is not empty, and nothing in it will be overwritten. "
            "Name a new or an empty folder."
        )
    if not (nearest := writable_ancestor(folder)):
        raise InputError(
            f"{folder} is not a folder that can be written to. Name another."
        )
    with tempfile.TemporaryDirectory(prefix=".stage-", dir=nearest) as name:
        yield Path(name)
        folder.mkdir(parents=True, exist_ok=True)
        for path in Path(name).iterdir():
            path.rename(folder / path.name)


def move_in(moves: Mapping[Path, Path], scratch: Path) -> None:
    """Replace all targets or none; what they held ends up in `scratch`."""
    done: list[tuple[Path, Path]] = []
    try:
        for index, (new, target) in enumerate(moves.items()):
            for old, place in (
                (target, scratch / f"old-{index}"),
                (new, target),
            ):
                if old.exists():
                    old.rename(place)
                    done.append((old, place))
    except BaseException:
        for old, place in reversed(done):
            place.rename(old)
        raise
