"""Compiles every kernel ahead of the first job. numba keeps the machine code on disk."""

from __future__ import annotations

from importlib import import_module

from lexengine.search import construct
from lexengine.spec import parse_spec

# Each has a `warm_up` of its own. Those that small jobs need come first.
_FAMILIES = (
    "search.binary.builder",
    "search.general.warmup",
    "search.classic.builder",
    "analysis.running",
    "search.classic.larger",
    "search.classic.nearest",
)


def warm_up_small() -> None:
    """Only the kernels that small codes over a ring need."""
    construct(parse_spec({"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}}))


def warm_up() -> None:
    for name in _FAMILIES:
        import_module(f"lexengine.{name}").warm_up()
