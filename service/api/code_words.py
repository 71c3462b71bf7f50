"""/v1/codes/{hash}/codewords, /encode and /decode."""

from __future__ import annotations

import re
from typing import Any

from flask import Response, jsonify, request
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from lexengine.base import SpecError, from_digits, read_choice, show, to_digits
from lexengine.codes import DEFAULT_LETTERS, Code, coding, fasta
from service.api.body import read_json
from service.api.code_matrices import MatrixQuery, file_response, load_for_work
from service.api.code_schemas import matrix_field, weight_field
from service.api.codes import load_code
from service.api.context import parts
from service.api.partials import marks_of
from service.api.schemas import (
    OpenSchema,
    PageQuery,
    about,
    json_body,
    rational_field,
    rows_field,
    weighting_field,
)

blueprint = Blueprint("words", __name__, url_prefix="/v1/codes", description="A code's words")

_FORMATS = ("json", "fasta")
_PAGE_ENTRIES = 1 << 19  # a page of long words ends early


class WordsQuery(PageQuery, MatrixQuery):
    format = fields.String(
        load_default="json",
        metadata=about("`fasta` streams every word, unless `limit` is given", enum=list(_FORMATS)),
    )
    letters = fields.String(
        load_default=DEFAULT_LETTERS, metadata=about("With `fasta`: the elements 0 to 3")
    )


class WordPageSchema(Schema):
    items = matrix_field("The words", nullable=False)
    next = fields.String(required=True, allow_none=True, metadata=about("The next word's index"))


class MessagesSchema(Schema):
    messages = rows_field("Each has a coefficient for each row", required=True)


class EncodingSchema(OpenSchema):
    codewords = matrix_field("One for each message", nullable=False)


class ReceivedSchema(Schema):
    words = rows_field("What was received", required=True)
    weight = weighting_field("By default the code's own")
    radius = rational_field("Look no farther than this")


class DecodingSchema(OpenSchema):
    codewords = fields.List(fields.List(fields.Integer(), allow_none=True), required=True)
    messages = fields.List(fields.List(fields.Integer(), allow_none=True), required=True)
    distances = fields.List(weight_field("Null where it failed"), required=True)
    outcomes = fields.List(fields.String(), required=True, metadata=about("unique, tie or failed"))
    weight = weighting_field(required=True)
    metric = fields.String(metadata=about("The code's edit distance, unless a weight was given"))
    radius = weight_field("How far it looked; null for any distance")


def _first_index(cursor: str | None) -> int:
    if cursor is not None and not re.fullmatch("[0-9]+", cursor):
        raise SpecError("/cursor", f"must be a word's index, such as 0; got {show(cursor)}")
    return from_digits(cursor or "0")


def _as_fasta(code: Code, first: int, query: dict[str, Any]) -> Response:
    count = query["limit"] if "limit" in request.args else None
    pieces = fasta(code, query["letters"], first, count)
    return file_response(pieces, "text/plain", code, "codewords.fasta", query["download"])


@blueprint.get("/<code_hash>/codewords")
@blueprint.doc(responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}})
@blueprint.arguments(WordsQuery, location="query")
@blueprint.response(200, WordPageSchema)
def list_codewords(query: dict[str, Any], code_hash: str) -> Response:
    """A code's words

    The cursor is a word's index, so a page may begin anywhere.
    """
    code, first = load_for_work(code_hash), _first_index(query["cursor"])
    if read_choice(query["format"], "/format", _FORMATS) == "fasta":
        return _as_fasta(code, first, query)
    words = coding.codewords(code, first, min(query["limit"], _PAGE_ENTRIES // code.length))
    end = first + len(words)
    page = jsonify(items=words.tolist(), next=to_digits(end) if end < code.size else None)
    page.headers.update(marks_of(code))
    return page


@blueprint.post("/<code_hash>/encode")
@blueprint.doc(requestBody=json_body(MessagesSchema, {"messages": [[1, 0, 2, 3]]}))
@blueprint.response(200, EncodingSchema)
def encode(code_hash: str) -> Response:
    """Turn messages into codewords"""
    code, body = load_code(code_hash), read_json()
    parts().turns.take()
    return jsonify(coding.encode_json(code, body))


@blueprint.post("/<code_hash>/decode")
@blueprint.doc(requestBody=json_body(ReceivedSchema, {"words": [[0, 0, 0, 1, 1, 1, 1, 3]]}))
@blueprint.response(200, DecodingSchema)
def decode(code_hash: str) -> Response:
    """Find the nearest codewords

    A request that would take more than about a second is refused, with a number of words that
    is always accepted.
    """
    code, body = load_code(code_hash), read_json()
    parts().turns.take()
    return jsonify(coding.decode_json(code, body))
