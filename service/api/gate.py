"""Every request passes here first: it gets an id, is counted and let in, and is logged.

This is plain WSGI, since Flask's hooks would cost a good part of the cheapest request.
"""

from __future__ import annotations

import logging
import random
import re
import time
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from lexengine.base import effort
from service import logs
from service.api import access
from service.api.limits import Effort, Rate, Turns, end_turn
from service.api.problems import Problem
from service.settings import Settings

log = logging.getLogger(__name__)

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,128}")
_PAGE_HEADERS = (("X-Frame-Options", "DENY"),)
_LOGGED_PATH_LENGTH = 200
_ID_TAGS = {"/v1/jobs": "job_id", "/v1/batches": "batch_id", "/v1/hunts": "hunt_id"}


def _made(headers: list[tuple[str, str]]) -> dict[str, str]:
    """The id of the job or batch that a submission has led to."""
    folder, _, made = dict(headers).get("Location", "").rpartition("/")
    return {_ID_TAGS[folder]: made} if folder in _ID_TAGS else {}


def _behind_proxy(prefix: str, location: str) -> str:
    """The host that this server sees may not be the client's, so it is left out."""
    return prefix + urlsplit(location)._replace(scheme="", netloc="").geturl()


class Gate:
    def __init__(self, app: WSGIApplication, settings: Settings, turns: Turns) -> None:
        self._app, self._turns = app, turns
        self._rules = access.Keys(settings) if settings.keys else access.Keyless(settings)
        self._rate = Rate(settings.max_requests_per_second)
        self._check_seconds = settings.max_check_seconds
        self._prefix = settings.url_prefix
        self._logs_reads = settings.log_level.lower() == "debug"

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began = time.monotonic()
        method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
        request_id = environ.get("HTTP_X_REQUEST_ID")
        if request_id is None or not _REQUEST_ID.fullmatch(request_id):
            request_id = f"{random.getrandbits(64):016x}"
        is_public = access.is_public(path)
        key_name = self._rules.identify(environ)
        client = key_name or environ.get("REMOTE_ADDR", "")

        def respond(
            status: str, headers: list[tuple[str, str]], *error: Any
        ) -> Callable[[bytes], object]:
            headers += (("X-Request-Id", request_id), ("X-Content-Type-Options", "nosniff"))
            if is_public:
                headers += _PAGE_HEADERS
            if method not in access.READING_METHODS or status >= "4" or self._logs_reads:
                facts = {"status": int(status[:3]), "seconds": round(time.monotonic() - began, 4)}
                with logs.tagged(**_made(headers), client=client, **facts):
                    log.info("%s %s", method, path[:_LOGGED_PATH_LENGTH])
            if self._prefix:
                headers = [
                    (name, _behind_proxy(self._prefix, value) if name == "Location" else value)
                    for name, value in headers
                ]
            return start_response(status, headers, *error)

        tags = logs.TAGS.set({"request_id": request_id})
        watch = effort.watcher.set(Effort(self._turns, self._check_seconds).check)
        try:
            if not is_public:
                self._rate.charge(client)
            self._rules.check(environ, key_name)
            return self._app(environ, respond)
        except Problem as problem:
            return problem.response()(environ, respond)
        finally:
            end_turn()
            effort.watcher.reset(watch)
            logs.TAGS.reset(tags)
