"""One recording, analysed: `analyse` returns a `Report`."""

from conn_book.report import sections
from conn_book.report.analysis import analyse
from conn_book.report.coupling import mixing_control
from conn_book.report.parameters import RULES
from conn_book.report.report import Report

__all__ = ["RULES", "Report", "analyse", "mixing_control", "sections"]
