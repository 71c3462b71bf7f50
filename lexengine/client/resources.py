"""The service's routes as methods. Jobs, batches, hunts and codes are the API's own JSON."""

from __future__ import annotations

import math
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from lexengine.base.errors import show
from lexengine.client.errors import (
    JobFailed,
    Json,
    NotFound,
    ServiceError,
    Unreachable,
    WaitTimeout,
    noun,
)
from lexengine.client.transport import TRANSIENT, Transport

DEFAULT_URL = "http://127.0.0.1:8000"

Work = Json | str
"""A job, a batch or a hunt, or its id."""

Stored = Json | str
"""A code, anything else that has its `hash`, or the hash itself."""

Watcher = Callable[[Json], object]

_NAME = re.compile(r"[0-9A-Za-z-]+")
_COLLECTIONS = {"job": "jobs", "batch": "batches", "hunt": "hunts"}
_PAGE_ITEMS = 500
_LONGEST_WAIT_SECONDS = 30.0
_POLL_SECONDS = 0.5


def _path(collection: str, thing: Json | str, key: str) -> str:
    name = thing.strip() if isinstance(thing, str) else thing[key]
    if not isinstance(name, str) or not _NAME.fullmatch(name):  # it could name another route
        raise NotFound(f"nothing has the {key} {show(name)}", 404)
    return f"/v1/{collection}/{name.lower()}"


def _code_path(code: Stored) -> str:
    return _path("codes", code, "hash")


def _succeeded(job: Json) -> Json:
    if job["status"] != "succeeded":
        raise JobFailed(job)
    return job


def _given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


def save(pieces: Iterable[bytes], path: str | os.PathLike[str]) -> None:
    """Write a download. If it breaks off, the file stays as it was.

    >>> import lexengine, pathlib
    >>> save(lexengine.lexicode("F2", 3, 3).export("txt"), "code.txt")
    >>> pathlib.Path("code.txt").read_text().split()
    ['1', '1', '1']
    """
    target = Path(path)
    in_place = target.exists() and not target.is_file()  # a pipe or a device
    target = target if in_place else target.resolve()
    draft = target if in_place else target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        if not in_place:
            draft.replace(target)
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


