"""The controls of a public call, from its arguments."""

from __future__ import annotations

from collections.abc import Callable

from lexengine.base.control import Run
from lexengine.base.progress import Progress
from lexengine.base.values import read_integer
from lexengine.spec import Limits

MAX_THREADS = 256


def read_threads(value: int | None) -> int | None:
    return None if value is None else read_integer(value, "threads", 1, MAX_THREADS)


def run_for(
    limits: Limits, threads: int | None, on_progress: Callable[[Progress], None] | None
) -> Run:
    return Run(
        threads=read_threads(threads),
        seconds=limits.seconds,
        memory_bytes=limits.memory_bytes,
        on_progress=on_progress,
    )
