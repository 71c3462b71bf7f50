"""/v1/codes/{hash}/standing: is it any good?"""

from __future__ import annotations

import json
from fractions import Fraction

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import fields

from service.api.code_queries import SummarySchema
from service.api.code_schemas import weight_field
from service.api.codes import code_document, load_code
from service.api.context import parts
from service.api.schemas import OpenSchema, about
from service.standing import standing
from service.store import catalog, queries
from service.store.jobs import Json

blueprint = Blueprint("standing", __name__, url_prefix="/v1/codes", description="Is it any good?")


class UpperBoundSchema(OpenSchema):
    size = fields.String(required=True, metadata=about("No such code has more words"))
    by = fields.String(required=True, metadata=about("What proves it"))
    linear = fields.Boolean(required=True, metadata=about("It is proved for linear codes only"))


class StandingSchema(OpenSchema):
    hash = fields.String(required=True)
    length = fields.Integer(required=True)
    size = fields.String(required=True)
    distance = weight_field("The minimum weight, or else the property's bound on it")
    minimum_weight = weight_field("The minimum weight, if it is known")
    best = fields.Nested(
        SummarySchema,
        required=True,
        allow_none=True,
        metadata=about("The largest stored code of this length and at least this distance"),
    )
    upper_bound = fields.Nested(UpperBoundSchema, required=True, allow_none=True)
    optimal = fields.Boolean(required=True, metadata=about("It meets the upper bound"))
    codetables_url = fields.String(required=True, allow_none=True)


def _best_stored(own: Json) -> Json | None:
    if own["distance"] is None:
        return None
    ranges = {"length": (own["length"],) * 2, "distance": (Fraction(own["distance"]), None)}
    wanted = queries.Filter({name: own[name] for name in ("ring", "weight")}, ranges)
    with parts().database.connect() as connection:
        found = queries.search(connection, wanted, "-length", None, 1)  # size breaks its ties
        return next((json.loads(summary) for _, summary in found), own)


@blueprint.get("/<code_hash>/standing")
@blueprint.response(200, StandingSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_standing(code_hash: str) -> Response:
    """How a code stands

    It is set beside the best that is stored at its length and distance, and the least upper bound
    that can be proved. A code of fewer than two words has neither.
    """
    code = load_code(code_hash)
    document = code_document(code.hash)  # it has what analyses have found, unless just deleted
    own = catalog.summarize(code, json.loads(document) if document else code.to_json())
    parts().turns.take()  # the bound may take a linear programme
    bounded = standing(code, code.weight.document, own["distance"])
    known = {"hash": code.hash, "minimum_weight": own["minimum_weight"]}
    return jsonify(known | bounded | {"best": _best_stored(own)})
