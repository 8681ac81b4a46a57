"""The numbers of figures and tables, as a live notebook shows them."""

import re

_WORDS = {"fig": "Fig.", "tab": "Table"}
_LINK = re.compile(r"(?<!\\)\[[^\[\]]*\]\(#((?:fig|tab)-[\w-]+)\)")


class Captions:
    """Counts what a chapter shows. A cell that is rerun keeps its numbers."""

    def __init__(self, chapter_number: int | None) -> None:
        self._chapter_number = chapter_number
        self._names: dict[str, str] = {}

    def numbered(self, label: str, caption: str) -> str:
        """A caption behind its anchor and its number."""
        kind, _, name = label.partition("-")
        if self._chapter_number is None:
            word = "Figure" if kind == "fig" else "Table"
            return f"**{word} *{name}*.** {caption}"
        count = 1 + sum(known.startswith(kind) for known in self._names)
        number = f"{_WORDS[kind]} {self._chapter_number}.{count}"
        lead = self._names.setdefault(label, number)
        return f'<a id="{label}"></a>**{lead}.** {self.linked(caption)}'

    def linked(self, text: str) -> str:
        """Markdown with its links to what has been shown named by number."""

        def link(found: re.Match[str]) -> str:
            name = self._names.get(found[1])
            return f"[{name}](#{found[1]})" if name else found[0]

        return _LINK.sub(link, text)
