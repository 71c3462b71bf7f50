"""/v1/plans: what a spec would cost, without building it."""

from __future__ import annotations

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import fields

from service import planning
from service.api.body import read_spec
from service.api.context import parts
from service.api.schemas import EXAMPLE_SPEC, CostSchema, SpecSchema, about, json_body
from service.store import checkpoints, codes

blueprint = Blueprint("plans", __name__, url_prefix="/v1/plans", description="Predicted costs")


class PlanSchema(CostSchema):
    hash = fields.String(required=True)
    spec = fields.Nested(SpecSchema, required=True, metadata=about("Normalized"))
    cached = fields.Boolean(required=True, metadata=about("The code is stored"))
    levels_known = fields.Integer(
        required=True, metadata=about("Levels that a stored code or a checkpoint has searched")
    )


@blueprint.post("")
@blueprint.doc(requestBody=json_body(SpecSchema, EXAMPLE_SPEC))
@blueprint.response(200, PlanSchema)
@blueprint.alt_response(400, "BAD_REQUEST")
@blueprint.alt_response(422, "UNPROCESSABLE_ENTITY")
def make_plan() -> Response:
    """Check a spec and predict its method, time and memory"""
    spec = read_spec()
    with parts().database.connect() as connection:
        cached = bool(codes.stored(connection, [spec.hash]))
        known = spec.length if cached else checkpoints.levels_known(connection, spec)
    found = {"hash": spec.hash, "spec": spec.document, "cached": cached, "levels_known": known}
    return jsonify(found | planning.plan_here(spec, parts().settings).to_json())
