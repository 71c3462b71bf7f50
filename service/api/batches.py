"""/v1/batches: many specs at once."""

from __future__ import annotations

from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import fields
from webargs.fields import DelimitedList

from lexengine.base import show
from lexengine.batches import csv_chunks, parse_batch, plan_batch
from service import logs, planning
from service.api import limits
from service.api.answers import WORK_ID, json_answer, page_answer, read_number_cursor
from service.api.batch_json import (
    BatchPageSchema,
    BatchPlanSchema,
    BatchRequestSchema,
    BatchSchema,
    ResultPageSchema,
    batch_json,
    best_first,
    by_index,
)
from service.api.body import read_json
from service.api.context import parts
from service.api.problems import Problem
from service.api.schemas import PageQuery, WaitQuery, about, json_body, one_of
from service.store import batch_tasks, batches
from service.store.batches import BatchRow
from service.store.database import compact_json
from service.store.jobs import Json, Queue, Status

blueprint = Blueprint("batches", __name__, url_prefix="/v1/batches", description="Many specs")

EXAMPLE_BATCH = {
    "spec": {"ring": "Z4", "length": 3, "property": {"weight": "lee", "min": 2}},
    "vary": {"/order": "respectful"},
}


class BatchesQuery(PageQuery):
    status = DelimitedList(
        fields.String(validate=one_of(*(status.value for status in Status))),
        metadata=about("One status, or several with commas"),
    )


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


def _find(batch_id: str) -> BatchRow:
    with parts().database.connect() as connection:
        row = batches.get(connection, batch_id) if WORK_ID.fullmatch(batch_id) else None
    if row is None:
        raise Problem(404, f"there is no batch {show(batch_id)}")
    return row


def _wait(row: BatchRow, seconds: float) -> BatchRow:
    return parts().waiters.wait(row, seconds, lambda: _find(row.id))


def _shown(row: BatchRow) -> Json:
    with parts().database.connect() as connection:
        return batch_json(connection, row)


def _accept() -> BatchRow:
    settings = parts().settings
    request = read_json(settings.max_batch_bytes)
    parts().turns.take()  # checking may build a large ring
    batch = parse_batch(request, settings.bounds)
    body = compact_json(request).encode()
    with parts().database.write() as connection:
        row, made = batches.add(connection, batch, body, logs.request_id())
        if made:
            if batches.count_live(connection) > settings.max_live_batches:
                raise limits.too_many(f"{settings.max_live_batches:,} batches are under way", 10)
            batch_tasks.add_slice(connection, row, range(row.total))
    parts().broker.wake(Queue.BATCH)
    return row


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
    row = _accept()
    limits.end_turn()
    row = _wait(row, query["wait"])
    response = json_answer(compact_json(_shown(row)), 200 if row.ended else 202)
    response.headers["Location"] = f"{blueprint.url_prefix}/{row.id}"
    return response


@blueprint.post("/plan", endpoint="plan_batch")
@blueprint.doc(requestBody=json_body(BatchRequestSchema, EXAMPLE_BATCH))
@blueprint.response(200, BatchPlanSchema)
@blueprint.alt_response(400, "BAD_REQUEST")
@blueprint.alt_response(422, "UNPROCESSABLE_ENTITY")
def predict_batch() -> Response:
    """Check a batch and predict its time from its members, without starting it"""
    settings = parts().settings
    request = read_json(settings.max_batch_bytes)
    parts().turns.take()
    batch = parse_batch(request, settings.bounds)
    predicted = plan_batch(batch, lambda spec: planning.plan_here(spec, settings))
    return json_answer(compact_json(predicted.to_json()))


@blueprint.get("")
@blueprint.arguments(BatchesQuery, location="query")
@blueprint.response(200, BatchPageSchema)
def list_batches(query: dict[str, Any]) -> Response:
    """List batches, newest first"""
    before = read_number_cursor(query["cursor"], 9)
    with parts().database.connect() as connection:
        found = batches.newest(connection, query.get("status"), before, query["limit"] + 1)
    return page_answer(((row.number, compact_json(_shown(row))) for row in found), query["limit"])


@blueprint.get("/<batch_id>")
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(200, BatchSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_batch(query: dict[str, Any], batch_id: str) -> Response:
    """A batch, with its counts, its spread of sizes and its best member so far"""
    return json_answer(compact_json(_shown(_wait(_find(batch_id), query["wait"]))))


@blueprint.delete("/<batch_id>")
@blueprint.response(200, BatchSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def cancel_batch(batch_id: str) -> Response:
    """Cancel a batch

    Its results so far stay, and so do jobs that a client or another batch has asked for.
    """
    if not (row := _find(batch_id)).ended:
        with parts().database.write() as connection:
            live = batches.lock(connection, batch_id)
            cancelled = batch_tasks.stop(connection, live, Status.CANCELLED) if live else []
        parts().broker.announce(batch_id, *cancelled)
        with parts().database.write() as connection:
            batch_tasks.cancel_slices(connection, row)
    return json_answer(compact_json(_shown(_find(batch_id))))


@blueprint.get("/<batch_id>/request")
@blueprint.response(200, {"type": "object"})
@blueprint.alt_response(404, "NOT_FOUND")
def read_batch_request(batch_id: str) -> Response:
    """A batch as it was submitted"""
    row = _find(batch_id)
    parts().turns.take()  # it may be as large as any body
    with parts().database.connect() as connection:
        return json_answer(batches.request_body(connection, row))


@blueprint.get("/<batch_id>/results")
@blueprint.doc(responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}})
@blueprint.arguments(ResultsQuery, location="query")
@blueprint.response(200, ResultPageSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_batch_results(query: dict[str, Any], batch_id: str) -> Response:
    """What came of each member"""
    row, cursor = _find(batch_id), read_number_cursor(query["cursor"], 9)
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
