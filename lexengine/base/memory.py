"""The memory that a piece of work may hold, and the most that it has asked for."""

from __future__ import annotations

from collections.abc import Callable

from lexengine.base.errors import LimitExceeded
from lexengine.base.numerals import format_bytes
from lexengine.base.progress import Tracker


class Ledger:
    """`claim`, if given, is asked before the work's memory grows to a total, and may refuse: that
    is how jobs share one budget. `was_refused` says that it did."""

    def __init__(self, limit: int, claim: Callable[[int], bool] | None, tracker: Tracker) -> None:
        self.limit, self.peak, self.was_refused = limit, 0, False
        self._claim, self._tracker = claim, tracker

    def reserve(self, total_bytes: int) -> bool:
        """Ask to hold `total_bytes` in all. Call it before allocating."""
        if total_bytes > self.peak:
            if total_bytes > self.limit:
                return False
            if self._claim and not self._claim(total_bytes):
                self.was_refused = True
                return False
            self.peak = total_bytes
        return True

    def require(self, total_bytes: int, purpose: str) -> None:
        """As `reserve`, when there is no other way to go on."""
        if not self.reserve(total_bytes):
            raise LimitExceeded(
                "memory_bytes",
                f"{purpose} needs {format_bytes(total_bytes)}, which the memory limit of "
                f"{format_bytes(self.limit)} does not allow",
                f"; stopped {self._tracker.reached}",
            )
