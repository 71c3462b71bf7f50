"""What every search offers the driver, and what it predicts for the planner."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from lexengine.base.arrays import Integers
from lexengine.base.control import Run
from lexengine.linalg.rows import Rows
from lexengine.search import prices


@dataclass(frozen=True, eq=False)
class Selection:
    """The vectors selected in levels 1 to `searched`, and the level of each.

    Rows are in basis coordinates: column j holds the coefficient of b_(j+1). `gains` are those of
    `Code`; None means that each row multiplies the size by |R|. So are the `bookmarks`.
    """

    rows: Rows
    levels: Integers
    searched: int
    gains: Integers | None = None
    bookmarks: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Estimate:
    """A prediction. `least_seconds` is what the work takes if every doubt falls its way.

    `obstacle` is a limit other than time and memory that the work is sure to pass.
    """

    method: str
    seconds: float
    memory_bytes: int
    least_seconds: float
    obstacle: str | None = None


def on_threads(seconds: float, threads: int) -> float:
    """How long work takes that one thread would do in so many seconds."""
    shared = 1 - prices.THREADED * threads / (seconds + prices.THREADED * threads)
    return seconds / (1 + prices.THREAD_GAIN * (threads - 1) * shared)


class Builder(Protocol):
    """Runs the levels of one spec, going on from a `Selection` given to its constructor."""

    def complete(self, run: Run) -> None:
        """Search the remaining levels, in slices."""

    def selection(self) -> Selection:
        """The finished levels. Any thread may ask, at any time."""
