"""/v1/rings: the families of rings, and what there is to know about one ring."""

from __future__ import annotations

from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import fields

from lexengine.base import SpecError
from lexengine.rings import catalog, get_ring
from service.api.body import read_json
from service.api.code_schemas import weight_field
from service.api.context import parts
from service.api.problems import Problem
from service.api.schemas import OpenSchema, TablesSchema, about, json_body, page_of

blueprint = Blueprint("rings", __name__, url_prefix="/v1/rings", description="The alphabets")

_F2_TABLES = {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]]}


def _numbers(**options: Any) -> fields.List[int]:
    return fields.List(fields.Integer(), **options)


class RingFamilySchema(OpenSchema):
    name = fields.String(required=True)
    description = fields.String(required=True)
    numbering = fields.String(required=True, metadata=about("How its elements are numbered"))
    examples = fields.List(fields.String(), required=True)


class IdealSchema(OpenSchema):
    generator = fields.Integer(required=True, allow_none=True)
    size = fields.Integer(required=True)
    elements = _numbers(required=True)
    covers = _numbers(required=True, metadata=about("The places of the ideals right below it"))


class RingSchema(OpenSchema):
    name = fields.String(required=True, allow_none=True, metadata=about("The standard spelling"))
    size = fields.Integer(required=True)
    one = fields.Integer(required=True)
    characteristic = fields.Integer(required=True)
    commutative = fields.Boolean(required=True)
    principal = fields.Boolean(required=True, metadata=about("Each left ideal has a generator"))
    labels = fields.List(fields.String(), required=True, metadata=about("By element number"))
    units = _numbers(required=True)
    left_ideals = fields.List(
        fields.Nested(IdealSchema),
        required=True,
        allow_none=True,
        metadata=about(f"Largest first; null past {catalog.MAX_LISTED_IDEALS} of them"),
    )
    default_order = _numbers(required=True)
    weights = fields.Dict(fields.String(), fields.List(weight_field("An element's")), required=True)


@blueprint.get("")
@blueprint.response(200, page_of(RingFamilySchema))
def list_ring_families() -> Response:
    """The families of named rings"""
    return jsonify(items=catalog.families(), next=None)


@blueprint.post("")
@blueprint.doc(requestBody=json_body(TablesSchema, _F2_TABLES))
@blueprint.response(200, RingSchema)
def describe_ring() -> Response:
    """Check a ring given by tables, and describe it. Nothing is stored"""
    return jsonify(catalog.describe(get_ring(read_json(), "", parts().settings.max_ring_size)))


@blueprint.get(
    "/<path:name>",  # a name may hold a slash
    parameters=[{"in": "path", "name": "name", "example": "Z4"}],
)
@blueprint.response(200, RingSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_ring(name: str) -> Response:
    """A ring's labels, units, left ideals, default order and weights"""
    try:
        ring = get_ring(name, "/name", parts().settings.max_ring_size)
    except SpecError as error:
        raise Problem(404, error.message) from None
    return jsonify(catalog.describe(ring))
