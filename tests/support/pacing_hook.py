"""Loaded as `sitecustomize` into the processes that a `Pacer` paces. Not to be imported."""

import os
import signal
import time
from pathlib import Path

from lexengine.base.control import Run

_FOLDER = Path(__file__).parent
_report = Run.report


def _order(run: Run, level: int) -> str | None:
    try:
        action, from_level = (_FOLDER / f"order-{run.tracker.levels}").read_text().split()
    except FileNotFoundError:
        return None
    return action if level >= int(from_level) else None


def _paced_report(run: Run, *, level: int, size: int | None = None, **more: float | None) -> None:
    _report(run, level=level, size=size, **more)
    with (_FOLDER / f"trace-{run.tracker.levels}").open("a") as trace:
        trace.write(f"{level}\n")
    while action := _order(run, level):
        if action == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if action == "hold":
            run.check()
        time.sleep(0.02)


Run.report = _paced_report  # type: ignore[method-assign,assignment]
