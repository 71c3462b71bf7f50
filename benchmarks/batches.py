"""Small specs in one batch under `lexicode serve`, from the submission until all are stored."""

from __future__ import annotations

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import lexengine
from benchmarks import harness
from benchmarks.stock import backends
from lexengine.client import Client
from service.store import codes
from tests.support.service import running_service

TARGET = 300
SPEC = {"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 4}}


def _measure(backend: str, count: int) -> list[object]:
    request = {"spec": SPEC, "vary": {"/basis": {"random": count, "seed": 1}}}
    with (
        TemporaryDirectory() as folder,
        running_service(Path(folder), backend) as service,
        Client(service.url) as client,
    ):
        began = time.perf_counter()
        accepted = client.batch(request)
        answered = time.perf_counter() - began
        batch = client.wait(accepted)
        rate = count / (time.perf_counter() - began)
        harness.agree(codes.count(service.database) == count, "not every code was stored")
        best = client.fetch(batch["best"])
        harness.agree(best == lexengine.build(best["spec"]).to_json(), "the best code")
    figures = harness.duration(answered), f"{rate:,.0f}", TARGET
    return [backend, *figures, harness.verdict(rate >= TARGET)]


def main(quick: bool) -> None:
    count = 300 if quick else 10_000
    harness.table(
        f"A batch of {count:,} random bases for Z4, n = 8, Lee 4",
        ("Database", "Accepted in", "Codes/s", "Target", "Verdict"),
        (_measure(backend, count) for backend in backends()),
    )


if __name__ == "__main__":
    harness.run(main)
