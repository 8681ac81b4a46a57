"""The command line, end to end, on a book of two small chapters."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat import v4

from conn_book.publishing import chapters, to_source
from conn_book.publishing.cli import main
from conn_book.publishing.sources import Sources

pytestmark = pytest.mark.book

SERVICES = "colab|binder"
FIRST = """\
import pandas as pd
from conn_lib import plotting as viz
from conn_book.chapter import Chapter, escape, rules
from conn_book.chapter.claims import Claim
from conn_book.chapter.intervals import Estimate, about
chapter = Chapter("first", globals(), n=rules.whole(1), tag=lambda _, v: v)
chapter.say(f"Twice n is {2 * n}, says {escape(tag)}.")
chapter.figure(viz.panels()[0], "empty", "No data.", alt='Axes: "bare"')
chapter.table(pd.DataFrame({"n": [n]}), "values", "The value.")
shared = {"scale": "toy", "sweep": {}, "full_scale": True}
chapter.judge([
    Claim("nolte2020", "Eq. 1: n is 3", about(3, 0), Estimate.exact(n),
          headline=f"We get {n}.", **shared),
    Claim("nolte2020", "Eq. 2: n is 4", about(4, 0), Estimate.exact(n),
          kind="misprint", **shared),
])"""
FIRST_TEXT = """\
## The test

```bash
# not a heading
```

