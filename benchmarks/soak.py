"""Jobs under random kills. Every acknowledged job must end in exactly one result, the right one.

About once a second, kill -9 hits one process of a worker, a whole worker, the API or the broker.
What was killed is started again. A client repeats a submission until it is acknowledged.

Every setting has its default but one: checkpoints may come sooner, so that jobs this short resume.
"""

from __future__ import annotations

import random
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import requests
import sqlalchemy as sa

import lexengine
from benchmarks import harness
from benchmarks.stock import backends
from service.store import codes, models
from tests.support.fleet import Fleet, empty_fleet
from tests.support.processes import Process, free_port, until
from tests.support.service import Json

CHECKPOINT_SECONDS = 0.1
VICTIMS = {"busy process": 10, "any process": 4, "worker": 1, "API": 1, "broker": 2}


def _specs(count: int) -> list[Json]:
    """On random bases, so that no two share their work. They take up to some tenths of a second."""
    kinds = [("Z4", 10, "lee", 4), ("F3", 19, "hamming", 6), ("Z4", 19, "lee", 6)]
    kinds.append(("F2", 38, "hamming", 8))
    specs: list[Json] = []
    for ring, length, weight, least in kinds:
        spec = {"ring": ring, "length": length, "property": {"weight": weight, "min": least}}
        vary = {"/basis": {"random": count // len(kinds), "seed": 1}}
        specs += lexengine.expand_batch({"spec": spec, "vary": vary})
    random.Random(1).shuffle(specs)
    return specs


def _acknowledged(fleet: Fleet, spec: Json) -> Json | None:
    with suppress(requests.RequestException):
        if (response := fleet.post("/v1/jobs", spec)).ok:
            return dict(response.json())
    return None


def _submit(fleet: Fleet, specs: list[Json], over: threading.Event) -> list[Json]:
    jobs = []
    try:
        for spec in specs:
            jobs.append(until(partial(_acknowledged, fleet, spec), "an acknowledgement"))
            time.sleep(0.08)
        until(lambda: not _count(fleet, models.jobs.c.finished_at.is_(None)), "the end", 1800)
    finally:
        over.set()
    return jobs


def _count(fleet: Fleet, *conditions: sa.ColumnElement[bool]) -> int:
    query = sa.select(sa.func.count()).select_from(models.jobs).where(*conditions)
    with fleet.database.connect() as connection:
        return connection.execute(query).scalar_one()


def _busy(fleet: Fleet) -> set[int]:
    with fleet.database.connect() as connection:
        names = connection.scalars(sa.select(models.jobs.c.worker).filter_by(status="running"))
        return {int(name.split(":")[1]) for name in names}


def _kill_until(fleet: Fleet, over: threading.Event, ready: threading.Event) -> Counter[str]:
    starts: dict[str, Callable[[], Process]] = {
        "broker": fleet.start_broker,
        "API": partial(fleet.start_api, free_port()),
        **dict.fromkeys(("one", "other"), partial(fleet.start_worker, "short", "medium", "long")),
    }
    parts = {name: start() for name, start in starts.items()}
    chance, kills = random.Random(1), Counter[str]()
    ready.set()
    while not over.wait(chance.expovariate(1.2)):
        [victim] = chance.choices([*VICTIMS], [*VICTIMS.values()])
        name = victim if victim in parts else chance.choice(["one", "other"])
        family = parts[name].family()[1:]
        if victim == "busy process":
            busy = _busy(fleet)
            family = [process for process in family if process.pid in busy]
        if not victim.endswith("process"):
            parts[name].kill()
        elif family:
            with suppress(psutil.NoSuchProcess):
                chance.choice(family).kill()
        else:
            continue
        kills[victim] += 1
        for name in [name for name, part in parts.items() if part.popen.poll() is not None]:
            parts[name] = starts[name]()
    return kills


def _soak(backend: str, specs: list[Json], expected: list[Json]) -> list[object]:
    over, ready, began = threading.Event(), threading.Event(), time.monotonic()

    def client() -> list[Json]:
        ready.wait(300)
        return _submit(fleet, specs, over)

    with (
        TemporaryDirectory() as folder,
        empty_fleet(Path(folder), backend, checkpoint_seconds=CHECKPOINT_SECONDS) as fleet,
        ThreadPoolExecutor(1) as pool,
    ):
        submitted = pool.submit(client)
        kills = _kill_until(fleet, over, ready)
        ended = [fleet.job(job) for job in submitted.result()]
        right = sum(job["code"] == code for job, code in zip(ended, expected, strict=True))
        once = _count(fleet) == codes.count(fleet.database) == len(specs)
    again = sum(job["attempts"] > 1 for job in ended)
    listed = ", ".join(f"{victim} {kills[victim]}" for victim in VICTIMS)
    figures = harness.duration(time.monotonic() - began), listed, again, right
    return [backend, *figures, harness.verdict(right == len(specs) and once)]


def main(quick: bool) -> None:
    specs = _specs(40 if quick else 1000)
    expected = [lexengine.build(spec).to_json() for spec in specs]
    harness.table(
        f"{len(specs):,} jobs under random kills "
        f"(default settings, but LEXICODE_CHECKPOINT_SECONDS={CHECKPOINT_SECONDS})",
        (
            "Database",
            "Time",
            "Kills",
            "Jobs taken up again",
            "Right results",
            "None lost or doubled",
        ),
        (_soak(backend, specs, expected) for backend in backends()),
    )


if __name__ == "__main__":
    harness.run(main)
