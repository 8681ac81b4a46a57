"""``conn-book report``: the chapter your_recording on a reader's file."""

import shutil
import tempfile
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from conn_lib.recordings.reading import recording_file

from conn_book.publishing.build import move_in
from conn_book.publishing.citations import read_citations
from conn_book.publishing.execute import execute
from conn_book.publishing.folders import writable_ancestor
from conn_book.publishing.report_page import report_html
from conn_book.publishing.sources import Sources, read_notebook, write_notebook
from conn_lib.errors import InputError

CHAPTER = "your_recording"
#: The tag of the cells that teach, which a report neither runs nor shows.
LESSON = "lesson"
FILES = (
    "report.html",
    "connectivity.nc",
    "connectivity.csv",
    "channels.csv",
    "segments.csv",
    "gaussian.csv",
    "directed.csv",
    "settings.csv",
)
# Says that the `FILES` in a folder are a report's, and so may be replaced.
_MARK = ".conn-book-report"


def write_report(
    sources: Sources,
    path: Path,
    values: Mapping[str, Any],
    output: Path | None = None,
) -> None:
    """Analyse a file, and write the page and the results to `output`."""
    file = recording_file(path)
    output = output or Path(
        f"{Path(file.name.removesuffix('.gz')).stem}_report"
    )
    for name, remedy in {"file": "as FILE", "output": "with -o"}.items():
        if name in values:
            raise InputError(f"Give the {name} {remedy}, not with -p.")
    _require_replaceable(output, file)
    print(f"Analysing {file.name} ...", flush=True)
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch:
        made = Path(scratch) / "results"
        given = {"file": str(file.absolute()), "output": str(made), **values}
        try:
            notebook = execute(
                _abridged(sources, Path(scratch)), CHAPTER, given
            )
        except InputError as error:
            # Which cell refused is of no use to someone who sees no notebook.
            cause = str(error).partition(f"\nChapter {CHAPTER} stopped")[0]
            raise InputError(cause) from error
        title = f"Coupling in {file.name}"
        page = report_html(notebook, title, read_citations(sources.root))
        (made / FILES[0]).write_text(page, "utf-8", "replace")
        (made / _MARK).touch()
        _publish(made, output)
    print(f"Done in {time.monotonic() - started:.0f} s.")
    print(f"Page:    {output / FILES[0]}")
    print(f"Results: {output / FILES[1]}, and CSV files beside it")


def _abridged(sources: Sources, folder: Path) -> Sources:
    """A book that holds only the chapter, without its lessons."""
    notebook = read_notebook(sources.notebook(CHAPTER))
    notebook.cells = [
        cell
        for cell in notebook.cells
        if LESSON not in cell.metadata.get("tags", [])
    ]
    write_notebook(notebook, folder / "notebooks" / f"{CHAPTER}.ipynb")
    (folder / "_toc.yml").touch()
    return replace(sources, root=folder, build=folder / "_build")


def _require_replaceable(output: Path, recording: Path) -> None:
    """Refuse, before any work, an output that would fail or destroy files."""
    if not writable_ancestor(output):
        raise InputError(
            f"The output {output} is not a folder that can be written to. "
            "Choose another with -o."
        )
    ours = (output / _MARK).exists()
    for target in (output / name for name in FILES):
        if target.exists() and (not ours or target.samefile(recording)):
            raise InputError(
                f"{target} would be overwritten, and is not part of an "
                "earlier report. Move it, or choose another folder with -o."
            )


def _publish(made: Path, output: Path) -> None:
    """Replace all files or none, and remove those of no use any more."""
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".stage-", dir=output) as folder:
        new = Path(shutil.copytree(made, Path(folder) / "new"))
        moves = {new / name: output / name for name in (*FILES, _MARK)}
        move_in(moves, Path(folder))
