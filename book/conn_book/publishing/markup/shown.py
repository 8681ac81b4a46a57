"""The figures and tables that a notebook shows, read from its code."""

import ast
import re
from collections.abc import Iterable, Iterator
from typing import Any

from conn_lib.errors import InputError

_KINDS = {"figure": "fig", "table": "tab"}
_CLAIMS = ("judge", "show_claims")
_DECLARED = re.compile(r"^\s*# Shows: (.*)$", re.MULTILINE)
_REPEATS = (ast.For, ast.While, ast.ListComp, ast.DictComp, ast.GeneratorExp)


def shown_labels(cells: Iterable[Any], chapter: str) -> list[str]:
    """The labels of a chapter's figures and tables, in their order.

    A cell in which only a run could tell must say so itself, in comments of
    the form ``# Shows: fig-one, tab-two``.
    """
    labels: list[str] = []
    helpers: set[str] = set()
    for place, cell in enumerate(cells, 1):
        if cell.cell_type != "code":
            continue
        # Lines that start with % or ! are IPython's, and no Python.
        tree = ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source))
        found = list(_shown(tree, chapter, helpers))
        if declared := _DECLARED.findall(cell.source):
            found = re.findall(r"(?:fig|tab)-[\w-]+", " ".join(declared))
        if "" in found:
            raise InputError(
                f"Cell {place} of {chapter} ({cell.get('id')}) shows figures "
                "or tables from a loop or a function, or computes their "
                "names. List them there in a comment: `# Shows: fig-one, "
                "tab-two`, or `# Shows: nothing`."
            )
        labels += found
    return list(dict.fromkeys(labels))


def _shown(node: ast.AST, chapter: str, helpers: set[str]) -> Iterator[str]:
    """Yield labels, and "" for each that cannot be read from the code."""
    inner = [
        label
        for child in ast.iter_child_nodes(node)
        for label in _shown(child, chapter, helpers)
    ]
    if isinstance(node, ast.FunctionDef):
        helpers.update([node.name] if inner else [])
        return
    yield from [""] if inner and isinstance(node, _REPEATS) else inner
    if not isinstance(node, ast.Call):
        return
    function = ast.unparse(node.func)
    owner, _, method = function.partition(".")
    given = [*node.args, *(keyword.value for keyword in node.keywords)]
    if function in helpers or "chapter" in map(ast.unparse, given):
        yield ""
    elif owner == "chapter" and method in _CLAIMS:
        yield f"tab-{chapter}-claims"
    elif owner == "chapter" and method in _KINDS:
        names = [k.value for k in node.keywords if k.arg == "name"]
        match names or node.args[1:2]:
            case [ast.Constant(str(name))]:
                yield f"{_KINDS[method]}-{name}"
            case _:
                yield ""
