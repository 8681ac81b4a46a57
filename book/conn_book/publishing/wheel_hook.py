"""Puts the book's sources into the wheel. Hatchling runs this file alone.

A plain ``force-include`` of book/ would ship conn_book a second time.
"""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BookSources(BuildHookInterface):  # type: ignore[type-arg]
    """Lets conn-book work outside a clone."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Add the files; an editable install reads them where they are."""
        if version == "editable":
            return
        root = Path(self.root)
        paths = [root / "_config.yml", root / "_toc.yml", root / "notebooks"]
        paths += sorted(root.glob("book/[!.]*"))
        build_data["force_include"] |= {
            str(path): f"conn_book/_book/{path.relative_to(root).as_posix()}"
            for path in paths
            if path.name != "conn_book"
        }
