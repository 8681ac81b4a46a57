"""Where the book's sources are, and which chapters they hold."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import yaml

from conn_book.chapter.folders import copy_folder, new_folder
from conn_book.chapter.parameters import Parameter, declared_parameters
from conn_lib import checks
from conn_lib.errors import InputError


def read_notebook(path: Path) -> Any:
    """Read a notebook, naming the file if it is not one."""
    try:
        return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(
            f"{path} is not a valid notebook ({error}). Restore it from git."
        ) from error


def write_notebook(notebook: Any, path: Path) -> None:
    """Write a notebook, making its folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)  # type: ignore[no-untyped-call]


@dataclass(frozen=True)
class Sources:
    """A folder with _config.yml, _toc.yml, book/ and notebooks/."""

    root: Path
    #: The folder that receives everything built.
    build: Path

    @classmethod
    def find(cls) -> "Sources":
        """The book around the working folder, or else the library's own."""
        here = Path.cwd()
        for root in (here, *here.parents):
            if _is_book(root):
                return cls(root, root / "_build")
        return cls.of_library()

    @classmethod
    def of_library(cls) -> "Sources":
        """The book that came with the library, built in the working folder."""
        package = Path(__file__).resolve().parents[1]
        for root in (package / "_book", package.parents[1]):
            if _is_book(root):
                return cls(root, Path.cwd() / "_build")
        raise InputError(
            f"The book's sources are missing from {package}. Install "
            "conn-lib again, or run the command in a clone of the repository."
        )

    def copy_to(self, folder: Path) -> None:
        """Copy the sources into a new or empty folder."""
        with new_folder(folder) as stage:
            for name in ("_config.yml", "_toc.yml"):
                shutil.copyfile(self.root / name, stage / name)
            for name in ("book", "notebooks"):
                copy_folder(self.root / name, stage / name)
            (stage / ".gitignore").write_text("_build/\n", "utf-8")

    @property
    def chapters(self) -> list[str]:
        """The chapters in the book's order; any that it omits come last."""
        toc = (self.root / "_toc.yml").read_text("utf-8")
        listed = re.findall(r"^[ -]*file: *notebooks/(\w+)", toc, re.MULTILINE)
        found = sorted(p.stem for p in self.root.glob("notebooks/*.ipynb"))
        return list(dict.fromkeys([*listed, *found]))

    def number(self, chapter: str) -> int | None:
        """A chapter's number on the site; None if it has none."""
        pages = [
            entry.get("file", "").removesuffix(".ipynb")
            for part in _mapping(self.root / "_toc.yml").get("parts", [])
            if part.get("numbered")
            for entry in part["chapters"]
        ]
        page = f"notebooks/{chapter}"
        return pages.index(page) + 1 if page in pages else None

    def config(self) -> dict[str, Any]:
        """The content of _config.yml."""
        return _mapping(self.root / "_config.yml")

    def notebook(self, chapter: str) -> Path:
        """The source of a chapter."""
        checks.known_name("chapter", chapter, self.chapters)
        return self.root / "notebooks" / f"{chapter}.ipynb"

    def parameters(self, chapter: str) -> dict[str, Parameter]:
        """The parameters that a chapter declares."""
        for cell in read_notebook(self.notebook(chapter)).cells:
            if "parameters" in cell.metadata.get("tags", []):
                return declared_parameters(cell.source)
        return {}

    def at_scale(self, chapter: str, scale: str) -> dict[str, Any]:
        """The values that a scale sets: those of <chapter>.<scale>.yml."""
        path = self.notebook(chapter).with_suffix(f".{scale}.yml")
        return _mapping(path) if path.is_file() else {}


def _mapping(path: Path) -> dict[str, Any]:
    try:
        return dict(yaml.safe_load(path.read_text("utf-8")) or {})
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} must hold lines of `name: value` ({error})."
        ) from error


def _is_book(folder: Path) -> bool:
    """Whether it is this book, or a copy, and not any other Jupyter Book."""
    config = folder / "_config.yml"
    return (
        (folder / "_toc.yml").is_file()
        and (folder / "notebooks").is_dir()
        and config.is_file()
        and bool(re.search(rb"conn_(lib|book)", config.read_bytes()))
    )
