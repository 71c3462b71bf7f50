"""The controls of a public call, from its arguments."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from lexengine.base.control import Run
from lexengine.base.numerals import format_seconds
from lexengine.base.progress import Progress
from lexengine.base.values import read_integer
from lexengine.library.display import printable
from lexengine.spec import Limits

MAX_THREADS = 256

_BAR_COLUMNS = 24

OnProgress = Callable[[Progress], None]


def read_threads(value: int | None) -> int | None:
    return None if value is None else read_integer(value, "threads", 1, MAX_THREADS)


def run_for(limits: Limits, threads: int | None, on_progress: OnProgress | None) -> Run:
    def tell(at: Progress) -> None:
        if on_progress:
            on_progress(replace(at, size=printable(at.size)))

    return Run(
        threads=read_threads(threads),
        seconds=limits.seconds,
        memory_bytes=limits.memory_bytes,
        on_progress=on_progress and tell,
    )


@contextmanager
def with_bar(is_shown: bool, on_progress: OnProgress | None) -> Iterator[OnProgress | None]:
    """`on_progress`, and a bar on standard error. One line that is written over and over works in
    a terminal and in a notebook alike."""
    width = 0

    def draw(at: Progress) -> None:
        nonlocal width
        bar = ("━" * (_BAR_COLUMNS * at.level // max(at.levels, 1))).ljust(_BAR_COLUMNS, "·")
        left = f"about {format_seconds(max(1, at.seconds_left))} left" if at.seconds_left else ""
        text = ", ".join(filter(None, (f"{bar} {at.level:,} of {at.levels:,}", at.method, left)))
        width = max(width, len(text))
        print(f"\r{text:{width}}", end="", file=sys.stderr, flush=True)
        if on_progress:
            on_progress(at)

    try:
        yield draw if is_shown else on_progress
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def keeping_partial(run: Run, shown: Callable[[Any], object]) -> Iterator[None]:
    """Ctrl-C still raises `KeyboardInterrupt`, and that has what was reached as its `partial`."""
    try:
        try:
            yield
        except SystemError as error:  # numba wraps an interrupt that comes as a kernel returns
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            raise (cause if isinstance(cause, KeyboardInterrupt) else error) from None
    except KeyboardInterrupt as error:
        reached = run.checkpoint.take()
        vars(error)["partial"] = None if reached is None else shown(reached)
        if reached is not None:
            error.add_note(f"Stopped {run.tracker.reached}. See sys.last_value.partial.")
        raise
