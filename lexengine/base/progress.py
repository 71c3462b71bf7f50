"""How far a piece of work has come, and how long it has taken."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

_CALLBACK_SECONDS = 0.1


@dataclass(frozen=True)
class Progress:
    """Where work stands: `level` of `levels` steps are done, and the code has `size` words.

    >>> import lexengine
    >>> def tell(progress):
    ...     share = progress.level / progress.levels  # for a bar of your own
    >>> lexengine.lexicode("F2", 24, 8, on_progress=tell).size
    4096
    """

    level: int
    levels: int
    size: int
    method: str
    seconds_left: float | None


class Clock:
    """The seconds since the work began, and the `limit` on them, if there is one."""

    def __init__(self, limit: float | None) -> None:
        self.limit = limit
        self._started = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def excuse(self, seconds: float) -> None:
        """Leave out time that was not the work's own."""
        self._started += min(seconds, self.elapsed)

    @property
    def ran_out(self) -> bool:
        return self.limit is not None and self.elapsed > self.limit


class Tracker:
    """The working thread writes here, and any thread may read `progress`."""

    def __init__(self, clock: Clock, on_progress: Callable[[Progress], None] | None) -> None:
        self.level, self.levels, self.size, self.method = 0, 0, 1, ""
        self.expected_seconds: Callable[[], float] | None = None
        self._clock, self._on_progress = clock, on_progress
        self._told = self._done = 0.0
        self._first_done: float | None = None

    @property
    def progress(self) -> Progress:
        return Progress(self.level, self.levels, self.size, self.method, self._seconds_left())

    @property
    def reached(self) -> str:
        return f"after level {self.level} of {self.levels}"

    def record(self, level: int, size: int | None, done: float | None) -> None:
        self.level = level
        if size is not None:
            self.size = size
        if done is not None:
            self._done = done
            if self._first_done is None:  # resumed work starts part of the way through
                self._first_done = done

    def tell(self) -> None:
        """Call `on_progress`, at most ten times a second."""
        if self._on_progress and (now := self._clock.elapsed) - self._told >= _CALLBACK_SECONDS:
            self._told = now
            self._on_progress(self.progress)

    def _seconds_left(self) -> float | None:
        if self.level == self.levels > 0:
            return 0.0
        elapsed, gained = self._clock.elapsed, self._done - (self._first_done or 0.0)
        if gained > 0.01:
            return elapsed * max(0.0, 1 - self._done) / gained
        if self.expected_seconds is None:
            return None
        # Past its prediction and with no measure of its own, work is as likely as not half done.
        return max(self.expected_seconds() - elapsed, elapsed)
