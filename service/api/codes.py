"""/v1/codes: the stored codes."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator

from flask import Response, request
from flask_smorest import Blueprint

from lexengine.errors import show
from lexengine.rows import Rows
from service.api.code_schemas import CodeSchema as CodeSchema
from service.api.context import parts
from service.api.problems import Problem
from service.store import codes
from service.store.database import compact_json

blueprint = Blueprint("codes", __name__, url_prefix="/v1/codes", description="Stored codes")

_HASH = re.compile(r"[0-9a-f]{64}")


def code_document(code_hash: str) -> str | None:
    """A stored code's JSON text."""
    with parts().database.read() as connection:
        return codes.document(connection, code_hash)


def _missing(code_hash: str) -> Problem:
    return Problem(404, f"no code is stored under the hash {show(code_hash)}")


def answer_code(code_hash: str) -> Response:
    document = code_document(code_hash) if _HASH.fullmatch(code_hash) else None
    if document is None:
        raise _missing(code_hash)
    response = Response(document, mimetype="application/json")
    response.set_etag(hashlib.sha256(document.encode()).hexdigest()[:32])
    response.make_conditional(request)
    return response


@blueprint.get("/<code_hash>")
@blueprint.response(200, CodeSchema)
@blueprint.alt_response(304, description="The code is the one with the ETag given")
@blueprint.alt_response(404, "NOT_FOUND")
def read_code(code_hash: str) -> Response:
    """A code"""
    return answer_code(code_hash)


@blueprint.get("/<code_hash>/generator")
@blueprint.response(200, {"type": "array", "items": {"type": "array"}})
@blueprint.alt_response(404, "NOT_FOUND")
def read_generator(code_hash: str) -> Response:
    """A code's generator matrix"""
    with parts().database.read() as connection:
        code = codes.load(connection, code_hash) if _HASH.fullmatch(code_hash) else None
    if code is None:
        raise _missing(code_hash)
    return Response(_json_rows(code.rows), mimetype="application/json")


def _json_rows(rows: Rows) -> Iterator[str]:
    yield "["
    for index, block in enumerate(rows.blocks()):
        yield "," * (index > 0) + compact_json(block.tolist())[1:-1]
    yield "]"
