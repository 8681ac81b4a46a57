import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement


def test_import_loads_nothing_heavy():
    code = "import sys, conn_lib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    heavy = {"mne", "numba", "scipy", "xarray", "pandas", "matplotlib"}
    assert not heavy & set(loaded.split())


def test_readme_example_prints_an_estimate_near_its_prediction(root, capsys):
    readme = (root / "README.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1], {})
    estimate, prediction = map(float, capsys.readouterr().out.split())
    assert estimate == pytest.approx(prediction, abs=0.03)
    assert estimate > 0.8


def test_pins_satisfy_the_ranges(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    text = "".join(p.read_text() for p in root.glob("requirements*.txt"))
    pins = dict(re.findall(r"^(\S+)==(\S+)$", text, re.MULTILINE))
    wanted = project["dependencies"] + project["optional-dependencies"]["test"]
    for requirement in map(Requirement, wanted):
        assert pins[requirement.name] in requirement.specifier
