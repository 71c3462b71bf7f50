"""/v1/batches: many specs at once."""

from __future__ import annotations

from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import fields

from lexengine.batches import Batch, Tally, csv_chunks, parse_batch, plan_batch
from service import planning
from service.api.answers import json_answer, page_answer, read_number_cursor
from service.api.batch_json import (
    BatchPlanSchema,
    BatchRequestSchema,
    BatchSchema,
    ResultSchema,
    batch_json,
    best_first,
    by_index,
)
from service.api.batch_work import BatchesQuery, Collection
from service.api.body import read_json
from service.api.context import parts
from service.api.schemas import WaitQuery, about, json_body, one_of, page_of
from service.store import batches
from service.store.database import compact_json
from service.store.jobs import Status

blueprint = Blueprint("batches", __name__, url_prefix="/v1/batches", description="Many specs")

EXAMPLE_BATCH = {
    "spec": {"ring": "Z4", "length": 3, "property": {"weight": "lee", "min": 2}},
    "vary": {"/order": "respectful"},
}

_BATCHES = Collection(batches.BATCH, "/v1/batches", batch_json)


class ResultsQuery(BatchesQuery):
    sort = fields.String(
        load_default="index",
        validate=one_of("index", "best"),
        metadata=about("`best` lists only the members that have a code"),
    )
    format = fields.String(
        load_default="json",
        validate=one_of("json", "csv"),
        metadata=about("`csv` streams every result, whatever the `limit`"),
    )


def _read_batch() -> tuple[object, Batch]:
    settings = parts().settings
    request = read_json(settings.max_batch_bytes)
    parts().turns.take()  # checking may build a large ring
    return request, parse_batch(request, settings.bounds)


@blueprint.post("")
@blueprint.doc(requestBody=json_body(BatchRequestSchema, EXAMPLE_BATCH))
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(202, BatchSchema, description="The batch is under way")
@blueprint.alt_response(200, schema=BatchSchema, description="The batch has ended", success=True)
@blueprint.alt_response(400, "BAD_REQUEST")
def submit_batch(query: dict[str, Any]) -> Response:
    """Build many lexicodes

    The workers expand the batch. The same request in flight gives the same batch.
    """
    request, batch = _read_batch()
    body, tally = compact_json(request).encode(), vars(Tally())
    new = batches.NewBatch(batches.BATCH, body, batch.total, tally, batch.name, batch.varies)
    return _BATCHES.submit(new, query["wait"])


@blueprint.post("/plan", endpoint="plan_batch")
@blueprint.doc(requestBody=json_body(BatchRequestSchema, EXAMPLE_BATCH))
@blueprint.response(200, BatchPlanSchema)
@blueprint.alt_response(400, "BAD_REQUEST")
@blueprint.alt_response(422, "UNPROCESSABLE_ENTITY")
def predict_batch() -> Response:
    """Check a batch and predict its time from its members, without starting it"""
    _, batch = _read_batch()
    predicted = plan_batch(batch, lambda spec: planning.plan_here(spec, parts().settings))
    return json_answer(compact_json(predicted.to_json()))


@blueprint.get("")
@blueprint.arguments(BatchesQuery, location="query")
@blueprint.response(200, page_of(BatchSchema))
def list_batches(query: dict[str, Any]) -> Response:
    """List batches, newest first"""
    return _BATCHES.page(query)


@blueprint.get("/<batch_id>")
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(200, BatchSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_batch(query: dict[str, Any], batch_id: str) -> Response:
    """A batch, with its counts, its spread of sizes and its best member so far"""
    return _BATCHES.read(batch_id, query["wait"])


@blueprint.delete("/<batch_id>")
@blueprint.response(200, BatchSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def cancel_batch(batch_id: str) -> Response:
    """Cancel a batch

    Its results so far stay, and so do jobs that a client or another batch has asked for.
    """
    return _BATCHES.cancel(batch_id)


@blueprint.get("/<batch_id>/request")
@blueprint.response(200, {"type": "object"})
@blueprint.alt_response(404, "NOT_FOUND")
def read_batch_request(batch_id: str) -> Response:
    """A batch as it was submitted"""
    row = _BATCHES.find(batch_id)
    parts().turns.take()  # it may be as large as any body
    with parts().database.connect() as connection:
        return json_answer(batches.request_body(connection, row))


@blueprint.get("/<batch_id>/results")
@blueprint.doc(responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}})
@blueprint.arguments(ResultsQuery, location="query")
@blueprint.response(200, page_of(ResultSchema))
@blueprint.alt_response(404, "NOT_FOUND")
def read_batch_results(query: dict[str, Any], batch_id: str) -> Response:
    """What came of each member"""
    row, cursor = _BATCHES.find(batch_id), read_number_cursor(query["cursor"], 9)
    after, statuses = -1 if cursor is None else cursor, query.get("status") or list(Status)
    if query["sort"] == "index":
        found = by_index(parts().database, row, after, statuses, parts().settings.bounds)
    elif Status.SUCCEEDED in statuses:
        found = best_first(parts().database, row, after)
    else:
        found = iter(())
    if query["format"] == "json":
        return page_answer(((one["index"], compact_json(one)) for one in found), query["limit"])
    response = Response(csv_chunks(row.varies, found), mimetype="text/csv")
    response.headers["Content-Disposition"] = f'attachment; filename="batch-{row.id}.csv"'
    return response
