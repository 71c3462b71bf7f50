"""Every package that is imported directly is declared, and not just brought along by another."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
SHIPPED = ("lexengine", "service", "worker", "migrations")
TOOLING = ("tests", "benchmarks", "experiments")


def normal(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported(folders):
    for file in (file for folder in folders for file in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folders", "extras"), [(SHIPPED, ()), (TOOLING, PROJECT["optional-dependencies"].values())]
)
def test_what_is_imported_is_declared(folders, extras):
    declared = {normal(line) for lines in (PROJECT["dependencies"], *extras) for line in lines}
    outside = set(imported(folders)) - {*sys.stdlib_module_names, *SHIPPED, *TOOLING}
    outside -= {file.stem for file in (ROOT / "tests").rglob("*")}  # a script's neighbours
    providers = packages_distributions()
    assert "numpy" in outside
    assert {
        name for name in outside if not declared & set(map(normal, providers.get(name, [name])))
    } == set()
