"""The candidates that one hunt tries on two workers, against one."""

from __future__ import annotations

import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import harness
from benchmarks.stock import backends
from lexengine.client import Client
from tests.support.fleet import empty_fleet

TARGET = 1.8
# The best is soon found and meets no bound, so the rest of the time goes to like candidates.
HUNT: dict[str, Any] = {"ring": "Z4", "weight": "lee", "length": 20, "distance": 10}


def _hunt(backend: str, workers: int, seconds: float) -> tuple[int, float]:
    """The candidates tried, and the time from the submission to the end."""
    settings = {"batch_processes": 1, "api_processes": 1, "warm_up": False}
    with TemporaryDirectory() as folder, empty_fleet(Path(folder), backend, **settings) as fleet:
        fleet.start_broker()
        for _ in range(workers):
            fleet.start_worker("batch")
        fleet.start_api()
        with Client(fleet.url) as client:
            client.hunt(**HUNT, seconds=min(seconds, 4), seed=1)  # each worker loads its kernels
            began = time.perf_counter()
            ended = client.hunt(**HUNT, seconds=seconds, seed=2)
    harness.agree(not ended["optimal"], "the hunt ended early")
    return ended["tried"], time.perf_counter() - began


def _measure(backend: str, seconds: float) -> list[object]:
    (one, took_one), (two, took_two) = (_hunt(backend, workers, seconds) for workers in (1, 2))
    times = harness.duration(took_one), harness.duration(took_two)
    figures = f"{one:,} in {times[0]}", f"{two:,} in {times[1]}", harness.ratio(two / one)
    return [backend, *figures, harness.ratio(TARGET), harness.verdict(two >= TARGET * one)]


def main(quick: bool) -> None:
    seconds = 1 if quick else 30
    harness.table(
        f"Candidates in a hunt of {seconds} s for Z4, n = 20, Lee 10",
        ("Database", "One worker", "Two workers", "Ratio", "Target", "Verdict"),
        (_measure(backend, seconds) for backend in backends()),
    )


if __name__ == "__main__":
    harness.run(main)
