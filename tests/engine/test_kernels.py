"""What holds for all kernels: their cache, their shape, and that they run uncompiled."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import lexengine

ENGINE = Path(lexengine.__file__).parent

FILES = {
    "__init__": "",
    "numbers": "SHIFT = 100",
    "shapes": """
from typing import NamedTuple
class Pair(NamedTuple):
    first: int
    second: int
""",
    "helpers": """
from lexengine.base.jit import inlined, kernel
from sample import numbers
@kernel
def deep(x):
    return x + 10
@inlined
def helper(x):
    return deep(x) + numbers.SHIFT + 1000
""",
    "main": """
from __future__ import annotations
from lexengine.base.jit import kernel
from sample.helpers import helper
from sample.shapes import Pair
@kernel
def work(pair: Pair):
    return helper(pair.first)
""",
}
RUN = """
from sample.main import Pair, work
print(work(Pair(first=1, second=2)), work.stats.cache_hits.total())
"""


def test_a_cached_kernel_follows_all_that_it_is_made_of(tmp_path):
    package = tmp_path / "sample"
    package.mkdir()
    for name, text in FILES.items():
        (package / f"{name}.py").write_text(text)

    def after(name, old, new):
        """The result, and whether it came from the cache."""
        file = package / f"{name}.py"
        file.write_text(file.read_text().replace(old, new))
        done = subprocess.run([sys.executable, "-Bc", RUN], cwd=tmp_path, capture_output=True)
        result, hits = map(int, done.stdout.split())
        assert done.stderr.count(b"is compiling") == 1 - hits
        return result, hits

    assert after("main", "", "") == (1111, 0)
    assert after("__init__", "", "UNUSED = 1") == (1111, 1)
    assert after("helpers", "+ 1000", "+ 2000") == (2111, 0)
    assert after("helpers", "+ 10\n", "+ 20\n") == (2121, 0)
    assert after("numbers", "100", "200") == (2221, 0)
    fields = "    first: int\n", "    second: int\n"
    assert after("shapes", "".join(fields), "".join(reversed(fields))) == (2221, 0)


def test_kernels_are_short_and_take_few_parameters():
    kernels = {
        f"{file.relative_to(ENGINE)}: {node.name}": node
        for file in ENGINE.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.FunctionDef)
        and {"kernel", "inlined", "lean"} & set(map(ast.unparse, node.decorator_list))
    }
    assert len(kernels) > 50
    assert [name for name, node in kernels.items() if len(node.args.args) >= 8] == []
    assert [name for name, node in kernels.items() if node.end_lineno - node.lineno >= 60] == []


def weighing(ring, length, least, weight="hamming", **more):
    return {"ring": ring, "length": length, "property": {"weight": weight, "min": least}, **more}


UNCOMPILED = """
import json, sys, lexengine
code = lexengine.build(json.loads(sys.argv[1]), threads=1)
print(json.dumps([code.to_json(), lexengine.analyze(code, parts=json.loads(sys.argv[2]))]))
"""
WEIGHTS = ["minimum_weight", "weight_distribution"]


@pytest.mark.parametrize(
    ("spec", "parts"),
    [
        (weighing("F2", 20, 5), [*WEIGHTS, "covering_radius"]),
        (weighing("F2", 24, 8), WEIGHTS),
        (weighing("F2", 30, 13), WEIGHTS),
        (weighing("Z4", 8, 6, "lee"), [*WEIGHTS, "covering_radius"]),
        (weighing("Z4", 10, 10, "lee"), WEIGHTS),
        (weighing("Z6", 3, 2, basis=["111", "012", "001"], zero_satisfies=True), WEIGHTS),
        ({"ring": "Z9", "length": 4, "property": {"isotropic": True}}, WEIGHTS),
        (weighing("F3", 5, 3, construction="classic"), [*WEIGHTS, "covering_radius"]),
    ],
)
def test_small_cases_run_uncompiled(spec, parts):
    command = [sys.executable, "-c", UNCOMPILED, json.dumps(spec), json.dumps(parts)]
    printed = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    code = lexengine.build(spec)
    assert json.loads(printed) == [code.to_json(), lexengine.analyze(code, parts=parts)]
