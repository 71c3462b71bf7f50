"""The schemas that several resources share."""

from __future__ import annotations

from typing import Any

from marshmallow import INCLUDE, Schema, fields, validate

MAX_WAIT_SECONDS = 60
MAX_PAGE_ITEMS = 1000

EXAMPLE_SPEC = {"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}}


def about(description: str, **more: Any) -> dict[str, Any]:
    """A field's metadata for the OpenAPI document."""
    return {"description": description, **more}


def between(least: int, most: int) -> validate.Range:
    return validate.Range(least, most, error="must be from {min} to {max}, got {input}")


def one_of(*choices: str) -> validate.OneOf:
    return validate.OneOf(choices, error="must be one of {choices}, got {input!r}")


def json_body(schema: type[Schema], example: Any) -> dict[str, Any]:
    """Documents a body that the handler reads itself: `@blueprint.doc(requestBody=...)`."""
    content = {"application/json": {"schema": schema, "example": example}}
    return {"required": True, "content": content}


class OpenSchema(Schema):
    """An object that later releases may add fields to."""

    class Meta:
        unknown = INCLUDE


class WaitQuery(Schema):
    wait = fields.Float(
        load_default=0,
        validate=between(0, MAX_WAIT_SECONDS),
        metadata=about("Answer as soon as it ends, or after this many seconds"),
    )


class PageQuery(Schema):
    limit = fields.Integer(load_default=50, validate=between(1, MAX_PAGE_ITEMS))
    cursor = fields.String(load_default=None, metadata=about("The `next` of the page before"))


class LimitsSchema(Schema):
    seconds = fields.Float()
    memory_bytes = fields.Integer()


class SpecSchema(OpenSchema):
    """For the document only: a spec's rules are in `lexengine.spec`."""

    ring = fields.Raw(required=True, metadata=about("A name such as Z4, or `add` and `mul` tables"))
    length = fields.Integer(required=True, validate=between(1, 65_536))
    property = fields.Dict(required=True, metadata=about("What every nonzero word must satisfy"))
    order = fields.Raw(metadata=about("Every element once, least first"))
    basis = fields.Raw(metadata=about("`reverse` (the default), `standard`, or the rows"))
    zero_satisfies = fields.Boolean(metadata=about("false gives a free code, true a maximal one"))
    search = fields.String(validate=validate.OneOf(["first", "exhaustive"]))
    self_orthogonal = fields.Boolean()
    start = fields.Raw(metadata=about("The rows of a code to extend"))
    construction = fields.String(validate=validate.OneOf(["linear", "classic"]))
    words = fields.Dict(metadata=about("With `classic`: a property of each word itself"))
    limits = fields.Nested(LimitsSchema, metadata=about("For the job; no part of the hash"))
