"""Giving Sphinx the executed chapters in place of their plain sources."""

import copy
import os
import shutil
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError

from conn_book.chapter.citations import read_citations
from conn_book.chapter.outputs import Outputs
from conn_book.publishing import chapters
from conn_book.publishing.execute import BuildError
from conn_book.publishing.launch import (
    button_settings,
    repository,
    write_branch,
)
from conn_book.publishing.page import as_page
from conn_book.publishing.scoreboard import page as scoreboard
from conn_book.publishing.scoreboard.rows import link_claims
from conn_book.publishing.sources import Sources, read_notebook, write_notebook
from conn_book.publishing.standalone import standalone_notebook
from conn_lib.errors import InputError


def connect(app: Sphinx) -> None:
    """Let a build of Sphinx show the chapters and the scoreboard."""
    # conn-book sets this in its stage, whose notebooks it has executed.
    app.add_config_value("conn_book_run", None, "env", [dict])
    book = _Book(app)
    app.connect("config-inited", book.configure)
    app.connect("builder-inited", book.prepare)
    # A page can change although its file has not.
    app.connect("env-get-outdated", lambda _, env, *__: sorted(env.found_docs))
    app.connect("source-read", book.read)
    app.connect("build-finished", book.finish)


class _Book:
    """The chapters during one build."""

    def __init__(self, app: Sphinx) -> None:
        root = Path(app.srcdir)
        self._sources = Sources(root, Path(app.outdir).parent)
        self._figures = self._sources.build / "figures"
        self._url = ""
        self._notebooks: dict[str, Any] = {}
        self._pages: dict[str, str] = {}
        self._generated: dict[str, str] = {}

    def configure(self, app: Sphinx, config: Config) -> None:
        if not (self._sources.root / "_config.yml").is_file():
            raise ExtensionError(
                "Build the folder that holds _config.yml. For one chapter, "
                "use `conn-book run CHAPTER`."
            )
        config.nb_execution_mode = "off"
        self._url = repository(self._sources.config())
        if self._url:
            config.html_theme_options |= button_settings(self._url)

    def prepare(self, app: Sphinx) -> None:
        run = app.config.conn_book_run or {"scale": "default", "notices": {}}
        self._notebooks = self._executed(staged=app.config.conn_book_run)
        inside = Path(os.path.relpath(self._figures, self._sources.root))
        address = f"/{inside.as_posix()}"
        claims = []
        for name, notebook in self._notebooks.items():
            labelled = copy.deepcopy(notebook)
            claims += link_claims(labelled, name)
            page = as_page(
                labelled,
                self._figures / name,
                f"{address}/{name}",
                run["notices"].get(name, ""),
            )
            self._pages[f"notebooks/{name}"] = nbformat.writes(page)  # type: ignore[no-untyped-call]
        results = {n: Outputs.of(nb) for n, nb in self._notebooks.items()}
        build = scoreboard.Build(
            claims, results, run["scale"], any(run["notices"].values())
        )
        self._generated = {
            "<!-- scoreboard -->": scoreboard.scoreboard(
                build, self._figures, address
            ),
            "<!-- where to report -->": scoreboard.where_to_report(self._url),
        }

    def read(self, app: Sphinx, docname: str, source: list[str]) -> None:
        if docname in self._pages:
            source[0] = self._pages[docname]
        elif str(app.env.doc2path(docname)).endswith(".md"):
            for placeholder, text in self._generated.items():
                source[0] = source[0].replace(placeholder, text)

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        if error:
            return
        downloads = Path(app.outdir) / "_sources" / "notebooks"
        citations = read_citations(self._sources.root)
        for name, notebook in self._notebooks.items():
            if (path := downloads / f"{name}.ipynb").exists():
                write_notebook(standalone_notebook(notebook, citations), path)
        if app.config.conn_book_run:
            return
        build = self._sources.build
        for name in ("results", "launch"):
            shutil.rmtree(build / name, ignore_errors=True)
        results = {n: Outputs.of(nb) for n, nb in self._notebooks.items()}
        chapters.write_results(results, build / "results")
        if self._url:
            write_branch(self._sources, self._url, build / "launch")
        chapters.summarise(results)

    def _executed(self, staged: object) -> dict[str, Any]:
        if staged:
            return {
                name: read_notebook(self._sources.notebook(name))
                for name in self._sources.chapters
            }
        try:
            return chapters.executed_book(self._sources)[0]
        except (BuildError, InputError) as error:
            raise ExtensionError(str(error)) from None
