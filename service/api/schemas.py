"""The schemas that several resources share."""

from __future__ import annotations

from typing import Any

from marshmallow import INCLUDE, Schema, fields, validate

from lexengine.spec import CONSTRUCTIONS, METRICS

Json = dict[str, Any]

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


def page_of(item: type[Schema]) -> type[Schema]:
    members: dict[str, Any] = {
        "items": fields.List(fields.Nested(item), required=True),
        "next": fields.String(required=True, allow_none=True, metadata=about("The next cursor")),
    }
    return type(item.__name__.replace("Schema", "PageSchema"), (Schema,), members)


def array_of(item: Json) -> Json:
    return {"type": "array", "items": item}


TEXT, INTEGER = {"type": "string"}, {"type": "integer"}
ROWS = array_of(array_of(INTEGER))
_RATIONAL = {"type": ["number", "string"]}
_TABLES = {"$ref": "#/components/schemas/Tables"}


def either(description: str, *kinds: Json, nullable: bool = False, **options: Any) -> fields.Raw:
    """A value that fits one of several JSON schemas."""
    listed = [*kinds, {"type": "null"}] if nullable else list(kinds)
    return fields.Raw(metadata=about(description, anyOf=listed), **options)


def ring_field(**options: Any) -> fields.Raw:
    return either("A name such as Z4, or `add` and `mul` tables", TEXT, _TABLES, **options)


def weighting_field(description: str = "The weight", **options: Any) -> fields.Raw:
    described = f"{description}: a name such as `lee`, or a value for each element"
    return either(described, TEXT, array_of(_RATIONAL), **options)


def rational_field(description: str, **options: Any) -> fields.Raw:
    """An exact rational, as a request may write it."""
    return fields.Raw(metadata=about(f'{description}: as 2, 1.25 or "5/4"', **_RATIONAL), **options)


def rows_field(description: str, **options: Any) -> fields.List[list[int | None]]:
    return fields.List(fields.List(fields.Integer()), metadata=about(description), **options)


class LimitsSchema(Schema):
    seconds = fields.Float()
    memory_bytes = fields.Integer()


class TablesSchema(Schema):
    add = rows_field("The sums. Element 0 is the zero", required=True)
    mul = rows_field("The products", required=True)
    labels = fields.List(fields.String())


class PropertySchema(OpenSchema):
    """A `weight` with conditions on it, or just one of the other members."""

    weight = weighting_field()
    min = rational_field("The least weight")
    max = rational_field("The greatest weight")
    among = fields.List(rational_field("A weight that is allowed"), data_key="in")
    multiple_of = rational_field("What divides the weight")
    isotropic = fields.Boolean(metadata=about("x.x = 0"))
    sum_in_ideal = fields.Integer(metadata=about("The entries add up to a left multiple of this"))
    in_span = rows_field("It lies in the left span of these rows")
    all = fields.List(fields.Nested(lambda: PropertySchema()))
    any = fields.List(fields.Nested(lambda: PropertySchema()))
    negated = fields.Nested(lambda: PropertySchema(), data_key="not")


class SpecSchema(OpenSchema):
    """For the document only: a spec's rules are in `lexengine.spec`."""

    ring = ring_field(required=True)
    length = fields.Integer(required=True, validate=between(1, 65_536))
    property = fields.Nested(
        PropertySchema, metadata=about("What every nonzero word must satisfy; a search needs it")
    )
    order = fields.List(fields.Integer(), metadata=about("Every element once, least first"))
    basis = either("`reverse` (the default), `standard`, or the rows", TEXT, ROWS)
    zero_satisfies = fields.Boolean(metadata=about("false gives a free code, true a maximal one"))
    search = fields.String(validate=validate.OneOf(["first", "exhaustive"]))
    self_orthogonal = fields.Boolean()
    start = rows_field("The rows of a code to extend; with `span`, of the code itself")
    construction = fields.String(validate=validate.OneOf(CONSTRUCTIONS))
    words = fields.Nested(PropertySchema, metadata=about("With `classic`: of each word itself"))
    metric = fields.String(validate=validate.OneOf(METRICS), metadata=about("With `classic`"))
    max_run = fields.Integer(metadata=about("With `classic`: the longest run of one element"))
    avoid = rows_field("With `classic`: what no word may contain")
    self_complementary = fields.Boolean(
        metadata=about("With `classic`: false drops words that are their own reverse complement")
    )
    reverse_complements = fields.Boolean(
        metadata=about("With `classic`: reverse complements keep the distance too")
    )
    complement = fields.List(fields.Integer(), metadata=about("The complement of each element"))
    pool = rows_field("With `classic`: the candidates, in their order")
    codewords = rows_field("With `words`: the code itself")
    weight = weighting_field("With `span` or `words`, the code's weight")
    limits = fields.Nested(LimitsSchema, metadata=about("For the job; no part of the hash"))


class CostSchema(OpenSchema):
    method = fields.String(required=True)
    seconds = fields.Float(required=True, allow_none=True, metadata=about("From level 1"))
    memory_bytes = fields.Integer(required=True, allow_none=True)
    verdict = fields.String(required=True, metadata=about("feasible, doubtful or infeasible"))
    longest_length = fields.Integer(allow_none=True, metadata=about("If infeasible: what would do"))
