"""`lexicode serve` at its first start, with no kernel compiled; and an API process's memory."""

from __future__ import annotations

import os
import random
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import harness
from benchmarks.harness import agree, duration, verdict
from lexengine.base import format_bytes
from tests.support.service import SMALL, Service, running_service
from tests.support.specs import OCTACODE

ADDRESS_SECONDS, FIRST_JOB_SECONDS = 5, 20


def _start(cold: bool) -> list[object]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        service = Service(folder, f"sqlite:///{folder}/lexicode.db", atlas=True)
        stack.callback(service.database.close)
        service.env |= {"NUMBA_CACHE_DIR": os.fspath(folder / "kernels")} if cold else {}
        began = time.monotonic()
        service.launch()
        stack.callback(service.process.kill)
        agree(service.get("/healthz").ok, "the first answer")
        address = time.monotonic() - began
        job = service.finish(service.submit(OCTACODE))
        answer = time.monotonic() - began - address
        agree(job["code"]["size"] == "256" and job["attempts"] == 1, "the first job")
    met = address <= ADDRESS_SECONDS and answer <= FIRST_JOB_SECONDS
    return ["None" if cold else "All", duration(address), duration(answer), verdict(met)]


def _requests(service: Service, count: int) -> Iterator[list[object]]:
    def largest() -> str:
        servers = [part for part in service.process.family() if "serve" in part.cmdline()]
        return format_bytes(max(server.memory_info().rss for server in servers))

    yield ["The start", "", largest()]
    chance, times = random.Random(1), []
    words = [chance.choices(range(4), k=24) for _ in range(10_000)]
    for _ in range(count):
        rows = [chance.choices(range(4), k=24) for _ in range(13)]
        code = service.build({"construction": "span", "ring": "Z4", "weight": "lee", "start": rows})
        path, began = f"/v1/codes/{code['hash']}/decode", time.monotonic()
        advice = re.findall(r"send ([\d,]+) or", service.post(path, {"words": words}).text)
        times.append(time.monotonic() - began)
        most = int(advice[0].replace(",", ""))
        agree(service.post(path, {"words": words[:most]}).ok, "the advised number of words")
    refusal = f"the slowest refusal of 10,000 took {duration(max(times))}"
    yield [f"Random words for {count} codes over Z4 of length 24", refusal, largest()]
    for size in range(4096, 4096 - count, -1):
        agree(service.get(f"/v1/rings/Z{size}").json()["size"] == size, "a ring")
    yield [f"{count} rings of about 4,096 elements", "", largest()]


def main(quick: bool) -> None:
    harness.table(
        f"The start (targets: {ADDRESS_SECONDS} s, and {FIRST_JOB_SECONDS} s more)",
        ("Kernels compiled", "Until the API answers", "Then until the first code", "Verdict"),
        (_start(cold) for cold in ([False] if quick else [True, False])),
    )
    with TemporaryDirectory() as folder, running_service(Path(folder), **SMALL) as service:
        rows = _requests(service, 1 if quick else 10)
        harness.table("An API process", ("After", "Note", "Resident memory"), rows)


if __name__ == "__main__":
    harness.run(main)
