"""Building the book, and running one chapter with other parameters."""

import tempfile
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from conn_book.chapter.claims_file import write_claims
from conn_book.chapter.folders import move_in, writable_ancestor
from conn_book.chapter.outputs import Outputs
from conn_book.publishing.cache import Cache
from conn_book.publishing.execute import execute, require_no_warnings
from conn_book.publishing.launch import repository, write_branch
from conn_book.publishing.render import render_book, render_chapter
from conn_book.publishing.sources import Sources, read_notebook, write_notebook
from conn_lib import checks
from conn_lib.errors import InputError

# Marks a folder as written by `run`, and so as safe to replace.
_MARK = ".conn-book"
# Chapters at a time unless told otherwise; each may need a gigabyte.
_MOST_JOBS = 4


def executed_chapter(
    sources: Sources, chapter: str, scale: str, cores: int | None = None
) -> tuple[Any, bool]:
    """Return a chapter's executed notebook, and whether it had to run."""
    cache = Cache(sources, chapter, scale)
    if (notebook := cache.current()) is not None:
        return notebook, False
    # On a new machine Matplotlib reports, as a warning, that it lists fonts.
    import matplotlib.font_manager  # noqa: F401

    notebook = execute(sources, chapter, cache.values, cores)
    require_no_warnings(sources, chapter, notebook)
    cache.store(notebook)
    return notebook, True


def build_book(
    sources: Sources,
    scale: str = "default",
    only: Sequence[str] = (),
    jobs: int | None = None,
    require_real_data: bool = False,
) -> None:
    """Execute and render the book; replace the site only if all went well."""
    started = time.monotonic()
    chosen = checks.known_names(
        "chapter", only or sources.chapters, sources.chapters
    )
    if jobs is None:
        # At paper scale a few studies take all the time, and use all cores.
        jobs = 1 if scale == "paper" else min(joblib.cpu_count(), _MOST_JOBS)
    jobs = min(checks.whole("--jobs", jobs, 1), len(chosen))
    url = repository(sources.config())
    fresh = _execute_all(sources, chosen, scale, jobs, require_real_data)
    notebooks, notices = {}, {}
    for name in sources.chapters:
        if name in fresh:
            notebooks[name] = fresh[name]
        else:
            notebooks[name], notices[name] = _without_running(
                sources, name, scale
            )
    records = {name: Outputs.of(nb) for name, nb in notebooks.items()}
    if require_real_data:
        for name, record in records.items():
            _require_real_data(name, record)

    _say("Rendering the pages ...")
    with tempfile.TemporaryDirectory(
        prefix=".stage-", dir=sources.build
    ) as folder:
        stage = Path(folder)
        site = render_book(sources, notebooks, notices, stage / "book")
        for name, record in records.items():
            record.write_tables(stage / "results" / name)
        claims = [row for one in records.values() for row in one.claims]
        write_claims(claims, stage / "results")
        if url:
            write_branch(sources, url, stage / "launch")
        made = [site, stage / "results", stage / "launch"]
        move_in({path: sources.build / path.name for path in made}, stage)
    if stale := [name for name, notice in notices.items() if notice]:
        _say(f"Not run, and marked so on their pages: {', '.join(stale)}")
    _summarise(records)
    index = sources.build / "html" / "index.html"
    _say(f"Built in {time.monotonic() - started:.0f} s: {index}")


