"""What import-linter cannot say. It holds the direction of imports; see pyproject.toml."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]


def test_no_module_of_the_engine_is_in_a_circle():
    graph = grimp.build_graph("lexengine", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 100
    assert len(graph.find_children("lexengine")) <= 14


def imported_from(file):
    """The module and the name of every import in the file, inside functions too."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.module, alias.name) for alias in node.names)


@pytest.mark.parametrize("package", ["service", "worker", "migrations"])
def test_the_rooms_are_used_through_their_faces(package):
    used = {pair for file in (ROOT / package).rglob("*.py") for pair in imported_from(file)}
    assert used
    for module, name in used:
        top, *inner = module.split(".")
        assert top not in ("tests", "benchmarks")
        if top == "lexengine" and inner:
            assert len(inner) == 1, module
            face = ROOT / top / inner[0] / "__init__.py"
            assert name in {offered for _, offered in imported_from(face)}, (module, name)


@pytest.mark.parametrize(
    ("module", "heavy"),
    [("service.api", "numba"), ("service.cli", "numpy"), ("lexengine.client", "numpy")],
)
def test_what_starts_quickly_loads_nothing_heavy(module, heavy):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert module in loaded
    assert heavy not in loaded
