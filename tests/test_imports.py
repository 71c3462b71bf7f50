"""Imports run one way: the worker uses the service's store, and both use the engine."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SERVER_LIBRARIES = ("flask", "flask_smorest", "marshmallow", "celery", "sqlalchemy", "gunicorn")
FORBIDDEN = {
    "lexengine": ("service", "worker", "migrations", *SERVER_LIBRARIES),
    "service": ("worker",),
    "service/store": ("service.api", "service.cli", "flask", "celery"),
    "worker": ("service.api", "service.cli", "flask"),
    "migrations": ("service.api", "worker"),
}


def imports(file):
    """Every name that the file imports, inside functions too."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_direction(package):
    banned = tuple(f"{name}." for name in (*FORBIDDEN[package], "tests", "benchmarks"))
    found = [(file, name) for file in (ROOT / package).rglob("*.py") for name in imports(file)]
    assert found
    assert [(file, name) for file, name in found if f"{name}.".startswith(banned)] == []


@pytest.mark.parametrize(
    ("module", "heavy"),
    [("service.api", "numba"), ("service.cli", "numpy"), ("lexengine.client", "numpy")],
)
def test_what_starts_quickly_loads_nothing_heavy(module, heavy):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert module in loaded
    assert heavy not in loaded
