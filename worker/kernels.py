"""Loads the kernels before the first job, and says what is going on when that takes long."""

from __future__ import annotations

import fcntl
import logging
import time

from numba.core import event

from lexengine.library import warm_up
from service.settings import Settings
from worker.sharing import host_folder

log = logging.getLogger(__name__)

_NEWS_SECONDS = 10.0


class _Reporter(event.Listener):  # type: ignore[misc]
    """numba calls it for each function that it has to compile, and not for a cached one."""

    def __init__(self) -> None:
        self.began = self._told = time.monotonic()
        self.count = 0

    def on_start(self, compilation: event.Event) -> None:
        if not compilation.data["dispatcher"].py_func.__module__.startswith("lexengine"):
            return
        now = time.monotonic()
        if not self.count:
            log.info(
                "compiling the kernels for this processor. It takes a few minutes, once: "
                "later starts take seconds. Jobs that are sent meanwhile will wait"
            )
        elif now - self._told > _NEWS_SECONDS:
            self._told = now
            log.info("still compiling: %d kernels in %.0f s", self.count, now - self.began)
        self.count += 1

    def on_end(self, compilation: event.Event) -> None:
        pass


def load(settings: Settings) -> None:
    # One worker compiles and the rest find its work: numba's cache is not safe for two writers.
    with (host_folder(settings) / "kernels").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            log.info("waiting for another worker on this host to load the kernels")
            fcntl.flock(lock, fcntl.LOCK_EX)
        reporter = _Reporter()
        with event.install_listener("numba:compile", reporter):
            warm_up()
    if reporter.count:
        log.info("compiled %d kernels in %.0f s", reporter.count, time.monotonic() - reporter.began)
