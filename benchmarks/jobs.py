"""A small new job from submission to result, beside a no-op Celery task; and a job's controls.

The no-op task runs in a stock prefork worker, with the same broker program as its result backend.
The two are measured in alternating rounds. Every job is a new spec of the octacode's size.
"""

from __future__ import annotations

import http.client
import json
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import celery

import lexengine
from benchmarks import harness
from benchmarks.harness import agree, duration, verdict
from benchmarks.stock import backends
from service.launcher import broker_program
from tests.support.processes import Process, environment, until
from tests.support.service import Service, running_service
from tests.support.specs import hamming

TARGET = 5
PACES = {"20 ms apart": 0.02, "back to back": 0.0}
CONTROL_SECONDS = 2
_SOCKET = "BENCHMARK_BROKER_SOCKET"


def _nothing() -> None:
    pass


def no_op_app(socket: str) -> Any:
    app = celery.Celery(broker=f"redis+socket://{socket}", backend=f"redis+socket://{socket}")
    app.task(name="nothing")(_nothing)
    return app


def run_no_op_worker() -> None:
    no_op_app(os.environ[_SOCKET]).worker_main(["worker", "--concurrency=2", "--loglevel=error"])


def _no_op(stack: ExitStack, folder: Path) -> Callable[[], object]:
    socket = folder / "no-op.sock"
    broker = [broker_program(), "--port", "0", "--unixsocket", str(socket), "--save", ""]
    worker = [sys.executable, "-c", "import benchmarks.jobs as jobs; jobs.run_no_op_worker()"]
    for name, command in ("broker", broker), ("worker", worker):
        env = environment() | {_SOCKET: str(socket)}
        stack.callback(Process(command, env, folder / f"no-op-{name}.log").kill)
        until(socket.exists, "the broker to start")
    app = no_op_app(str(socket))
    return lambda: app.send_task("nothing").get(timeout=20)


def _new_specs() -> Iterator[dict[str, Any]]:
    """Each has a family of its own, so that none can be cut from another's code."""
    for unit in range(20, 41):
        for two in range(unit + 1, 2 * unit + 1):
            condition = {"weight": [0, unit, two, unit], "min": 6 * unit}
            yield {"ring": "Z4", "length": 8, "property": condition}


def _times(work: Callable[[], object], count: int, pause: float) -> Iterator[float]:
    for _ in range(count):
        if pause:
            time.sleep(pause)
        began = time.perf_counter()
        work()
        yield time.perf_counter() - began


def _latency(backend: str, quick: bool) -> Iterator[list[object]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        service = stack.enter_context(running_service(folder, backend))
        no_op, specs, ended = _no_op(stack, folder), _new_specs(), []
        no_op()  # its worker has now started
        address = service.url.removeprefix("http://")
        connection = stack.enter_context(closing(http.client.HTTPConnection(address)))

        def job() -> None:
            connection.request("POST", "/v1/jobs?wait=60", json.dumps(next(specs)))
            ended.append(json.load(connection.getresponse()))

        for work in (job, no_op) * 10:
            work()
        for pace, pause in PACES.items():
            times: dict[Callable[[], object], list[float]] = {job: [], no_op: []}
            for work in (job, no_op) * (1 if quick else 14):
                times[work] += _times(work, 20, pause)
            ours, plain = map(statistics.median, times.values())
            figures = duration(ours), duration(plain), harness.ratio(ours / plain)
            yield [backend, pace, *figures, verdict(ours <= TARGET * plain)]
    for done in ended:
        built = lexengine.build(done["spec"]).to_json()
        agree(done["code"] == built and not done["cached"], "a job's code")


def _controls(service: Service, name: str, spec: dict[str, Any], seconds: float) -> list[object]:
    job, reports = service.submit(spec), dict[float, float]()
    while (ran := service.job(job)["seconds"]) < seconds:
        reports.setdefault(ran, time.monotonic())
        time.sleep(0.02)
    silence = max(later - earlier for earlier, later in pairwise([*reports.values()][1:]))
    began = time.monotonic()
    service.delete(f"/v1/jobs/{job['id']}")
    until(lambda: service.job(job).get("partial"), "the worker to stop")
    stopped = time.monotonic() - began
    met = max(silence, stopped) < CONTROL_SECONDS
    return [name, duration(silence), duration(stopped), verdict(met)]


def main(quick: bool) -> None:
    harness.table(
        f"A small new job (target: {TARGET}× or less)",
        ("Database", "Sent", "Job", "No-op task", "Ratio", "Verdict"),
        (line for backend in backends() for line in _latency(backend, quick)),
    )
    long = {
        "Binary, n = 18,000, d = 5": hamming(18_000, 5),
        "Binary, n = 72, d = 19": hamming(72, 19),
        "F3, n = 500, d = 6": hamming(500, 6, "F3"),
        "F3, n = 64, d = 27": hamming(64, 27, "F3"),
    }
    with TemporaryDirectory() as folder, running_service(Path(folder)) as service:
        harness.table(
            f"A running job's controls (target: {CONTROL_SECONDS} s)",
            ("Job", "Longest gap in its progress", "From cancel until it has stopped", "Verdict"),
            (_controls(service, *case, 10) for case in [*long.items()][: 1 if quick else None]),
        )


if __name__ == "__main__":
    harness.run(main)
