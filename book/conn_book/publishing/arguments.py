"""The commands of conn-book, their options and their help."""

import argparse
from pathlib import Path

from conn_lib import __version__


def command_parser() -> argparse.ArgumentParser:
    """The parser; the name of the command is left in `command`."""
    parser = argparse.ArgumentParser(
        prog="conn-book",
        description="Build the connectivity book, or rerun a chapter.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(
        dest="command", required=True, metavar="COMMAND"
    )

    build = commands.add_parser(
        "build", help="run the chapters and render _build/html"
    )
    build.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help="run only this chapter (repeatable); others stay as they were",
    )
    build.add_argument(
        "--jobs",
        type=int,
        metavar="N",
        help="chapters at a time (default: one a core, up to 4; those that "
        "grow at paper scale run alone)",
    )
    build.add_argument(
        "--require-real-data",
        action="store_true",
        help="fail if a simulated recording has to stand in for a real one",
    )

    pdf = commands.add_parser(
        "pdf", help="run the chapters and typeset _build/book.pdf; needs TeX"
    )
    pdf.add_argument(
        "--require-real-data", action="store_true", help="as for build"
    )

    commands.add_parser("list", help="list chapters, parameters and defaults")

    run = commands.add_parser(
        "run", help="run one chapter with other parameters"
    )
    run.add_argument("chapter", metavar="CHAPTER")
    report = commands.add_parser("report", help="analyse your own recording")
    _add_report(report)
    study = commands.add_parser(
        "study", help="compare conditions or groups in your own recordings"
    )
    _add_study(study)
    for command in (run, report, study):
        command.add_argument(
            "-p",
            "--parameter",
            action="append",
            default=[],
            nargs=2,
            metavar=("NAME", "VALUE"),
            help="set a parameter (repeatable)",
        )
    for command, content in [
        (run, "the notebook, page and tables (default: _build/runs)"),
        (report, "the page and the results (default: NAME_report)"),
        (study, "the page and the results (default: NAME_study)"),
    ]:
        command.add_argument(
            "-o",
            "--output",
            type=Path,
            metavar="DIR",
            help=f"folder for {content}",
        )
    for command in (build, pdf, run):
        command.add_argument(
            "--scale",
            choices=("default", "paper"),
            default="default",
            help="'paper' simulates as much as the papers did",
        )
    for command in (build, run, study):
        command.add_argument(
            "--scheduler",
            default="",
            metavar="ADDRESS",
            help="run the studies on this Dask cluster",
        )

    handout = commands.add_parser(
        "handout", help="write chapters and labs for students and instructor"
    )
    handout.add_argument("folder", type=Path, metavar="DIR")
    handout.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help="only this chapter (repeatable)",
    )
    handout.add_argument(
        "--students",
        type=int,
        metavar="N",
        help="give N students a seed each, and compute their answers",
    )
    handout.add_argument(
        "--seed", type=int, default=1, help="the first student's seed"
    )
    handout.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="chapters at a time"
    )

    _add_slides(
        commands.add_parser(
            "slides", help="write lecture slides for each week"
        )
    )

    init = commands.add_parser(
        "init", help="write an editable copy of the book's sources"
    )
    init.add_argument("folder", type=Path, metavar="DIR")
    return parser


def _add_report(report: argparse.ArgumentParser) -> None:
    report.epilog = "`conn-book list` shows the parameters of your_recording."
    report.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="EDF, BDF, BrainVision, EEGLAB, FIF, FieldTrip, array or table",
    )
    report.add_argument(
        "--sfreq",
        type=float,
        metavar="HZ",
        help="the sampling rate, if the file does not state it",
    )


def _add_study(study: argparse.ArgumentParser) -> None:
    study.set_defaults(chapter="group_study")
    study.epilog = "`conn-book list` shows the parameters of group_study."
    study.add_argument(
        "source",
        type=Path,
        metavar="SOURCE",
        help="a BIDS folder, or a table with the columns file, subject, and "
        "condition or group",
    )


def _add_slides(slides: argparse.ArgumentParser) -> None:
    slides.add_argument("folder", type=Path, metavar="DIR")
    slides.add_argument(
        "--week",
        action="append",
        default=[],
        type=int,
        metavar="N",
        help="only this week (repeatable)",
    )
    slides.add_argument(
        "--scale",
        choices=("default", "paper"),
        default="default",
        help="take the figures from the chapters at this scale",
    )
    slides.add_argument(
        "--jobs", type=int, metavar="N", help="chapters at a time"
    )
