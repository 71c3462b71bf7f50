"""/v1/rings: the families of rings, and what there is to know about one ring."""

from __future__ import annotations

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from lexengine.errors import SpecError
from lexengine.rings import catalog, get_ring
from service.api.problems import Problem
from service.api.schemas import OpenSchema, about

blueprint = Blueprint("rings", __name__, url_prefix="/v1/rings", description="The alphabets")


class RingFamiliesSchema(Schema):
    items = fields.List(fields.Dict(), required=True)
    next = fields.String(required=True, allow_none=True)


class RingSchema(OpenSchema):
    name = fields.String(required=True, metadata=about("In its standard spelling"))
    size = fields.Integer(required=True)
    labels = fields.List(fields.String(), required=True, metadata=about("By element number"))
    units = fields.List(fields.Integer(), required=True)


@blueprint.get("")
@blueprint.response(200, RingFamiliesSchema)
def list_families() -> Response:
    """The families of named rings"""
    return jsonify(items=catalog.families(), next=None)


@blueprint.get("/<path:name>")  # a name may hold a slash
@blueprint.response(200, RingSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_ring(name: str) -> Response:
    """A ring's labels, units, left ideals, default order and weights"""
    try:
        ring = get_ring(name)
    except SpecError as error:
        raise Problem(404, error.message) from None
    return jsonify(catalog.describe(ring))
