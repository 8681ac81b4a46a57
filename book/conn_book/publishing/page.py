"""From an executed notebook to the notebook that Sphinx renders.

A chapter's figures, tables and computed sentences are ordinary outputs, so
that they show in Jupyter. Here they move into Markdown cells of their own,
where they get numbers and can be cited.
"""

import base64
import copy
import json
from pathlib import Path
from typing import Any

from conn_book.chapter.outputs import Outputs, note_of
from conn_book.chapter.text import escape
from conn_book.publishing.markup.convention import markdown_cell
from conn_book.publishing.markup.to_myst import (
    directive,
    myst_cells,
    myst_text,
)


def as_page(
    notebook: Any, folder: Path, address: str, notice: str = ""
) -> Any:
    """Return the page of a notebook, and write its figures into `folder`.

    `address` is that folder as the page must name it.
    """
    page = copy.deepcopy(notebook)
    cells = []
    for index, cell in enumerate(myst_cells(page.cells)):
        cells.append(cell)
        outputs = cell.get("outputs", [])
        texts = [
            _myst(out, folder, address) for out in outputs if note_of(out)
        ]
        if outputs:
            cell.outputs = [out for out in outputs if not note_of(out)]
        if any(texts):
            text = "\n\n".join(filter(None, texts))
            cells.append(markdown_cell(text, f"results-{index}"))
    page.cells = cells
    if reasons := Outputs.of(notebook).stand_ins:
        _add_banner(
            page,
            "This page shows simulated data",
            "Simulated recordings stand in for the real ones, so its results "
            "say nothing about people, and claims about recordings are not "
            f"testable. {escape(' '.join(reasons))}",
        )
    if notice:
        _add_banner(page, "Not run in this build", notice)
    return page


def _add_banner(page: Any, title: str, text: str) -> None:
    source = page.cells[0].source + "\n"
    end = source.index("\n", max(source.find("# "), 0))
    banner = f":::{{admonition}} {title}\n:class: warning\n{text}\n:::"
    page.cells[0].source = f"{source[:end]}\n\n{banner}{source[end:]}"


def _myst(output: Any, folder: Path, address: str) -> str:
    found = note_of(output)
    name = found.get("name")
    caption = myst_text(" ".join(found.get("caption", "").split()))
    match found["kind"]:
        case "figure":
            folder.mkdir(parents=True, exist_ok=True)
            image = base64.b64decode(output.data["image/png"])
            (folder / f"{name}.png").write_bytes(image)
            alt = json.dumps(
                " ".join(found["alt"].split()), ensure_ascii=False
            )
            return (
                f":::{{figure}} {address}/{name}.png\n:name: fig-{name}\n"
                f":alt: {alt}\n:width: 100%\n\n{caption}\n:::"
            )
        case "table":
            options = {"name": f"tab-{name}"}
            body = myst_text(found["body"])
            table = directive("table", caption, body, options)
            if str(name).endswith("-claims"):
                title = "The comparison with the papers, claim by claim"
                return directive("dropdown", title, table)
            return table
        case "slider":
            return f"```{{raw}} html\n{output.data['text/html']}\n```"
        case "text" | "dataset":
            return myst_text(output.data["text/markdown"])
    return ""
