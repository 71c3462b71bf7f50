"""Requests a second for a stored code by its hash, beside a bare Flask route.

Both run under the service's own gunicorn set-up, on loopback, in alternating rounds. The service's
access rules and rate limit are in its path, and each request asks for another of 1,000 codes.
"""

from __future__ import annotations

import http.client
import json
import random
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Flask

from benchmarks import harness
from benchmarks.stock import backends, migrated, real_codes
from service import http_server
from service.settings import Settings
from service.store import codes
from tests.support.processes import LEXICODE, Process, environment
from tests.support.service import Api, announced_url

TARGET = 0.5
CONNECTIONS = 16
KEY = "a-key-for-this-benchmark"

_BARE = (sys.executable, "-c", "from benchmarks.load import serve_bare; serve_bare()")
_SCRIPT = """
local requests, at = {}, 0
init = function()
  for path in io.lines([[%s]]) do requests[#requests + 1] = wrk.format("GET", path) end
end
request = function() at = at %% #requests + 1; return requests[at] end
"""


def serve_bare() -> None:
    app = Flask(__name__)
    app.get("/v1/codes/<code_hash>")(lambda code_hash: "ok")
    listener = http_server.listen("127.0.0.1", 0)
    print(f"Lexicode's bare route is at {http_server.address(listener)}", flush=True)
    http_server.run(app, listener, Settings())


@contextmanager
def _server(command: Sequence[str], log: Path, **settings: object) -> Iterator[str]:
    process = Process(command, environment(**settings), log)
    try:
        yield announced_url(process)
    finally:
        process.kill()


def _wrk(url: str, paths: list[str], seconds: int) -> float:
    with TemporaryDirectory() as folder:
        listed, script = Path(folder, "paths"), Path(folder, "paths.lua")
        listed.write_text("\n".join(paths))
        script.write_text(_SCRIPT % listed)
        options = ["-t1", f"-c{CONNECTIONS}", f"-d{seconds}", f"-HAuthorization: Bearer {KEY}"]
        report = subprocess.check_output(["wrk", *options, "-s", script, url], text=True)
    harness.agree("Non-2xx" not in report and "Socket errors" not in report, report)
    return float(re.findall(r"Requests/sec:\s*(\S+)", report)[0])


def _ask(url: str, paths: list[str], seconds: int) -> float:
    connection = http.client.HTTPConnection(url.removeprefix("http://"))
    count, deadline = 0, time.monotonic() + seconds
    while time.monotonic() < deadline:
        connection.request("GET", random.choice(paths), headers={"Authorization": f"Bearer {KEY}"})
        response = connection.getresponse()
        harness.agree(response.status == 200 and bool(response.read()), "an answer was an error")
        count += 1
    return count / seconds


def _python_clients(url: str, paths: list[str], seconds: int) -> float:
    with ProcessPoolExecutor(4) as pool:
        return sum(pool.map(_ask, [url] * 4, [paths] * 4, [seconds] * 4))


def _measure(backend: str, records: list[codes.Record], quick: bool) -> list[object]:
    rate = _wrk if shutil.which("wrk") else _python_clients
    paths = [f"/v1/codes/{record['hash']}" for record in records]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        url, database = stack.enter_context(migrated(backend))
        with database.write() as connection:
            codes.store(connection, records)
        settings = {
            "database_url": url,
            "broker_url": f"redis+socket://{folder}/unused",  # reading a code sends no message
            "api_keys": KEY,
            "max_requests_per_second": 1e9,
        }
        api = (*LEXICODE, "api", "--port", "0")
        ours = stack.enter_context(_server(api, folder / "api.log", **settings))
        bare = stack.enter_context(_server(_BARE, folder / "bare.log"))
        client = Api(ours)
        client.headers["Authorization"] = f"Bearer {KEY}"
        for path, record in zip(paths[:100], records, strict=False):
            harness.agree(client.get(path).json() == json.loads(record["document"]), path)
        seconds, count = (1, 2) if quick else (2, 7)
        rounds = [[rate(at, paths, seconds) for at in (ours, bare)] for _ in range(count)][1:]
    served, plain = (statistics.median(rates) for rates in zip(*rounds, strict=True))
    share = served / plain
    figures = f"{served:,.0f}", f"{plain:,.0f}", harness.ratio(share), f"{TARGET}× or more"
    return [backend, *figures, harness.verdict(share >= TARGET)]


def main(quick: bool) -> None:
    records = [codes.record(code) for code in real_codes(100 if quick else 1000)]
    size = statistics.mean(len(record["document"]) for record in records)
    client = f"wrk, {CONNECTIONS} connections" if shutil.which("wrk") else "4 Python clients"
    harness.table(
        f"A stored code by hash ({size:,.0f} bytes on average; {client})",
        ("Database", "Requests/s", "Bare Flask", "Ratio", "Target", "Verdict"),
        (_measure(backend, records, quick) for backend in backends()),
    )


if __name__ == "__main__":
    harness.run(main)
