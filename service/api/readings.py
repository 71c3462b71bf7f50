"""/v1/readings: the code in a user's file. Nothing is stored."""

from __future__ import annotations

import re
from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from lexengine.base import SpecError, known_fields
from lexengine.codes import MAX_JSON_ENTRIES, spec_of_reading
from lexengine.spec import reading
from service.api.analyses import AnalysisRequestSchema
from service.api.body import read_bytes
from service.api.context import parts
from service.api.schemas import OpenSchema, SpecSchema, about, json_body, ring_field, rows_field

blueprint = Blueprint("readings", __name__, url_prefix="/v1/readings", description="Users' files")

_FIELDS = ("text", "ring", "as", "length", "letters")
_ROLE = about("What the file holds; by default what it says", enum=list(reading.ROLES))


class ReadingQuery(Schema):
    ring = fields.String(metadata=about("Needed if the file does not name its ring"))
    role = fields.String(data_key="as", metadata=_ROLE)
    length = fields.Integer(metadata=about("Needed for a polynomial, and for the zero code"))
    letters = fields.String(metadata=about("Of DNA words: the elements 0 to 3"))


class ReadingRequestSchema(ReadingQuery):
    text = fields.String(required=True, metadata=about("What the file holds"))
    ring = ring_field()  # type: ignore[assignment]


class ReadingSchema(OpenSchema):
    summary = fields.String(required=True, metadata=about("What was read, in a sentence"))
    warnings = fields.List(fields.String(), required=True)
    ring = ring_field(required=True)
    role = fields.String(required=True, data_key="as", metadata=_ROLE)
    length = fields.Integer(required=True)
    rows = rows_field("As read. A polynomial's coefficients, the constant first", required=True)
    analysis = fields.Nested(AnalysisRequestSchema, metadata=about("A body for `/v1/analyses`"))
    spec = fields.Nested(
        SpecSchema, allow_none=True, metadata=about("A body for `/v1/jobs`; null if too large")
    )


_BODY = json_body(ReadingRequestSchema, {"text": "G = [1 0 1; 0 1 1]", "ring": "F2"})
_BODY["content"]["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}


@blueprint.post("")
@blueprint.doc(requestBody=_BODY)
@blueprint.arguments(ReadingQuery, location="query")
@blueprint.response(200, ReadingSchema)
@blueprint.alt_response(400, "BAD_REQUEST")
def read_file(query: dict[str, Any]) -> Response:
    """Read a matrix, a list of words or a polynomial from a file

    The body is the file itself, or JSON with its `text`. The answer says what was read, and has
    the bodies with which to analyse the code and to store it.
    """
    data: Any = read_bytes()
    if re.match(rb"\s*+\{", data) and re.search(rb'"text"\s*+:', data):
        body = known_fields(reading.read_json(data, "the body"), "", _FIELDS)
        data = body.pop("text", None)
        query |= {"role" if name == "as" else name: value for name, value in body.items()}
    found = reading.read_code_file(data, **query, pointer="/text", bounds=parts().settings.bounds)
    reading.check_entries("/text", len(found.matrix), found.length, reading.MAX_ENTRIES)
    if found.matrix.size > MAX_JSON_ENTRIES:
        parts().turns.take()
    spec, warnings, request = None, found.warnings, found.fields
    try:
        spec = spec_of_reading(found)
    except SpecError as error:
        warnings.append(f"the code can be analysed, but not stored: {error.message}")
    said = {"summary": found.summary, "warnings": warnings, "ring": request["ring"]}
    said |= {"as": found.role, "length": found.length, "rows": found.matrix.tolist()}
    return jsonify(said | {"analysis": request, "spec": spec})
