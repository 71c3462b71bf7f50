"""The controls of the pieces of work within a hunt."""

from __future__ import annotations

from contextlib import suppress

from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded

_LOOK_SECONDS = 0.05


class Part(Run):
    """Work within a `whole`, whose memory and stop switch it shares."""

    def __init__(self, whole: Run, seconds: float, threads: int) -> None:
        super().__init__(threads=threads, seconds=seconds, memory_bytes=whole.memory.limit)
        self._whole, self.memory = whole, whole.memory

    def check(self) -> None:
        self._whole.check()
        super().check()


class Rival(Part):
    """The run of a lexicode, which ends once it cannot reach `size` words: a level multiplies the
    size by at most that of the ring. The levels that are spared are by far the slowest."""

    def __init__(self, whole: Run, seconds: float, size: int) -> None:
        super().__init__(whole, seconds, whole.threads)
        self.size, self._looked_at = size, 0.0

    def check(self) -> None:
        super().check()
        is_due = self.clock.elapsed > self._looked_at + _LOOK_SECONDS
        if is_due and (code := self.checkpoint.take()):
            self._looked_at = self.clock.elapsed
            if code.size * code.ring.size ** (code.length - code.searched) < self.size:
                raise LimitExceeded("seconds", "the lexicode is too small")


class Finish(Part):
    """Outlasts the whole's time, which a worker may cut short, but not its stop switch."""

    def check(self) -> None:
        with suppress(LimitExceeded):
            self._whole.check()
        Run.check(self)
