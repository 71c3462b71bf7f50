"""/v1/hunts: the best code that can be found in a given time."""

from __future__ import annotations

from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint

from lexengine.base import SpecError
from lexengine.hunts import HuntRequest, parse_hunt
from service.api.answers import page_answer, read_number_cursor
from service.api.batch_work import BatchesQuery, Collection
from service.api.body import read_json
from service.api.context import parts
from service.api.hunt_json import (
    FoundSchema,
    HuntPlanSchema,
    HuntRequestSchema,
    HuntSchema,
    hunt_json,
)
from service.api.schemas import PageQuery, WaitQuery, json_body, page_of
from service.store import batches, hunts
from service.store.database import compact_json

blueprint = Blueprint("hunts", __name__, url_prefix="/v1/hunts", description="The best codes")

EXAMPLE_HUNT = {"ring": "Z4", "weight": "lee", "length": 8, "distance": 6, "seconds": 10}

_HUNTS = Collection(hunts.HUNT, "/v1/hunts", hunt_json)


def _read_request() -> HuntRequest:
    body = read_json()
    parts().turns.take()  # checking may build a large ring
    return parse_hunt(body, parts().settings.bounds)


def _first_state(request: HuntRequest) -> hunts.State:
    if request.seconds > (most := parts().settings.job_seconds):
        raise SpecError("/seconds", f"must be at most {most:g} here, got {request.seconds:g}")
    parts().turns.take()  # the bound may take a linear programme
    return hunts.State(request.sought, request.upper_bound())


def answer_hunt(request: HuntRequest, wait: float) -> Response:
    """Start the hunt, or join the same one in flight."""
    new = batches.NewBatch(
        hunts.HUNT,
        compact_json(request.document).encode(),
        hunts.TURNS,
        vars(_first_state(request)),
        goal=request.spec.hash if request.spec else None,
    )
    return _HUNTS.submit(new, wait)


@blueprint.post("")
@blueprint.doc(requestBody=json_body(HuntRequestSchema, EXAMPLE_HUNT))
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(202, HuntSchema, description="The hunt is under way")
@blueprint.alt_response(200, schema=HuntSchema, description="The hunt has ended", success=True)
@blueprint.alt_response(400, "BAD_REQUEST")
def submit_hunt(query: dict[str, Any]) -> Response:
    """Hunt for the best code

    It starts from the stored codes and runs on all workers. The same request in flight gives the
    same hunt.
    """
    return answer_hunt(_read_request(), query["wait"])


@blueprint.post("/plan")
@blueprint.doc(requestBody=json_body(HuntRequestSchema, EXAMPLE_HUNT))
@blueprint.response(200, HuntPlanSchema)
@blueprint.alt_response(400, "BAD_REQUEST")
@blueprint.alt_response(422, "UNPROCESSABLE_ENTITY")
def plan_hunt() -> Response:
    """Check a hunt and give its upper bound, without starting it"""
    request = _read_request()
    bound = _first_state(request).upper_bound
    return jsonify(request=request.document, sought=request.sought, upper_bound=bound)


@blueprint.get("")
@blueprint.arguments(BatchesQuery, location="query")
@blueprint.response(200, page_of(HuntSchema))
def list_hunts(query: dict[str, Any]) -> Response:
    """List hunts, newest first"""
    return _HUNTS.page(query)


@blueprint.get("/<hunt_id>")
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(200, HuntSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_hunt(query: dict[str, Any], hunt_id: str) -> Response:
    """A hunt, with its best code so far"""
    return _HUNTS.read(hunt_id, query["wait"])


@blueprint.delete("/<hunt_id>")
@blueprint.response(200, HuntSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def stop_hunt(hunt_id: str) -> Response:
    """Stop a hunt

    Its status becomes `cancelled`, and its best code stays.
    """
    return _HUNTS.cancel(hunt_id)


@blueprint.get("/<hunt_id>/results")
@blueprint.arguments(PageQuery, location="query")
@blueprint.response(200, page_of(FoundSchema))
@blueprint.alt_response(404, "NOT_FOUND")
def read_hunt_results(query: dict[str, Any], hunt_id: str) -> Response:
    """A hunt's best codes, in the order in which they were found

    There are several only in a hunt for a table: one for each entry that no other implies.
    """
    row, cursor = _HUNTS.find(hunt_id), read_number_cursor(query["cursor"], 9)
    with parts().database.connect() as connection:
        after = -1 if cursor is None else cursor
        found = batches.results_after(connection, row, after, None, query["limit"] + 1)
    return page_answer(((one["index"], compact_json(one)) for one in found), query["limit"])
