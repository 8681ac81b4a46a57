"""``conn-book report``: analyse a file, and save the report."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from conn_book.report import files
from conn_book.report.analysis import analyse
from conn_lib.errors import InputError
from conn_lib.recordings.files import recording_file


def write_report(
    path: Path, values: Mapping[str, Any], output: Path | None = None
) -> None:
    """Analyse a file, and write the page and the results to `output`."""
    file = recording_file(path)
    stem = Path(file.name.removesuffix(".gz")).stem
    output = output or Path(f"{stem}_report")
    remedies = {"file": "as FILE", "recording": "as FILE", "output": "with -o"}
    for name in remedies.keys() & values.keys():
        raise InputError(f"Give the {name} {remedies[name]}, not with -p.")
    files.require_replaceable(output, file)
    print(f"Analysing {file.name} ...", flush=True)
    started = time.monotonic()
    report = analyse(file, output=output, **values)
    for doubt in report.settings["doubts"]:
        print(f"Doubt:   {doubt}")
    print(f"Done in {time.monotonic() - started:.0f} s.")
    print(f"Page:    {output / files.PAGE}")
    print(f"Results: {output / files.ARRAYS}, and CSV files beside it")
