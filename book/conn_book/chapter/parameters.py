"""Reading a notebook's parameters, and checking them while it runs."""

import ast
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass
from typing import Any

from conn_book.chapter.rules import Rule
from conn_lib import checks
from conn_lib.errors import InputError

_INJECTED_HEADER = "# Parameters\n"


@dataclass(frozen=True)
class Parameter:
    """One line of a parameters cell: ``name: type = default  # help``."""

    name: str
    type: str
    default: Any
    help: str


def declared_parameters(source: str) -> dict[str, Parameter]:
    """Parse the source of a parameters cell."""
    lines, found = source.splitlines(), {}
    for node in ast.parse(source).body:
        match node:
            case ast.AnnAssign(
                target=ast.Name(name), value=ast.expr() as value
            ):
                last = lines[(node.end_lineno or 1) - 1].encode()
                comment = last[node.end_col_offset :].decode()
                found[name] = Parameter(
                    name,
                    ast.unparse(node.annotation),
                    ast.literal_eval(value),
                    comment.strip(" #"),
                )
            case _:
                raise InputError(
                    f"The parameters cell has {ast.unparse(node)!r}. Write "
                    "each line as `name: type = literal  # help`."
                )
    return found


def check_parameters(
    namespace: MutableMapping[str, Any], rules: Mapping[str, Rule]
) -> None:
    """Refuse unknown names and bad values; convert the rest in place.

    papermill only warns of a name that the notebook does not have. The names
    that it set are read from the cell that it injected, in IPython's history
    of inputs, so a reader's own variables are never mistaken for them.
    """
    history = namespace.get("_ih", [])
    injected = [cell for cell in history if cell.startswith(_INJECTED_HEADER)]
    for node in ast.walk(ast.parse(injected[-1] if injected else "")):
        if isinstance(node, ast.Assign):
            for target in node.targets:
                checks.known_name("parameter", ast.unparse(target), rules)
    missing = [name for name in rules if name not in namespace]
    if missing:
        raise InputError(
            f"The parameters {missing} are not set. Run the parameters cell."
        )
    namespace.update(
        {name: rule(name, namespace[name]) for name, rule in rules.items()}
    )