See [](#fig-empty), [](#eq-square), [](#thm-sign), [more](second.ipynb) and
[](../book/references.bib#nolte2020).

<a id="eq-square"></a>

$$ y = x^2 $$

<blockquote id="thm-sign">

**Theorem (Sign).** It is never negative.

</blockquote>

### Exercise: Zero

When is it zero?

<details><summary>Solution</summary>

At zero.

</details>

That was the exercise."""
SECOND = """\
from conn_book.chapter import Chapter
chapter = Chapter("second", globals())
chapter.load("eegmmidb", 1)
chapter.claim(
    "nolte2020", "real", published=1, measured=1, tolerance=0, scale="toy"
)"""


def write_chapter(name, code, text="", parameters=""):
    cells = [
        v4.new_markdown_cell(f"# {name}\n\n{text}"),
        v4.new_code_cell(parameters, metadata={"tags": ["parameters"]}),
        v4.new_code_cell(code),
    ]
    kernel = {
        "name": "python3",
        "display_name": "Python",
        "language": "python",
    }
    notebook = v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, f"notebooks/{name}.ipynb")


def page(path):
    return BeautifulSoup(Path(path).read_text("utf-8"), "html.parser")


def published():
    files = [
        *Path("_build/html").rglob("*"),
        *Path("_build/results").rglob("*"),
    ]
    return {path: path.read_bytes() for path in files if path.is_file()}


@pytest.fixture(scope="module")
def built(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a book")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.delenv("CONN_LIB_DATA", raising=False)
        patch.setenv("CONN_LIB_CACHE", str(folder / "no downloads"))
        shutil.copytree(
            root / "book",
            "book",
            ignore=shutil.ignore_patterns("*.md", "conn_book"),
        )
        config = (root / "_config.yml").read_text("utf-8")
        Path("_config.yml").write_text(re.sub(r"\burl: .*", 'url: ""', config))
        Path("book/index.md").write_text(
            "# Front\n\n<!-- scoreboard -->\n\n```{bibliography}\n```\n"
        )
        Path("_toc.yml").write_text(
            "format: jb-book\nroot: book/index\nparts:\n"
            "- numbered: 1\n  chapters:\n  - file: notebooks/second\n"
            "- numbered: 1\n  chapters:\n  - file: notebooks/first\n"
        )
        Path("notebooks").mkdir()
        write_chapter(
            "first",
            FIRST,
            FIRST_TEXT,
            'n: int = 3  # a count\ntag: str = "nobody"  # a name',
        )
        write_chapter("second", SECOND)
        Path("notebooks/first.paper.yml").write_text("n: 1e3\n")
        assert to_source.main([]) == 0
        assert main(["build", "--jobs", "2"]) == 0
        yield folder


@pytest.fixture
def book(built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "copy"))


def test_the_site_and_the_results(book, built):
    first = page("_build/html/notebooks/first.html")
    assert "Twice n is 6" in first.article.text
    assert first.figure.img["alt"] == 'Axes: "bare"'
    for script in first.find_all("script", src=True):
        source = script["src"].partition("?")[0]
        assert (Path("_build/html/notebooks") / source).is_file()
        assert "thebe" not in source
    assert first.find("script", src=lambda s: s and "mathjax" in s)
    assert Path("_build/results/first/values.csv").read_text() == "n\n3\n"
    claims = pd.read_csv("_build/results/claims.csv")
    assert ",".join(claims) == (
        "paper,claim,chapter,published,measured,tolerance,verdict,scale,"
        "low,high,kind,headline,chosen_afterwards,cause"
    )
    assert list(claims.verdict) == ["not testable", "reproduced", "differs"]
    banner = page("_build/html/notebooks/second.html").select_one(".warning")
    assert "simulated data" in banner.text
    assert not any(
        str(built).encode() in data for data in published().values()
    )


def test_the_source_the_site_and_the_kernel_agree_on_numbers(book):
    typed = nbformat.read("notebooks/first.ipynb", 4).cells[0].source
    article = page("_build/html/notebooks/first.html").article
    sentence = "See Fig. 2.1, (2.1), Theorem 2.1, more and Nolte et al."
    for text in (re.sub(r"\[(.*?)\]\(.*?\)", r"\1", typed), article.text):
        assert sentence in " ".join(text.split())
        assert "Exercise 2.1" in text
    assert "At zero" in article.select_one(".solution.dropdown").text
    assert "That was" not in article.select_one(".solution").text
    assert "Table 2.2" in article.select_one("details table").text
    download = Path("_build/html/_sources/notebooks/first.ipynb").read_text()
    assert "**Fig. 2.1.** No data." in download and "{numref}" not in download


def test_the_scoreboard_counts_findings_and_links_them(book):
    board = page("_build/html/book/index.html").article
    assert "1 reproduced, 1 not testable." in board.img["alt"]
    assert "default scale" in board.text and "simulate some" in board.text
    (headline,) = board.select(".headlines li")
    assert headline.text.strip() == "reproduced We get 3. (details)"
    findings, misprints = board.select("details")
    assert "stand-in" in findings.text and "differs" not in findings.text
    assert "differs" in misprints.text
    file, _, anchor = headline.a["href"].partition("#")
    target = page(f"_build/html/book/{file}").find(id=anchor)
    assert target.parent.h2.text.startswith("The test")


def test_plain_jupyter_book_gives_the_same_book(book):
    before = published()
    shutil.rmtree("_build")
    launch = "from jupyter_book.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", launch, "build", ".", "-n", "-W"],
        env=os.environ | {"CONN_LIB_PROGRESS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "Findings: 1 reproduced, 1 not testable\n" in done.stdout
    after = published()
    assert set(after) == set(before)
    for path in before:
        if path.suffix in (".html", ".csv", ".png"):
            assert after[path] == before[path], path


def test_launch_buttons_appear_with_an_address(book, capsys):
    def buttons():
        links = page("_build/html/notebooks/first.html").select("a[href]")
        return [a["href"] for a in links if re.search(SERVICES, a["href"])]

    def configure(url):
        text = original.replace('url: ""', f"url: {url}")
        Path("_config.yml").write_text(text)
        return main(["build"])

    assert not buttons() and not Path("_build/launch").exists()
    original = Path("_config.yml").read_text()
    assert configure("OWNER/NAME") == 2
    assert "https://github.com/OWNER/REPOSITORY" in capsys.readouterr().err
    assert configure("https://github.com/OWNER/NAME.git") == 0
    binder, colab = buttons()
    assert "/gh/OWNER/NAME/launch?" in binder and "first.ipynb" in binder
    assert colab.endswith("/OWNER/NAME/blob/launch/notebooks/first.ipynb")
    install = nbformat.read("_build/launch/notebooks/first.ipynb", 4).cells[1]
    package = Path("_build/launch/requirements.txt").read_text().strip()
    assert package == "git+https://github.com/OWNER/NAME"
    assert package in install.source


def test_list(book, capsys):
    assert main(["list"]) == 0
    listing = " ".join(capsys.readouterr().out.split())
    assert "first n: int = 3 a count (paper scale: 1e3)" in listing


def test_only_what_changed_runs_again(book, capsys):
    write_chapter("first", "print('edited')")
    assert main(["build"]) == 0
    out = capsys.readouterr().out
    assert "second: unchanged" in out and "first: unchanged" not in out
    assert "SIMULATED DATA in second" in out
    assert not Path("_build/results/first/values.csv").exists()


def test_paper_scale_of_one_chapter_and_a_verdict_that_differs(book):
    assert main(["build", "--scale", "paper", "--only", "first"]) == 0
    claims = pd.read_csv("_build/results/claims.csv")
    assert (claims.measured[1], claims.verdict[1]) == (1000, "differs")
    board = page("_build/html/book/index.html").text
    assert "paper scale" in board and "Some chapters were not run" in board
    assert "earlier build" in page("_build/html/notebooks/second.html").text


def test_a_chapter_that_grows_at_paper_scale_has_all_cores(book, monkeypatch):
    given = {}

    def stored(sources, name, scale, cores):
        given[name] = cores
        return v4.new_notebook(), False

    monkeypatch.setattr(chapters, "executed_chapter", stored)
    monkeypatch.setattr(chapters.joblib, "cpu_count", lambda: 4)
    write_chapter("third", "")
    with Path("_toc.yml").open("a") as toc:
        toc.write("  - file: notebooks/third\n")
    chapters.executed_book(Sources.find(), "paper")
    assert given == {"first": None, "second": 2, "third": 2}
    chapters.executed_book(Sources.find(), "paper", jobs=2)
    assert given == {"first": 2, "second": 2, "third": 2}


def test_only_on_a_fresh_clone_marks_the_other_pages(book):
    Path("_build/cache/default/first.ipynb").write_text("damaged")
    assert main(["build", "--only", "second"]) == 0
    assert "no results yet" in page("_build/html/notebooks/first.html").text


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("1 / 0", "", ["second", "cell 3 of 3", "ZeroDivisionError"]),
        ("import warnings; warnings.warn('odd')", "", ["cell 3", "odd"]),
        ("import os; os._exit(1)", "", ["second", "cell 3", "Kernel died"]),
        ("", "{eq}`nowhere`", ["Rendering failed", "second", "nowhere"]),
    ],
)
def test_a_failure_is_named_and_leaves_the_site(
    book, capsys, code, text, expected
):
    before = published()
    write_chapter("second", code, text)
    assert main(["build"]) == 1
    error = capsys.readouterr().err
    assert all(part in error for part in expected), error
    assert published() == before
    assert not list(Path("_build").glob(".stage*"))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("build --require-real-data", "second had to simulate"),
        ("build --only frist", "nearest is 'first'"),
        ("build --jobs 0", "--jobs must be"),
        ("run frist", "nearest is 'first'"),
        ("run first -p tga x", "nearest is 'tag'"),
        ("run first -p n -1e3", "got -1000"),
        ("run first -p n 2.5", "n must be a whole number"),
        ("run first -o notebooks", "not written by conn-book"),
        ("run first -o _toc.yml/x", "not a folder"),
    ],
)
def test_refusals_exit_2(book, capsys, arguments, expected):
    before = published()
    assert main(arguments.split()) == 2
    error = capsys.readouterr().err
    assert expected in error and "Traceback" not in error
    assert published() == before


def test_run_writes_notebook_page_and_tables_and_text_stays_text(book):
    tag = '--<b>x</b> $a_$ {ref}`y` "; 1/0 #'
    assert (
        main(["run", "first", "-p", "n", "1e1", "-p", "tag", tag, "-o", "o"])
        == 0
    )
    article = page("o/first_html/index.html").article
    said = next(p for p in article.find_all("p") if "Twice n is 20" in p.text)
    assert said.text == f"Twice n is 20, says {tag}."
    assert pd.read_csv("o/first_tables/claims.csv").verdict[0] == "differs"
    assert nbformat.read("o/first.ipynb", 4).cells[-1].outputs


def test_plain_papermill_refuses_a_misspelt_name(book):
    command = [sys.executable, "-m", "papermill", "notebooks/first.ipynb"]
    done = subprocess.run(
        [*command, "out.ipynb", "-p", "m", "4"], capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "Unknown parameter 'm'" in done.stderr
