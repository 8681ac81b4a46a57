"""Each name of release 0.1 still imports, and takes the same arguments.

signatures.txt lists what that release documented or its notebooks used. A
star marks an argument that had to be given by name.
"""

import importlib
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("signatures.txt").read_text("utf-8")
RELEASED = {
    name: arguments.split()
    for name, _, arguments in (x.partition(": ") for x in LINES.splitlines())
}


def resolve(name):
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError:
        parent, _, last = name.rpartition(".")
        return getattr(resolve(parent), last)


@pytest.mark.parametrize("name", RELEASED)
def test_released_name_keeps_its_arguments(name):
    found = resolve(name)
    if not RELEASED[name]:
        return
    signature = inspect.signature(found)
    names, required = [], {}
    for place, argument in enumerate(RELEASED[name]):
        key, optional, default = argument.lstrip("*").partition("=")
        names.append(key)
        parameter = signature.parameters[key]
        if not argument.startswith("*"):
            assert list(signature.parameters)[place] == key
            assert parameter.kind != parameter.KEYWORD_ONLY
        if optional and default != "...":
            assert repr(parameter.default).replace(" ", "") == default
        required[key] = not optional
    for key, parameter in signature.parameters.items():
        variable = parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL
        if not required.get(key) and parameter.kind not in variable:
            assert parameter.default is not parameter.empty, key


def test_a_path_that_never_existed_is_not_forwarded():
    for name in ("conn_lib.studies.nobody", "conn_lib.nothing"):
        with pytest.raises(ModuleNotFoundError):
            importlib.import_module(name)


def test_a_folder_that_a_pull_left_behind_hides_no_name(tmp_path):
    (tmp_path / "publishing" / "__pycache__").mkdir(parents=True)
    code = (
        f"import conn_lib; conn_lib.__path__.append({str(tmp_path)!r})\n"
        "from conn_lib.publishing import escape"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
