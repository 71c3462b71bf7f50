"""One piece of work's threads, limits, progress and stop switch.

Kernels cannot be interrupted, so work calls them in slices of a fraction of a second, with
`Run.check` in between. Any thread may read `progress`, take a `snapshot` or call `stop`.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from lexengine import host
from lexengine.errors import LimitExceeded, Stopped
from lexengine.numerals import format_bytes

if TYPE_CHECKING:
    from lexengine.code import Code

T = TypeVar("T")

_CALLBACK_SECONDS = 0.1


@dataclass(frozen=True)
class Progress:
    """Where work stands: `level` of `levels` steps are done, and the code has `size` words."""

    level: int
    levels: int
    size: int
    method: str
    seconds_left: float | None


@cache
def _pool(pid: int) -> ThreadPoolExecutor:
    # Keyed by process, because threads do not survive a fork.
    return ThreadPoolExecutor(max_workers=256, thread_name_prefix=f"lexengine-{pid}")


class Run:
    """The controls of one piece of work.

    `threads` may be changed while it runs; no result depends on it. `claim`, if given, is asked
    before the work's memory grows to a total, and may refuse: that is how jobs share one budget.
    `on_progress` is called in the working thread, at most ten times a second.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        memory_bytes: int | None = None,
        seconds: float | None = None,
        claim: Callable[[int], bool] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.threads = threads or host.cores()
        self.memory_bytes = memory_bytes or host.default_budget()
        self.seconds = seconds
        self.peak_bytes = 0
        self.was_refused = False  # by `claim`
        self.expected_seconds: Callable[[], float] | None = None
        self.snapshot: Callable[[], Code | None] = lambda: None
        self.level, self.levels, self.size, self.method = 0, 0, 1, ""
        self._claim = claim
        self._on_progress = on_progress
        self._started = self._called = time.monotonic()
        self._first_done: float | None = None
        self._done = 0.0
        self._stopping = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def progress(self) -> Progress:
        return Progress(self.level, self.levels, self.size, self.method, self._seconds_left())

    def _seconds_left(self) -> float | None:
        if self.level == self.levels > 0:
            return 0.0
        gained = self._done - (self._first_done or 0.0)
        if gained > 0.01:
            return self.elapsed * max(0.0, 1 - self._done) / gained
        if self.expected_seconds is None:
            return None
        # Past its prediction and with no measure of its own, work is as likely as not half done.
        return max(self.expected_seconds() - self.elapsed, self.elapsed)

    def stop(self) -> None:
        """Make the next `check` raise `Stopped`."""
        self._stopping = True

    def report(self, *, level: int, size: int | None = None, done: float | None = None) -> None:
        """Record progress, then `check`. `done` is the share of the whole cost that is behind."""
        self.level = level
        if size is not None:
            self.size = size
        if done is not None:
            self._done = done
            if self._first_done is None:  # resumed work starts part of the way through
                self._first_done = done
        self.check()

    def check(self) -> None:
        """Raise if the work has to end here."""
        now = time.monotonic()
        if self._on_progress and now - self._called >= _CALLBACK_SECONDS:
            self._called = now
            self._on_progress(self.progress)
        if self._stopping:
            raise Stopped(f"stopped {self._reached()}")
        if self.seconds is not None and now - self._started > self.seconds:
            raise LimitExceeded(
                "seconds", f"the time limit of {self.seconds:g} s ran out {self._reached()}"
            )

    def reserve(self, total_bytes: int) -> bool:
        """Ask to hold `total_bytes` in all. Call it before allocating."""
        if total_bytes > self.peak_bytes:
            if total_bytes > self.memory_bytes:
                return False
            if self._claim and not self._claim(total_bytes):
                self.was_refused = True
                return False
            self.peak_bytes = total_bytes
        return True

    def require(self, total_bytes: int, purpose: str) -> None:
        """As `reserve`, when there is no other way to go on."""
        if not self.reserve(total_bytes):
            raise LimitExceeded(
                "memory_bytes",
                f"{purpose} needs {format_bytes(total_bytes)}, which the memory limit of "
                f"{format_bytes(self.memory_bytes)} does not allow; stopped {self._reached()}",
            )

    def parallel(self, work: Callable[[int], T], parts: int) -> list[T]:
        """`work(0)` ... `work(parts - 1)`, each on a thread of its own, for `nogil` kernels."""
        if parts == 1:
            return [work(0)]
        others = [_pool(os.getpid()).submit(work, part) for part in range(1, parts)]
        try:
            first = work(0)
        finally:
            wait(others)
        return [first, *(future.result() for future in others)]

    def _reached(self) -> str:
        return f"after level {self.level} of {self.levels}"