def run_chapter(
    sources: Sources,
    chapter: str,
    values: Mapping[str, Any],
    output: Path | None = None,
) -> None:
    """Run a chapter, and write its notebook, page and tables to `output`."""
    source = sources.notebook(chapter)
    output = output or sources.build / "runs"
    targets = [
        output / f"{chapter}{end}" for end in (".ipynb", "_html", "_tables")
    ]
    _require_replaceable(source, output, targets)
    _say(f"Running {chapter} ...")
    started = time.monotonic()
    notebook = execute(sources, chapter, values)
    _say(f"Ran in {time.monotonic() - started:.1f} s. Rendering the page ...")
    record = Outputs.of(notebook)
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".stage-", dir=output) as folder:
        stage = Path(folder)
        site = render_chapter(sources, notebook, stage / "book")
        tables = stage / "tables"
        write_notebook(notebook, stage / source.name)
        record.write_tables(tables)
        write_claims(record.claims, tables)
        (site / _MARK).touch()
        (tables / _MARK).touch()
        made = [stage / source.name, site, tables]
        move_in(dict(zip(made, targets, strict=True)), stage)
    _summarise({chapter: record})
    _say(f"Notebook: {targets[0]}")
    _say(f"Page:     {targets[1] / 'index.html'}")
    _say(f"Tables:   {targets[2]}")


def _say(text: str) -> None:
    with tqdm.external_write_mode():
        print(text, flush=True)


def _execute_all(
    sources: Sources,
    chapters: Sequence[str],
    scale: str,
    jobs: int,
    require_real_data: bool,
) -> dict[str, Any]:
    cores = max(1, joblib.cpu_count() // jobs) if jobs > 1 else None
    notebooks: dict[str, Any] = {}
    failed = False

    def run(name: str) -> None:
        nonlocal failed
        if failed:
            return
        started = time.monotonic()
        try:
            notebook, ran = executed_chapter(sources, name, scale, cores)
            if require_real_data:
                _require_real_data(name, Outputs.of(notebook))
        except BaseException:
            failed = True
            raise
        notebooks[name] = notebook
        took = f"{time.monotonic() - started:.1f} s" if ran else "unchanged"
        _say(f"[{len(notebooks)}/{len(chapters)}] {name}: {took}")

    _say(f"Running {len(chapters)} chapter(s) at {scale} scale ...")
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for done in as_completed([pool.submit(run, n) for n in chapters]):
                done.result()
        finally:
            failed = True
    return notebooks


def _without_running(
    sources: Sources, name: str, scale: str
) -> tuple[Any, str]:
    """The best notebook at hand for a chapter, and what to say about it."""
    cache = Cache(sources, name, scale)
    if (notebook := cache.current()) is not None:
        return notebook, ""
    notebook = cache.latest() or Cache(sources, name, "default").latest()
    if notebook is not None:
        return notebook, "These results come from an earlier build."
    notebook = read_notebook(sources.notebook(name))
    return (
        notebook,
        "This chapter has no results yet: `conn-book build` runs it.",
    )


def _require_real_data(chapter: str, record: Outputs) -> None:
    if record.stand_ins:
        raise InputError(
            f"--require-real-data is set, but {chapter} had to simulate its "
            f"recordings. {' '.join(record.stand_ins)} Set CONN_LIB_DATA to "
            "a folder that holds them, or allow downloads."
        )


def _require_replaceable(
    source: Path, output: Path, targets: list[Path]
) -> None:
    """Refuse, before any work, an output that would fail or destroy files."""
    if not writable_ancestor(output):
        raise InputError(
            f"The output {output} is not a folder that can be written to. "
            "Choose another with -o."
        )
    notebook, *folders = targets
    foreign = [p for p in folders if p.exists() and not (p / _MARK).exists()]
    ours = any((folder / _MARK).exists() for folder in folders)
    if notebook.exists() and (not ours or notebook.samefile(source)):
        foreign.append(notebook)
    if foreign:
        raise InputError(
            f"{foreign[0]} exists and was not written by conn-book run. Move "
            "it, or choose another folder with -o."
        )


def _summarise(records: Mapping[str, Outputs]) -> None:
    for name, record in records.items():
        if record.stand_ins:
            _say(f"SIMULATED DATA in {name}. {' '.join(record.stand_ins)}")
    verdicts = Counter(
        claim["verdict"]
        for record in records.values()
        for claim in record.claims
    )
    if verdicts:
        counts = (
            f"{count} {verdict}" for verdict, count in verdicts.most_common()
        )
        _say(f"Claims: {', '.join(counts)}")
