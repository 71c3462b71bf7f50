"""What the searches over any ring offer the builder, which chooses among them in each level."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Protocol

from lexengine.base.arrays import Elements
from lexengine.base.control import Run


class Cost(NamedTuple):
    seconds: float
    bytes: int


class Allowance(NamedTuple):
    """The seconds that a search may spend, and the bytes that are held beside its own."""

    seconds: float = math.inf
    other_bytes: int = 0


class GivesUp(Exception):
    """A search has spent its allowance, or was refused `needed_bytes`."""

    def __init__(self, needed_bytes: int = 0) -> None:
        self.needed_bytes = needed_bytes


class Search(Protocol):
    """If `is_sure`, its `cost` is that of the whole level. Otherwise it is only that of accepting
    a vector, and `spent` counts the seconds of all its threads so far.

    `bookmark` says in JSON how far it has come, and any thread may read it. Each bookmark names
    its level, and stays true however far the code is resumed from.
    """

    name: str
    is_sure: bool
    spent: float
    bookmark: Any

    @property
    def held_bytes(self) -> int: ...

    def cost(self) -> Cost: ...

    def find(self, run: Run, allowance: Allowance) -> Elements | None:
        """The least admissible candidate of the present level."""

    def clear(self) -> None:
        """Free its memory."""
