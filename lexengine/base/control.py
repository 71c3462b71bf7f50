"""The controls of one piece of work.

Kernels cannot be interrupted, so work calls them in slices of a fraction of a second, with
`Run.check` in between. Any thread may read the progress, take the checkpoint or call `stop`.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from lexengine.base import host
from lexengine.base.errors import LimitExceeded, Stopped
from lexengine.base.memory import Ledger
from lexengine.base.progress import Clock, Progress, Tracker

T = TypeVar("T")


@cache
def _pool(pid: int) -> ThreadPoolExecutor:
    # Keyed by process, because threads do not survive a fork.
    return ThreadPoolExecutor(max_workers=256, thread_name_prefix=f"lexengine-{pid}")


class Checkpoint:
    """Where work offers what it has reached. For a construction that is a `Code`."""

    def __init__(self) -> None:
        self._make: Callable[[], Any] | None = None

    def offer(self, make: Callable[[], Any]) -> None:
        """`make` may be called by any thread, at any time."""
        self._make = make

    def take(self) -> Any:
        """None if nothing is on offer."""
        make = self._make
        return make() if make else None

    def drop(self) -> None:
        """Withdraw the offer, which keeps a search's tables alive."""
        self._make = None


class Run:
    """Threads and a stop switch, with the `clock`, the `tracker` of progress, the ledger of
    `memory` and the `checkpoint`.

    `threads` may be changed while it runs; no result depends on it. `on_progress` is called in the
    working thread.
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
        self.clock = Clock(seconds)
        self.tracker = Tracker(self.clock, on_progress)
        self.memory = Ledger(memory_bytes or host.default_budget(), claim, self.tracker)
        self.checkpoint = Checkpoint()
        self._stopping = False

    def stop(self) -> None:
        """Make the next `check` raise `Stopped`."""
        self._stopping = True

    def report(self, *, level: int, size: int | None = None, done: float | None = None) -> None:
        """Record progress, then `check`. `done` is the share of the whole cost that is behind."""
        self.tracker.record(level, size, done)
        self.check()

    def check(self) -> None:
        """Raise if the work has to end here."""
        self.tracker.tell()
        if self._stopping:
            raise Stopped(f"stopped {self.tracker.reached}")
        if self.clock.ran_out:
            ran_out = f"the time limit of {self.clock.limit:g} s ran out"
            raise LimitExceeded("seconds", ran_out, f" {self.tracker.reached}")

    def parallel(self, work: Callable[[int], T], parts: int) -> list[T]:
        """`work(0)` ... `work(parts - 1)`, each on a thread of its own, for `nogil` kernels."""
        if parts == 1:
            return [work(0)]
        others = [_pool(os.getpid()).submit(work, part) for part in range(1, parts)]
        try:
            first = work(0)
        finally:
            for future in others:  # they work on our arrays, so they must end first
                future.exception()
        return [first, *(future.result() for future in others)]
