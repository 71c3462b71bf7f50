"""A real service in processes of its own, and a small client for it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import requests

from tests.support.databases import connect, empty_database
from tests.support.processes import LEXICODE, PATIENCE, Process, environment, until

Json = dict[str, Any]

# Few processes and no warm-up, so that it starts quickly.
SMALL: Json = {
    "api_processes": 1,
    "short_processes": 1,
    "medium_processes": 1,
    "long_processes": 1,
    "batch_processes": 1,
    "batch_long_processes": 1,
    "warm_up": False,
}


class Api:
    """Calls a service. Keyword arguments go to `requests`."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.headers: dict[str, str] = {}

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        headers = self.headers | options.pop("headers", {})
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            return session.request(method, self.url + path, headers=headers, timeout=90, **options)

    def get(self, path: str, **options: Any) -> requests.Response:
        return self.request("GET", path, **options)

    def post(self, path: str, json: Any = None, **options: Any) -> requests.Response:
        return self.request("POST", path, json=json, **options)

    def delete(self, path: str, **options: Any) -> requests.Response:
        return self.request("DELETE", path, **options)

    def submit(self, body: Json, path: str = "/v1/jobs") -> Json:
        """The job, as it is acknowledged."""
        return _document(self.post(path, body))

    def job(self, job: Json, wait: float = 0) -> Json:
        """The job, as it is now."""
        return _document(self.get(f"/v1/jobs/{job['id']}", params={"wait": wait}))

    def finish(self, job: Json) -> Json:
        """The job, once it has ended in any way."""

        def ended() -> Json | None:
            latest = self.job(job, wait=5)
            return latest if latest["finished_at"] else None

        return until(ended, f"job {job['id']} to end")

    def build(self, spec: Json) -> Json:
        """The code of `spec`."""
        job = self.finish(self.submit(spec))
        assert job["status"] == "succeeded", job["error"]
        return dict(job["code"])


def _document(response: requests.Response) -> Json:
    assert response.ok, response.text
    return dict(response.json())


def _printed(process: Process, pattern: str) -> re.Match[str]:
    def found() -> re.Match[str] | None:
        assert process.popen.poll() is None, process.output
        return re.search(pattern, process.output)

    return until(found, "the service to start", 5 * PATIENCE)


def announced_url(process: Process) -> str:
    """The address that `lexicode serve` or `lexicode api` prints."""
    return _printed(process, r"Lexicode.* at (http://\S+)\s")[1]


class Service(Api):
    """`lexicode serve`. Settings are given by their fields' names; `database` is its store.

    It has no atlas unless that is asked for.
    """

    def __init__(self, folder: Path, database_url: str, **settings: object) -> None:
        self.folder, self.database_url = folder, database_url
        self.database = connect(database_url)
        settings = {"atlas": False} | settings
        self.env = environment(database_url=database_url, host_dir=folder / "host", **settings)
        super().__init__("")

    def start(self, port: int = 0) -> None:
        self.launch(port)
        _printed(self.process, "The workers are taking jobs")

    def launch(self, port: int = 0) -> None:
        """As `start`, but only until the API answers."""
        command = [*LEXICODE, "serve", "--port", str(port), "--data-dir", str(self.folder)]
        self.process = Process(command, self.env, self.folder / "serve.log")
        self.url = announced_url(self.process)


@contextmanager
def serving(folder: Path, database_url: str, **settings: object) -> Iterator[Service]:
    """A service on that database, with the default of every setting that is not given."""
    service = Service(folder, database_url, **settings)
    try:
        service.start()
        yield service
    finally:
        service.process.kill()
        service.database.close()


@contextmanager
def running_service(folder: Path, backend: str = "sqlite", **settings: object) -> Iterator[Service]:
    """The same on a new database."""
    with empty_database(backend, folder) as url, serving(folder, url, **settings) as service:
        yield service
