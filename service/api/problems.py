"""Every error as an RFC 9457 problem document."""

from __future__ import annotations

import json
import logging
from collections.abc import Iterator, Mapping
from http import HTTPStatus
from typing import Any

from flask import Response, current_app
from flask_smorest import Api
from marshmallow import Schema, fields
from werkzeug.exceptions import HTTPException, InternalServerError, NotFound

from lexengine.base import SpecError, pointer_to
from lexengine.spec import NotJson
from service.api.schemas import CostSchema, OpenSchema, about
from service.planning import Infeasible
from service.store.database import DatabaseAway

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"

# Python 3.13 has other words for these, and a client's answers should not depend on ours.
_TITLES = {
    413: "Request Entity Too Large",
    414: "Request-URI Too Long",
    422: "Unprocessable Entity",
}
_RETRY_AFTER = {"description": "Seconds to wait", "required": True, "schema": {"type": "integer"}}
_DETAILS: dict[type[HTTPException], str] = {
    NotFound: "there is no such route; {prefix}/docs lists them",
    InternalServerError: "the service met a fault; its log has the cause under this X-Request-Id",
}


class FaultSchema(Schema):
    pointer = fields.String(required=True, metadata=about("The field, as in RFC 6901"))
    message = fields.String(required=True)


class ProblemSchema(OpenSchema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.List(fields.Nested(FaultSchema), required=True)
    plan = fields.Nested(CostSchema, metadata=about("Of a spec that is refused as infeasible"))
    checks = fields.Dict(fields.String(), fields.String(), metadata=about("Of /readyz, by part"))


class Problem(Exception):
    """Raise it in a handler. `members` are added to the document."""

    def __init__(
        self,
        status: int,
        detail: str,
        *,
        errors: list[dict[str, str]] | None = None,
        headers: Mapping[str, str] | None = None,
        **members: Any,
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.headers = headers or {}
        self.document = {
            "type": "about:blank",
            "title": _TITLES.get(status) or HTTPStatus(status).phrase,
            "status": status,
            "detail": detail,
            "errors": errors or [{"pointer": "", "message": detail}],
            **members,
        }

    def response(self) -> Response:
        text = json.dumps(self.document, separators=(",", ":")) + "\n"
        return Response(text, self.status, dict(self.headers), content_type=MEDIA_TYPE)


def _bad_spec(error: SpecError) -> Response:
    members = {"plan": error.plan.to_json()} if isinstance(error, Infeasible) else {}
    errors = [{"pointer": error.pointer, "message": error.message}]
    status = 400 if isinstance(error, NotJson) else 422
    return Problem(status, str(error), errors=errors, headers=None, **members).response()


def _prefix() -> str:
    return str(current_app.extensions["lexicode"].settings.url_prefix)


def _database_away(error: DatabaseAway) -> Response:
    log.warning("the database is away: %s", error)
    detail = f"the database cannot be used just now; see {_prefix()}/readyz"
    return Problem(503, detail, headers={"Retry-After": "2"}).response()


def _faults(messages: Any, pointer: str = "") -> Iterator[dict[str, str]]:
    """Marshmallow's nested messages, each with its pointer."""
    if isinstance(messages, Mapping):
        for key, inner in messages.items():
            yield from _faults(inner, pointer if key == "_schema" else pointer_to(pointer, key))
    else:
        yield from ({"pointer": pointer, "message": str(message)} for message in messages)


def _http_error(error: HTTPException) -> Response:
    by_location = getattr(error, "data", {}).get("messages", {})
    errors = [fault for messages in by_location.values() for fault in _faults(messages)]
    detail = "; ".join(f"{fault['pointer']}: {fault['message']}" for fault in errors)
    headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
    detail = detail or _DETAILS.get(type(error), "").format(prefix=_prefix())
    detail = detail or error.description or error.name
    return Problem(error.code or 500, detail, errors=errors, headers=headers).response()


class ProblemApi(Api):  # type: ignore[misc]
    """flask-smorest, answering and documenting problems in place of its own errors."""

    DEFAULT_ERROR_RESPONSE_NAME = None  # each route lists its statuses, so that they can be checked

    def _register_error_handlers(self) -> None:
        self._app.register_error_handler(Problem, Problem.response)
        self._app.register_error_handler(SpecError, _bad_spec)
        self._app.register_error_handler(DatabaseAway, _database_away)
        self._app.register_error_handler(HTTPException, _http_error)

    def _register_responses(self) -> None:
        # By every name, since Python has renamed some statuses and keeps the old names as aliases.
        for name, status in HTTPStatus.__members__.items():
            content = {MEDIA_TYPE: {"schema": ProblemSchema}}
            response: dict[str, Any] = {"description": status.phrase, "content": content}
            if status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
                response["headers"] = {"Retry-After": _RETRY_AFTER}
            self.spec.components.response(name, response, lazy=True)
