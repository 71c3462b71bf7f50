"""Times GUAVA by GAP's own clock, so that loading it does not count."""

from __future__ import annotations

from typing import Any

from tests.support import gap


def guava(before: str, work: str, answer: str) -> tuple[Any, float] | None:
    """`answer`, an expression in the `result` of `work`, and the seconds. None without GAP."""
    if not gap.PROGRAM:
        return None
    clock = "NanosecondsSinceEpoch()"
    script = f"{before}\nbegan := {clock};; result := {work};; Say({clock} - began); Say({answer});"
    nanoseconds, found = gap.ask_gap(script)
    return found, nanoseconds / 1e9
