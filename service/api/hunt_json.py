"""A hunt as clients see it."""

from __future__ import annotations

import json

from marshmallow import fields

from service.api.batch_json import CodeFactsSchema, WorkSchema, work_json
from service.api.context import parts
from service.api.schemas import (
    INTEGER,
    TEXT,
    OpenSchema,
    SpecSchema,
    about,
    either,
    one_of,
    ring_field,
    weighting_field,
)
from service.store import batches, hunts
from service.store.batches import BatchRow
from service.store.database import Connection
from service.store.jobs import Json

_RANGE = {"type": "object", "properties": {"from": INTEGER, "to": INTEGER}}


def _sought() -> fields.String:
    return fields.String(required=True, validate=one_of("size", "distance", "length", "table"))


class HuntRequestSchema(OpenSchema):
    """For the document only: a hunt's rules are in `lexengine.hunts`."""

    ring = ring_field()
    weight = weighting_field()
    length = either("A range asks for a table", INTEGER, _RANGE)
    distance = either("The least weight, such as 6 or 5/2", INTEGER, TEXT, _RANGE)
    size = either("The least number of words, such as 1000 or 4^12", INTEGER, TEXT)
    seconds = fields.Float(metadata=about("How long to hunt, without the time spent waiting"))
    seed = fields.Integer()
    free = fields.Boolean()
    self_orthogonal = fields.Boolean()
    spec = fields.Nested(
        SpecSchema, metadata=about("In place of a ring: a classic spec, to find more such words")
    )


class FoundSchema(CodeFactsSchema):
    how = fields.String(required=True, metadata=about("How it was found"))


class HuntBoundSchema(OpenSchema):
    sought = _sought()
    value = fields.String(required=True, metadata=about("No code does better"))
    by = fields.String(required=True, metadata=about("What proves it"))


class HuntPlanSchema(OpenSchema):
    request = fields.Nested(HuntRequestSchema, required=True, metadata=about("Normalized"))
    sought = _sought()
    upper_bound = fields.Nested(HuntBoundSchema, required=True, allow_none=True)


class HuntSchema(WorkSchema, HuntPlanSchema):
    best = fields.Nested(
        FoundSchema, required=True, allow_none=True, metadata=about("Always null for a table")
    )
    optimal = fields.Boolean(required=True, metadata=about("The best meets the upper bound"))
    found = fields.Integer(required=True, metadata=about("The number of its results"))
    improvements = fields.Integer(required=True, metadata=about("It grows with each better code"))
    tried = fields.Integer(required=True, metadata=about("Candidates, in the slices that ended"))
    seconds = fields.Float(required=True, metadata=about("Spent so far"))
    compiling = fields.Boolean(required=True, metadata=about("It may be waiting for kernels"))


def hunt_json(connection: Connection, row: BatchRow) -> Json:
    state = hunts.State(**row.tally)
    best = [] if state.sought == "table" else list(hunts.best(connection, row).values())
    return work_json(row) | {
        "request": json.loads(batches.request_body(connection, row)),
        "sought": state.sought,
        "best": best[0] if best else None,
        "upper_bound": state.upper_bound,
        "optimal": state.optimal,
        "found": len(best) or hunts.count_best(connection, row),
        "improvements": state.improvements,
        "tried": state.tried,
        "seconds": round(state.spent(row.finished_at or hunts.now(connection)), 3),
        "compiling": not row.ended and not state.tried and parts().broker.is_compiling(),
    }
