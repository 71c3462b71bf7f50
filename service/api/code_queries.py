"""/v1/codes: finding stored codes by their parameters."""

from __future__ import annotations

import re
from itertools import islice
from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from lexengine.base import SpecError, show
from service.api.answers import page_answer
from service.api.code_filters import BestQuery, CodesQuery, TableQuery, read_filter, refuse_strays
from service.api.code_schemas import CodeSchema, FactsSchema, weight_field
from service.api.codes import answer_code
from service.api.context import parts
from service.api.problems import Problem
from service.api.schemas import OpenSchema, SpecSchema, about
from service.store import queries
from service.store.queries import Filter, Place

blueprint = Blueprint(
    "queries", __name__, url_prefix="/v1/codes", description="Finding stored codes"
)

_CURSOR = re.compile(r"(-?[a-z_]+)~(|\.?(?:-\.|[0-9a-f]{5})[-.0-9a-f]{0,400})~([0-9]{1,18})")
_CELL = ("distance", "minimum_weight", "size", "rank", "free", "hash")


class CellSchema(FactsSchema):
    distance = weight_field("The minimum weight, or else the property's bound on it")


class SummarySchema(CellSchema):
    spec = fields.Nested(SpecSchema, allow_none=True, metadata=about("Null if it is very long"))
    ring = fields.String(required=True)
    weight = fields.String(required=True, metadata=about("What `distance` is measured in"))
    metric = fields.String(allow_none=True, metadata=about("An edit distance's name, or null"))
    maximal = fields.String(allow_none=True)
    construction = fields.String(required=True)
    length = fields.Integer(required=True)


class TableRowSchema(OpenSchema):
    length = fields.Integer(required=True)
    cells = fields.List(fields.Nested(CellSchema), required=True)


class SpaceSchema(OpenSchema):
    ring = fields.String(required=True)
    weight = fields.String(required=True)
    length_min = fields.Integer(required=True)
    length_max = fields.Integer(required=True)


def _page_of(item: type[Schema]) -> type[Schema]:
    members: dict[str, Any] = {
        "items": fields.List(fields.Nested(item), required=True),
        "next": fields.String(required=True, allow_none=True),
    }
    return type(item.__name__.replace("Schema", "PageSchema"), (Schema,), members)


def _read_cursor(cursor: str | None, sort: str) -> Place | None:
    if cursor is None:
        return None
    match = _CURSOR.fullmatch(cursor)
    if not match or match[1] != sort:
        rule = "must be the `next` of an earlier page with the same sort"
        raise SpecError("/cursor", f"{rule}, got {show(cursor)}")
    return Place(match[2], int(match[3]))


@blueprint.get("")
@blueprint.arguments(CodesQuery, location="query")
@blueprint.response(200, _page_of(SummarySchema))
def list_codes(query: dict[str, Any]) -> Response:
    """Query the stored codes

    Ranges include their ends. A fact that is not known matches no filter on it. In the order of
    `minimum_weight`, either way, the codes for which it is not known come last.
    """
    refuse_strays(CodesQuery)
    wanted, sort, limit = read_filter(query), query["sort"], query["limit"]
    after = _read_cursor(query["cursor"], sort)
    with parts().database.connect() as connection:
        found = queries.search(connection, wanted, sort, after, limit + 1)
        return page_answer(((f"{sort}~{at.key}~{at.number}", text) for at, text in found), limit)


@blueprint.get("/best")
@blueprint.arguments(BestQuery, location="query")
@blueprint.response(200, CodeSchema)
@blueprint.alt_response(304, description="The code is the one with the ETag given")
@blueprint.alt_response(404, "NOT_FOUND")
def best_code(query: dict[str, Any]) -> Response:
    """The largest stored code of a ring and length, with at least a distance

    The weight is Hamming's unless another is named. Of equally large codes, it is the one with
    the greatest distance.
    """
    refuse_strays(BestQuery)
    asked = read_filter({"weight": "hamming"} | query)
    distance, length = asked.ranges["distance"][0], asked.ranges["length"][0]
    wanted = Filter(asked.equal, {**asked.ranges, "distance": (distance, None)})
    with parts().database.connect() as connection:
        code_hash = queries.largest(connection, wanted)
    if code_hash is None:
        raise Problem(
            404,
            f"no such code is stored over {asked.equal['ring']} with length {length} and a "
            f"distance of {distance} or more in the weight {show(asked.equal['weight'])}",
        )
    return answer_code(code_hash)


@blueprint.get("/table")
@blueprint.arguments(TableQuery, location="query")
@blueprint.response(200, _page_of(TableRowSchema))
def code_table(query: dict[str, Any]) -> Response:
    """The largest stored code for each length and distance

    An item is one length. The weight is Hamming's unless another is named.
    """
    refuse_strays(TableQuery)
    asked, limit = read_filter({"weight": "hamming"} | query), query["limit"]
    low, high = asked.ranges.get("length", (None, None))
    if after := _read_cursor(query["cursor"], "table"):
        low = max(low or 0, after.number + 1)
    wanted = Filter(asked.equal, {"distance": (None, None), **asked.ranges, "length": (low, high)})
    with parts().database.connect() as connection:
        rows = queries.largest_by_length(connection, wanted, limit + 1)
    items = [
        {"length": row[0]["length"], "cells": [{name: c[name] for name in _CELL} for c in row]}
        for row in islice(rows, limit)
    ]
    return jsonify(items=items, next=f"table~~{items[-1]['length']}" if rows[limit:] else None)


@blueprint.get("/spaces")
@blueprint.response(200, _page_of(SpaceSchema))
def code_spaces() -> Response:
    """The rings and weights that have stored codes"""
    with parts().database.connect() as connection:
        return jsonify(items=queries.spaces(connection), next=None)