class Client:
    """A service at `url` (or LEXICODE_URL), with the API `key` (or LEXICODE_API_KEY).

    A request is made again up to `retries` times while the service is busy or away, after the
    pause that its `Retry-After` asks for. `timeout` is how long it may be silent, in seconds.

    >>> spec = {"ring": "F2", "length": 7, "property": {"weight": "hamming", "min": 3}}
    >>> with Client() as client:
    ...     client.build(spec)["size"]
    '16'
    """

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        retries: int = 6,
        timeout: float = 60.0,
    ) -> None:
        url = url or os.environ.get("LEXICODE_URL") or DEFAULT_URL
        key = os.environ.get("LEXICODE_API_KEY") if key is None else key
        self._http = Transport(url, key, retries, timeout)

    @property
    def url(self) -> str:
        return self._http.url

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # Jobs, and batches and hunts too

    def build(
        self,
        spec: Mapping[str, Any],
        timeout: float | None = None,
        on_progress: Watcher | None = None,
    ) -> Json:
        """The code of `spec`: submit, wait, and raise `JobFailed` unless it has succeeded."""
        return dict(_succeeded(self.wait(self.submit(spec), timeout, on_progress))["code"])

    def submit(self, spec: Mapping[str, Any]) -> Json:
        """The job that builds `spec`. It has ended already if the code was stored."""
        return self._http.call("POST", "/v1/jobs", spec)

    def plan(self, spec: Mapping[str, Any]) -> Json:
        """The hash, method, time and memory that `spec` would have."""
        return self._http.call("POST", "/v1/plans", spec)

    def status(self, work: Work) -> Json:
        """A job, a batch or a hunt, as it is now."""
        return self._on_work("GET", work)

    def cancel(self, work: Work) -> Json:
        """Cancel a job or a batch, or stop a hunt. One that has ended stays as it is."""
        return self._on_work("DELETE", work)

    def wait(
        self,
        work: Work,
        timeout: float | None = None,
        on_progress: Watcher | None = None,
        outage: float = 300.0,
    ) -> Json:
        """The work once it has ended, in whatever way; `WaitTimeout` after `timeout`.

        `on_progress` is given it about twice a second. Work outlives a restart of the service, so
        the wait does too, if the service is back within `outage` seconds.
        """
        latest = self.status(work) if isinstance(work, str) else work
        heard = time.monotonic()
        deadline = heard + (math.inf if timeout is None else timeout)
        while latest["status"] in ("queued", "running"):
            if on_progress:
                on_progress(latest)
            asked = time.monotonic()
            if asked >= deadline:
                raise WaitTimeout(latest)
            hold = min(_POLL_SECONDS if on_progress else _LONGEST_WAIT_SECONDS, deadline - asked)
            try:
                latest = self._on_work("GET", latest, wait=round(hold, 3))
                heard = time.monotonic()
            except (Unreachable, ServiceError) as error:
                lasting = isinstance(error, ServiceError) and error.status not in TRANSIENT
                if lasting or time.monotonic() - heard > outage:
                    raise
            if latest["finished_at"] is None:  # a service with no room to wait answers at once
                time.sleep(max(0.0, asked + min(hold, _POLL_SECONDS) - time.monotonic()))
        return latest

    def _on_work(self, method: str, work: Work, **query: Any) -> Json:
        if not isinstance(work, str):
            return self._http.call(method, _path(_COLLECTIONS[noun(work)], work, "id"), **query)
        for collection in _COLLECTIONS.values():
            with suppress(NotFound):
                return self._http.call(method, _path(collection, work, "id"), **query)
        raise NotFound(f"there is no job, batch or hunt {show(work)}", 404)

    def jobs(self, status: str | Sequence[str] | None = None) -> Iterator[Json]:
        """The jobs that clients have asked for, newest first."""
        return self._http.items("/v1/jobs", status=status)

    # Batches

    def batch(self, batch: Mapping[str, Any]) -> Json:
        """Submit `{"specs": [...]}` or `{"spec": {...}, "vary": {...}}`."""
        return self._http.call("POST", "/v1/batches", batch)

    def plan_batch(self, batch: Mapping[str, Any]) -> Json:
        """The `seconds` that all members would take, and how many would be `refused`."""
        return self._http.call("POST", "/v1/batches/plan", batch)

    def batches(self, status: str | Sequence[str] | None = None) -> Iterator[Json]:
        """The batches, newest first."""
        return self._http.items("/v1/batches", status=status)

    def results(
        self, batch: Work, sort: str = "index", status: str | Sequence[str] | None = None
    ) -> Iterator[Json]:
        """A batch's members by "index", or those that have codes, "best" first."""
        path = f"{_path('batches', batch, 'id')}/results"
        return self._http.items(path, sort=sort, status=status, limit=_PAGE_ITEMS)

    def results_csv(
        self, batch: Work, sort: str = "index", status: str | Sequence[str] | None = None
    ) -> Iterator[bytes]:
        """The same as a stream of CSV."""
        path = f"{_path('batches', batch, 'id')}/results"
        return self._http.stream(path, sort=sort, status=status, format="csv")

    # Hunts and barcodes

    def hunt(
        self,
        ring: object = None,
        *,
        timeout: float | None = None,
        on_progress: Watcher | None = None,
        **fields: Any,
    ) -> Json:
        """The ended hunt, with its `best`; `JobFailed` if it was stopped or found nothing.

        It takes the fields of `submit_hunt`. `on_progress` sees the best so far.
        """
        return _succeeded(self.wait(self.submit_hunt(ring, **fields), timeout, on_progress))

    def submit_hunt(self, ring: object = None, **fields: Any) -> Json:
        """Start a hunt, such as `submit_hunt("Z4", weight="lee", length=24, distance=12)`."""
        return self._http.call("POST", "/v1/hunts", _given(ring=ring, **fields))

    def hunts(self, status: str | Sequence[str] | None = None) -> Iterator[Json]:
        """The hunts, newest first."""
        return self._http.items("/v1/hunts", status=status)

    def hunt_results(self, hunt: Work) -> Iterator[Json]:
        """A hunt's best codes, which are several only if it is for a table."""
        return self._http.items(f"{_path('hunts', hunt, 'id')}/results", limit=_PAGE_ITEMS)

    def barcodes(
        self, *, timeout: float | None = None, on_progress: Watcher | None = None, **fields: Any
    ) -> Json:
        """The stored code of `lexengine.barcodes(**fields)`, with its `sequences` as letters."""
        work = self._http.call("POST", "/v1/barcodes", _given(**fields))
        work = _succeeded(self.wait(work, timeout, on_progress))
        code = self.fetch(work["best"]) if noun(work) == "hunt" else work["code"]
        lines = b"".join(self.export(code, "fasta")).decode().splitlines()
        return code | {"sequences": [line for line in lines if not line.startswith(">")]}

    # Stored codes

    def fetch(self, code: Stored) -> Json:
        return self._http.call("GET", _code_path(code))

    def delete(self, code: Stored) -> None:
        """Remove a stored code and what hangs on it. The same spec then builds it again."""
        self._http.call("DELETE", _code_path(code))

    def standing(self, code: Stored) -> Json:
        """Is it any good? The `best` stored at its length and distance, and the `upper_bound`."""
        return self._http.call("GET", f"{_code_path(code)}/standing")

    def query(self, **filters: Any) -> Iterator[Json]:
        """Summaries of stored codes, such as `query(ring="Z4", length_max=12, sort="-size")`."""
        return self._http.items("/v1/codes", **filters)

    def best(self, ring: str, length: int, distance: object, **filters: Any) -> Json:
        """The largest stored code with at least this distance; in Hamming's `weight` by default."""
        wanted = {"ring": ring, "length": length, "distance": distance}
        return self._http.call("GET", "/v1/codes/best", **wanted, **filters)

    def export(
        self, code: Stored, format: str = "json", matrix: str = "generator", letters: str = "AGTC"
    ) -> Iterator[bytes]:
        """A stream of one of the code's matrices, or with "fasta" of its words in `letters`."""
        if format == "fasta":
            path = f"{_code_path(code)}/codewords"
            return self._http.stream(path, format=format, letters=letters)
        route = quote(matrix.replace("_", "-"), safe="")
        return self._http.stream(f"{_code_path(code)}/{route}", format=format)

    def codewords(self, code: Stored) -> Iterator[list[int]]:
        return self._http.items(f"{_code_path(code)}/codewords", limit=_PAGE_ITEMS)

    def encode(self, code: Stored, messages: Any) -> list[list[int]]:
        answer = self._http.call("POST", f"{_code_path(code)}/encode", {"messages": messages})
        return list(answer["codewords"])

    def decode(self, code: Stored, words: Any, **options: Any) -> Json:
        """The nearest `codewords`, with their `messages`, `distances` and `outcomes`."""
        return self._http.call("POST", f"{_code_path(code)}/decode", {"words": words, **options})

    def submit_analysis(self, code: Stored | None = None, **fields: Any) -> Json:
        """The job that analyzes a stored code, or a `ring` and a `generator_matrix`."""
        if code is not None:
            fields["code"] = code if isinstance(code, str) else code["hash"]
        return self._http.call("POST", "/v1/analyses", fields)

    def analyze(self, code: Stored | None = None, **fields: Any) -> Json:
        """The analysis itself: submit, wait, and raise `JobFailed` unless it has succeeded."""
        return dict(_succeeded(self.wait(self.submit_analysis(code, **fields)))["analysis"])

    def ring(self, name: str) -> Json:
        """A ring's labels, units, left ideals, default order and weights."""
        return self._http.call("GET", f"/v1/rings/{quote(name, safe='')}")
