"""The notebooks of release 0.1, unchanged, on today's code.

Run them with ``make test-released``. Each leaves its tables and claims in
_build/released/CHAPTER.
"""

import io
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from conn_book.chapter.claims_file import read_claims, write_claims
from conn_book.chapter.outputs import Outputs
from conn_book.publishing.build import build_book
from conn_book.publishing.chapters import executed_chapter
from conn_book.publishing.sources import Sources

pytestmark = pytest.mark.released

RELEASE = "7db6dad"
HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
KEPT = ROOT / "_build" / "released"
LINES = (HERE / "parameters.txt").read_text("utf-8").splitlines()
CHAPTERS = [line.partition(":")[0] for line in LINES]


@pytest.fixture
def released(tmp_path):
    """The book as the released ``conn-book init`` copied it."""
    paths = ["_config.yml", "_toc.yml", "book", "notebooks"]
    command = ["git", "-C", ROOT, "archive", RELEASE, *paths]
    done = shutil.which("git") and subprocess.run(command, capture_output=True)
    if not done or done.returncode:
        pytest.skip(
            f"needs the commit {RELEASE}: use a clone with its history, or "
            "run `git fetch --unshallow`."
        )
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            path = tmp_path / member.name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    sources = Sources(tmp_path, tmp_path / "_build")
    assert sources.chapters == CHAPTERS
    return sources


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_released_notebook_runs_and_gives_its_verdicts(released, chapter):
    shutil.rmtree(KEPT / chapter, ignore_errors=True)
    outputs = Outputs.of(executed_chapter(released, chapter, "default", 1)[0])
    outputs.write_tables(KEPT / chapter)
    write_claims(outputs.claims, KEPT / chapter)
    assert outputs.figures and outputs.tables
    then = read_claims(HERE / "files" / "claims-v1.csv")
    then = then[then.chapter == chapter].set_index("claim").verdict.to_dict()
    for claim in outputs.claims:
        if "stand-in" in claim["scale"]:
            then[claim["claim"]] = "not testable"
    assert {c["claim"]: c["verdict"] for c in outputs.claims} == then


def test_a_copy_made_by_the_released_init_builds(released):
    build_book(released, only=CHAPTERS[:1])
    site = released.build / "html"
    assert len(list(site.glob("notebooks/*.html"))) == len(CHAPTERS)
    assert "run_study" in (site / "book" / "api.html").read_text("utf-8")
