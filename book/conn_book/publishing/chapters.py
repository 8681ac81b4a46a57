"""Executing the book's chapters, and collecting what they found."""

import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from conn_book.chapter.claims_file import write_claims
from conn_book.chapter.outputs import Outputs
from conn_book.publishing.cache import Cache
from conn_book.publishing.execute import execute, require_no_warnings
from conn_book.publishing.scoreboard.rows import verdict_counts
from conn_book.publishing.sources import Sources, read_notebook
from conn_lib import checks
from conn_lib.errors import InputError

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


def executed_book(
    sources: Sources,
    scale: str = "default",
    only: Sequence[str] = (),
    jobs: int | None = None,
    require_real_data: bool = False,
) -> tuple[dict[str, Any], dict[str, str]]:
    """Each chapter's notebook, and a notice for those that are not current."""
    chosen = checks.known_names(
        "chapter", only or sources.chapters, sources.chapters
    )
    rounds = _rounds(sources, chosen, scale, jobs)
    fresh = _execute_all(sources, rounds, scale, require_real_data)
    notebooks, notices = {}, {}
    for name in sources.chapters:
        if name in fresh:
            notebooks[name] = fresh[name]
        else:
            notebooks[name], notices[name] = _without_running(
                sources, name, scale
            )
    if require_real_data:
        for name, notebook in notebooks.items():
            _require_real_data(name, Outputs.of(notebook))
    return notebooks, notices


def write_results(results: Mapping[str, Outputs], folder: Path) -> None:
    """Write each chapter's tables, and claims.csv."""
    for name, outputs in results.items():
        outputs.write_tables(folder / name)
    claims = [row for outputs in results.values() for row in outputs.claims]
    write_claims(claims, folder)


def summarise(results: Mapping[str, Outputs]) -> None:
    """Print where data were simulated, and the verdicts on the findings."""
    for name, outputs in results.items():
        if outputs.stand_ins:
            say(f"SIMULATED DATA in {name}. {' '.join(outputs.stand_ins)}")
    claims = [row for outputs in results.values() for row in outputs.claims]
    if counts := verdict_counts(claims):
        say(f"Findings: {counts}")


def say(text: str) -> None:
    """Print a line without tearing a progress bar."""
    with tqdm.external_write_mode():
        print(text, flush=True)


def _rounds(
    sources: Sources, chapters: Sequence[str], scale: str, jobs: int | None
) -> list[tuple[Sequence[str], int]]:
    """Groups of chapters, each with how many of them run at a time."""
    if jobs is not None:
        return [(chapters, checks.whole("--jobs", jobs, 1))]
    # At paper scale a few studies take all the time, and use all cores.
    large = [name for name in chapters if sources.at_scale(name, scale)]
    small = [name for name in chapters if name not in large]
    return [(small, min(joblib.cpu_count(), _MOST_JOBS)), (large, 1)]


def _execute_all(
    sources: Sources,
    rounds: Sequence[tuple[Sequence[str], int]],
    scale: str,
    require_real_data: bool,
) -> dict[str, Any]:
    count = sum(len(chapters) for chapters, _ in rounds)
    notebooks: dict[str, Any] = {}
    failed = False

    def run(name: str, cores: int | None) -> None:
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
        say(f"[{len(notebooks)}/{count}] {name}: {took}")

    say(f"Running {count} chapter(s) at {scale} scale ...")
    for chapters, most in rounds:
        jobs = max(1, min(most, len(chapters)))
        cores = max(1, joblib.cpu_count() // jobs) if jobs > 1 else None
        with ThreadPoolExecutor(jobs) as pool:
            try:
                runs = [pool.submit(run, name, cores) for name in chapters]
                for done in as_completed(runs):
                    done.result()
            except BaseException:
                failed = True
                raise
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


def _require_real_data(chapter: str, outputs: Outputs) -> None:
    if outputs.stand_ins:
        raise InputError(
            f"--require-real-data is set, but {chapter} had to simulate its "
            f"recordings. {' '.join(outputs.stand_ins)} Set CONN_LIB_DATA to "
            "a folder that holds them, or allow downloads."
        )
