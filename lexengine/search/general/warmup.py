"""Compiles the kernels of the general searches."""

from __future__ import annotations

from lexengine.base.control import Run
from lexengine.search.general import costs
from lexengine.search.general.builder import GeneralBuilder
from lexengine.search.general.verify import broken_word
from lexengine.spec import parse_spec

_LEE = {"weight": "lee", "min": 2}
_BASIS = [[1, 1, 1], [0, 1, 2], [0, 0, 1]]

# One spec for each kind of cell and each search; on this basis, tables are merged too.
_SAMPLES = (
    (costs.TABLE, _LEE),
    (costs.TABLE, {"weight": "lee", "multiple_of": 2}),
    (costs.TABLE, {"weight": "lee", "multiple_of": 40, "min": 1}),
    (costs.LIGHT, {"weight": "lee", "min": 3}),
    (costs.TREE, _LEE),
    (costs.WORDS, _LEE),
)


def warm_up() -> None:
    for method, condition in _SAMPLES:
        spec = {"ring": "Z80", "length": 3, "basis": _BASIS, "property": condition}
        GeneralBuilder(parse_spec({**spec, "zero_satisfies": True}), None, [method]).complete(Run())
    for start in (["1100"], ["1001", "0101", "0011"]):
        broken_word(
            parse_spec({"ring": "Z4", "length": 4, "property": _LEE, "start": start}), Run()
        )
