"""Compiles every kernel ahead of the first job. numba keeps the machine code on disk."""

from __future__ import annotations

from importlib import import_module

# Each has a `warm_up` of its own. Those that small jobs need come first.
_FAMILIES = (
    "search.binary.builder",
    "search.general.warmup",
    "search.classic.builder",
    "analysis.running",
)


def warm_up() -> None:
    for name in _FAMILIES:
        import_module(f"lexengine.{name}").warm_up()
