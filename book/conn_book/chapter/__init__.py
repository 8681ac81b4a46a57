"""What a notebook uses: parameters, figures, tables, sliders, verdicts."""

from typing import TYPE_CHECKING, Any

from conn_book.chapter import rules
from conn_book.chapter.text import escape

if TYPE_CHECKING:
    from conn_book.chapter.chapter import Chapter

__all__ = ["Chapter", "escape", "rules"]


def __getattr__(name: str) -> Any:
    # Chapter brings Matplotlib and IPython, which the command line can spare.
    if name == "Chapter":
        from conn_book.chapter.chapter import Chapter

        return Chapter
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
