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
from itertools import pairwise, product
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
CONTROL_SECONDS = 2
_SOCKET = "BENCHMARK_BROKER_SOCKET"


def no_op_app(socket: str) -> Any:
    app = celery.Celery(broker=f"redis+socket://{socket}", backend=f"redis+socket://{socket}")
    app.task(name="nothing")(lambda: None)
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
    return lambda: app.send_task("nothing").get(timeout=60)


def _new_specs() -> Iterator[dict[str, Any]]:
    """Each has a family of its own, so that none can be cut from another's code."""
    for top, least in product(range(1, 10_000), (5, 6)):
        weight = [0, 10_000, 20_000 + top, 10_000]
        yield {"ring": "Z4", "length": 8, "property": {"weight": weight, "min": least * 10_000}}


def _median(work: Callable[[], object], count: int) -> float:
    return harness.timed(work, budget=60, most=count)[1]


def _latency(backend: str, quick: bool) -> list[object]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        service = stack.enter_context(running_service(folder, backend))
        no_op, specs, ended = _no_op(stack, folder), _new_specs(), []
        address = service.url.removeprefix("http://")
        connection = stack.enter_context(closing(http.client.HTTPConnection(address)))

        def job() -> None:
            connection.request("POST", "/v1/jobs?wait=60", json.dumps(next(specs)))
            ended.append(json.load(connection.getresponse()))

        rounds = [[_median(work, 40) for work in (job, no_op)] for _ in range(2 if quick else 8)]
    for done in ended:
        built = lexengine.build(done["spec"]).to_json()
        agree(done["code"] == built and not done["cached"], "a job's code")
    ours, plain = (statistics.median(times) for times in zip(*rounds[1:], strict=True))
    figures = duration(ours), duration(plain), harness.ratio(ours / plain), f"{TARGET}× or less"
    return [backend, *figures, verdict(ours <= TARGET * plain)]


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
    header = ("Database", "Job", "No-op task", "Ratio", "Target", "Verdict")
    harness.table("A small new job", header, (_latency(backend, quick) for backend in backends()))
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
