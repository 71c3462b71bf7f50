"""Compiles the kernels ahead of the jobs that need them, and says so.

A process of its own compiles them, those of small jobs first, while jobs are taken. A job that
finds a kernel missing compiles it, or waits for just that one, off its own clock.
"""

from __future__ import annotations

import fcntl
import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from numba.core import event

from lexengine import hunts
from lexengine.library import warm_up, warm_up_small
from service.broker import Broker
from service.settings import Settings
from worker.sharing import host_folder

log = logging.getLogger(__name__)

_NEWS_SECONDS = 30.0
_MARK_SECONDS = 60.0  # longer than one kernel takes; it matters only after a kill
_NICENESS = 5


class _Watcher(event.Listener):  # type: ignore[misc]
    """Calls `on_kernel` before each kernel that has to be compiled, and not for a cached one."""

    def __init__(self, on_kernel: Callable[[], None]) -> None:
        self._on_kernel = on_kernel

    def on_start(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"].py_func.__module__.startswith("lexengine"):
            self._on_kernel()

    def on_end(self, compilation: event.Event) -> None:
        pass


class _NotCached(BaseException):
    """It has to pass through numba, which rewords every `Exception`."""


def preload() -> None:
    """Load the kernels of small jobs, for forked processes to share, if that takes no compiling."""

    def give_up() -> None:
        raise _NotCached

    with suppress(_NotCached), event.install_listener("numba:compile", _Watcher(give_up)):
        warm_up_small()


class Compiler:
    def __init__(self, settings: Settings, broker: Broker) -> None:
        self._settings, self._broker = settings, broker
        self._began = self._told = time.monotonic()
        self._count = 0

    def run(self) -> None:
        os.nice(_NICENESS)
        with (host_folder(self._settings) / "kernels").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # the host's other workers then find it all done
            with event.install_listener("numba:compile", _Watcher(self._report)):
                warm_up_small()
                warm_up()
                hunts.warm_up()
        if self._count:
            self._broker.mark_compiling(0)
            log.info("compiled %d kernels in %.0f s", self._count, time.monotonic() - self._began)

    def _report(self) -> None:
        now = time.monotonic()
        if not self._count:
            log.info(
                "compiling the kernels for this processor, those of small jobs first. "
                "It takes some minutes, once; a job waits only for the kernels that it needs"
            )
        elif now - self._told > _NEWS_SECONDS:
            self._told = now
            log.info("still compiling: %d kernels in %.0f s", self._count, now - self._began)
        self._broker.mark_compiling(_MARK_SECONDS)
        self._count += 1


class _Stopwatch(event.Listener):  # type: ignore[misc]
    """Runs while any thread of this process is loading or compiling a kernel.

    `on_lap` gets the seconds of each such spell, before the kernel runs.
    """

    def __init__(self) -> None:
        self.on_lap: Callable[[float], None] | None = None
        self._lock = threading.Lock()
        self._depth = 0
        self._since: float | None = None

    @property
    def running_for(self) -> float:
        since = self._since
        return 0.0 if since is None else time.monotonic() - since

    def on_start(self, _: event.Event) -> None:
        with self._lock:
            self._depth += 1
            self._since = self._since or time.monotonic()

    def on_end(self, _: event.Event) -> None:
        with self._lock:
            self._depth -= 1
            if not self._depth:
                seconds, self._since = self.running_for, None
                if self.on_lap:
                    self.on_lap(seconds)


STOPWATCH = _Stopwatch()
event.register("numba:compiler_lock", STOPWATCH)
