"""/v1/codes: the stored codes."""

from __future__ import annotations

import re
from collections.abc import Iterator

from flask import Response, request
from flask_smorest import Blueprint
from marshmallow import fields

from lexengine.errors import show
from lexengine.rows import Rows
from service.api.context import parts
from service.api.problems import Problem
from service.api.schemas import OpenSchema, SpecSchema, about
from service.store import codes
from service.store.database import compact_json

blueprint = Blueprint("codes", __name__, url_prefix="/v1/codes", description="Stored codes")

_HASH = re.compile(r"[0-9a-f]{64}")


class CodeSchema(OpenSchema):
    hash = fields.String(required=True)
    spec = fields.Nested(SpecSchema, required=True)
    length = fields.Integer(required=True)
    size = fields.String(required=True, metadata=about("The number of words, in decimal"))
    free = fields.Boolean(allow_none=True)
    rank = fields.Integer(allow_none=True)
    maximal = fields.String(allow_none=True)
    levels = fields.List(fields.Integer(allow_none=True), allow_none=True)
    generator_matrix = fields.List(fields.List(fields.Integer()), allow_none=True)
    codewords = fields.List(fields.List(fields.Integer()), allow_none=True)


def code_document(code_hash: str) -> str | None:
    """A stored code's JSON text."""
    with parts().database.read() as connection:
        return codes.document(connection, code_hash)


def _missing(code_hash: str) -> Problem:
    return Problem(404, f"no code is stored under the hash {show(code_hash)}")


@blueprint.get("/<code_hash>")
@blueprint.response(200, CodeSchema)
@blueprint.alt_response(304, description="The code is the one with the ETag given")
@blueprint.alt_response(404, "NOT_FOUND")
def read_code(code_hash: str) -> Response:
    """A code"""
    document = code_document(code_hash) if _HASH.fullmatch(code_hash) else None
    if document is None:
        raise _missing(code_hash)
    response = Response(document, mimetype="application/json")
    response.set_etag(code_hash)
    response.make_conditional(request)
    return response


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
