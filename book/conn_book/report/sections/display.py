"""What the sections are shown on."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import pandas as pd
from matplotlib.figure import Figure


class Display(Protocol):
    """A `conn_book.chapter.Chapter`, or the page of a report."""

    def say(self, text: str) -> None:
        """Show Markdown."""

    def figure(
        self, figure: Figure, name: str, caption: str, alt: str
    ) -> None:
        """Show a numbered figure."""

    def table(
        self,
        table: pd.DataFrame,
        name: str,
        caption: str,
        decimals: int | None = None,
    ) -> None:
        """Show a numbered table."""

    def slider(
        self,
        draw: Callable[[Any], Figure],
        values: Sequence[Any],
        label: str,
        alt: str,
        *,
        value_format: str = "{:g}",
        start: int = 0,
    ) -> None:
        """Show figures behind a slider."""
