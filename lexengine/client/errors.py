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
    """The service answered with the HTTP error `status`. `problem` is its RFC 9457 document."""

    def __init__(self, message: str, status: int, problem: Json | None = None) -> None:
        super().__init__(message, status, problem)
        self.status = status
        self.problem = problem or {}

    def __str__(self) -> str:
        return str(self.args[0])


class NotFound(ServiceError):
    """There is no such job, batch, hunt or code."""


class Unreachable(LexicodeError):
    """No whole answer came, even after the retries."""


class JobFailed(LexicodeError):
    """The job, batch or hunt `job` has failed or was cancelled."""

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
    """The time to wait is up. The job, batch or hunt `job` goes on."""

    def __init__(self, job: Json) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        return f"{_name(self.job)} is still {self.job['status']}"
