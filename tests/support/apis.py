"""An API without workers, for tests of what happens before a job runs."""

from __future__ import annotations

import json
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPResponse
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests

from tests.support.fleet import Fleet, empty_fleet
from tests.support.processes import Process
from tests.support.service import Api


@contextmanager
def lone_api(folder: Path, **settings: object) -> Iterator[tuple[Fleet, Process]]:
    """`lexicode api` on SQLite, with a broker. Its jobs stay queued."""
    with empty_fleet(folder, "sqlite", **{"api_processes": 1} | settings) as fleet:
        fleet.start_broker()
        yield fleet, fleet.start_api()


def problem(response: requests.Response, status: int) -> dict[str, Any]:
    """The answer's problem document, which must have that status."""
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    document = response.json()
    assert document["status"] == status
    assert document["errors"][0].keys() == {"pointer", "message"}
    assert ("Retry-After" in response.headers) == (status in (429, 503))
    return dict(document)


def connect(api: Api) -> socket.socket:
    """A connection for requests that no HTTP library would send."""
    address = urlsplit(api.url)
    return socket.create_connection((address.hostname, address.port), timeout=90)


def answer(connection: socket.socket) -> tuple[int, dict[str, Any]]:
    response = HTTPResponse(connection)
    response.begin()
    return response.status, json.loads(response.read())
