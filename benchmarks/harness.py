"""What all benchmarks share: timing, peak memory, Markdown tables and the command line."""

from __future__ import annotations

import argparse
import statistics
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import psutil

T = TypeVar("T")


def timed(work: Callable[[], T], budget: float = 1.0, most: int = 200) -> tuple[T, float]:
    """The result of `work` and its median time, over as many runs as `budget` seconds allow."""
    times: list[float] = []
    while True:
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
        if sum(times) >= budget or len(times) >= most:
            return result, statistics.median(times)


def peak_memory(work: Callable[[], T]) -> tuple[T, int]:
    """The result of `work` and the whole process's greatest resident size meanwhile."""
    process, over = psutil.Process(), threading.Event()
    peak = process.memory_info().rss

    def watch() -> None:
        nonlocal peak
        while not over.wait(0.005):
            peak = max(peak, process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        result = work()
    finally:
        over.set()
        watcher.join()
    return result, max(peak, process.memory_info().rss)


def agree(same: bool, what: str) -> None:
    """A time counts only if both sides gave the same answer."""
    if not same:
        raise SystemExit(f"the outputs differ: {what}")


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{_figure(seconds / size)} {unit}"
    return f"{_figure(seconds / 1e-6)} µs"


def ratio(value: float) -> str:
    return f"{_figure(value)}×"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def verdict(met: bool) -> str:
    return "met" if met else "missed"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def run(main: Callable[[bool], None]) -> None:
    """The command line of a benchmark that has no flags of its own."""
    parser = argparse.ArgumentParser(description=main.__globals__["__doc__"])
    parser.add_argument("--quick", action="store_true", help="small cases, to see that it runs")
    main(parser.parse_args().quick)
