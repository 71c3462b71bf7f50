"""What the client raises. Input that the service refuses is a `SpecError`, as in the library."""

from __future__ import annotations

from typing import Any

from lexengine.base.errors import LexicodeError

Json = dict[str, Any]


def noun(work: Json) -> str:
    return "batch" if "total" in work else "hunt" if "sought" in work else "job"


def _name(work: Json) -> str:
    return f"{noun(work)} {work['id']}" if work["id"] else f"the {noun(work)}"


class ServiceError(LexicodeError):
    """The service answered with the HTTP error `status`. `problem` is its RFC 9457 document.

    >>> from lexengine.client import Client
    >>> try:
    ...     Client().fetch("0" * 64)
    ... except ServiceError as error:
    ...     print(error.status, error.problem["title"])
    404 Not Found
    """

    def __init__(self, message: str, status: int, problem: Json | None = None) -> None:
        super().__init__(message, status, problem)
        self.status = status
        self.problem = problem or {}

    def __str__(self) -> str:
        return str(self.args[0])


class NotFound(ServiceError):
    """There is no such job, batch, hunt or code.

    >>> from lexengine.client import Client
    >>> try:
    ...     Client().status("no-such-job")
    ... except NotFound as error:
    ...     print(error.status)
    404
    """


class Unreachable(LexicodeError):
    """No whole answer came, even after the retries.

    >>> import socket
    >>> from lexengine.client import Client
    >>> silent = socket.create_server(("127.0.0.1", 0))
    >>> url = f"http://127.0.0.1:{silent.getsockname()[1]}"
    >>> try:
    ...     Client(url, retries=0, timeout=0.1).ring("Z4")
    ... except Unreachable as error:
    ...     print("no answer")
    no answer
    >>> silent.close()
    """


class JobFailed(LexicodeError):
    """The job, batch or hunt `job` has failed or was cancelled.

    >>> from lexengine.client import Client
    >>> spec = {"ring": "F2", "length": 4, "property": {"weight": "hamming", "min": 3}}
    >>> try:
    ...     Client().build(spec | {"start": ["0011"]})
    ... except JobFailed as error:
    ...     print(error.job["error"]["witness"])
    [0, 0, 1, 1]
    """

    def __init__(self, job: Json) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        error = self.job["error"]
        if error is None:
            return f"{_name(self.job)} was cancelled"
        cause = ": ".join(filter(None, (error.get("pointer"), error["message"])))
        return f"{_name(self.job)} failed: {cause}"


class WaitTimeout(LexicodeError):
    """The time to wait is up. The job, batch or hunt `job` goes on.

    >>> from lexengine.client import Client
    >>> client = Client()
    >>> spec = {"ring": "F2", "length": 12000, "property": {"weight": "hamming", "min": 5}}
    >>> try:
    ...     client.wait(client.submit(spec), timeout=0.1)
    ... except WaitTimeout as error:
    ...     print(client.cancel(error.job)["status"])
    cancelled
    """

    def __init__(self, job: Json) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        return f"{_name(self.job)} is still {self.job['status']}"
