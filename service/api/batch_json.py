"""A batch and its members as clients see them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from marshmallow import Schema, fields, validate

from lexengine.batches import MAX_MEMBERS, Batch, Tally, parse_batch, result
from lexengine.spec import Bounds
from service.api.code_schemas import weight_field
from service.api.job_json import JobErrorSchema, ProgressSchema, utc
from service.api.schemas import (
    INTEGER,
    TEXT,
    OpenSchema,
    SpecSchema,
    about,
    array_of,
    either,
    ring_field,
)
from service.store import batch_tasks, batches
from service.store.batches import BatchRow
from service.store.database import Connection, Database
from service.store.jobs import Json, Status

_BLOCK = 200  # results read at a time
_STATUS = validate.OneOf([status.value for status in Status])


class PartialSpecSchema(SpecSchema):
    ring = ring_field()
    length = fields.Integer()


class BatchRequestSchema(OpenSchema):
    """For the document only: a batch's rules are in `lexengine.batches`."""

    name = fields.String(allow_none=True)
    specs = fields.List(fields.Nested(SpecSchema), validate=validate.Length(1, MAX_MEMBERS))
    spec = fields.Nested(
        PartialSpecSchema,
        metadata=about("What the members share; it may lack what `vary` sets"),
    )
    vary = fields.Dict(
        fields.String(),
        either(
            "The values", array_of({}), TEXT, {"type": "object", "additionalProperties": INTEGER}
        ),
        metadata=about(
            'For each JSON pointer into `spec`: a list, {"from": 8, "to": 64}, "respectful" '
            '(/order), or {"random": 500, "seed": 1} (/order and /basis)'
        ),
    )


class CodeFactsSchema(OpenSchema):
    """What a result of a batch or a hunt says of its code."""

    index = fields.Integer(required=True)
    hash = fields.String(required=True, allow_none=True, metadata=about("Null once it is deleted"))
    ring = fields.String(required=True, allow_none=True)
    length = fields.Integer(required=True, allow_none=True)
    size = fields.String(required=True, allow_none=True)
    rank = fields.Integer(required=True, allow_none=True)
    free = fields.Boolean(required=True, allow_none=True)
    minimum_weight = weight_field("The minimum weight, if it is known")


class ResultSchema(CodeFactsSchema):
    status = fields.String(required=True, validate=_STATUS)
    values = fields.Dict(
        fields.String(), required=True, metadata=about("What was varied, by pointer")
    )
    source = fields.String(required=True, allow_none=True, metadata=about("built, cut or stored"))
    job = fields.String(required=True, allow_none=True, metadata=about("A long member's own job"))
    error = fields.Nested(JobErrorSchema, required=True, allow_none=True)


class SizeCountSchema(Schema):
    size = fields.String(required=True)
    count = fields.Integer(required=True)


class RunningMemberSchema(OpenSchema):
    index = fields.Integer(required=True)
    job = fields.String(required=True)
    progress = fields.Nested(ProgressSchema, required=True, allow_none=True)


class RefusalSchema(OpenSchema):
    index = fields.Integer(required=True)
    pointer = fields.String(required=True)
    message = fields.String(required=True)


class BatchPlanSchema(OpenSchema):
    total = fields.Integer(required=True)
    planned = fields.Integer(required=True, metadata=about("The members that were sampled"))
    seconds = fields.Float(required=True, metadata=about("Of all members, one after another"))
    longest_seconds = fields.Float(required=True, metadata=about("Of the slowest in the sample"))
    memory_bytes = fields.Integer(required=True, metadata=about("The most that one of them needs"))
    refused = fields.Integer(required=True, metadata=about("Members that are bad or infeasible"))
    error = fields.Nested(RefusalSchema, required=True, allow_none=True)


class WorkSchema(OpenSchema):
    """What a batch and a hunt both have."""

    id = fields.String(required=True)
    status = fields.String(required=True, validate=_STATUS)
    error = fields.Nested(JobErrorSchema, required=True, allow_none=True)
    created_at = fields.DateTime(required=True)
    started_at = fields.DateTime(required=True, allow_none=True)
    finished_at = fields.DateTime(required=True, allow_none=True)


class BatchSchema(WorkSchema):
    name = fields.String(required=True, allow_none=True)
    total = fields.Integer(required=True)
    counts = fields.Dict(fields.String(), fields.Integer(), required=True)
    running = fields.List(
        fields.Nested(RunningMemberSchema),
        required=True,
        metadata=about("The long members that are being built"),
    )
    best = fields.Nested(ResultSchema, required=True, allow_none=True)
    best_is_certain = fields.Boolean(
        required=True, metadata=about("False if a rival of the same size has no known weight")
    )
    sizes = fields.List(
        fields.Nested(SizeCountSchema), required=True, metadata=about("The largest 200 at most")
    )
    varies = fields.List(fields.String(), required=True)


def work_json(row: BatchRow) -> Json:
    times = {name: utc(getattr(row, name)) for name in ("created_at", "started_at", "finished_at")}
    return {"id": row.id, "status": row.status, "error": row.error, **times}


def _unreported(row: BatchRow) -> Status:
    """The status of a member that has neither a result nor a job."""
    return Status.CANCELLED if row.ended else Status.QUEUED


def batch_json(connection: Connection, row: BatchRow) -> Json:
    tally = Tally(**row.tally)
    in_hand = [] if row.ended else batch_tasks.in_hand(connection, row)
    left = row.total - tally.ended
    busy = [task for task in in_hand if task.status == Status.RUNNING]
    running = min(left, len(busy))
    counts = {"queued": 0, "running": running, **tally.counts}
    counts[_unreported(row)] += left - running
    return work_json(row) | {
        "name": row.name,
        "total": row.total,
        "counts": counts,
        "running": [
            {"index": task.member, "job": task.job, "progress": task.progress}
            for task in busy
            if task.member is not None
        ],
        **tally.to_json(),
        "varies": row.varies,
    }


def best_first(database: Database, row: BatchRow, after: int) -> Iterator[Json]:
    """The members that have codes. No connection is held between blocks: readers may be slow."""
    while True:
        with database.connect() as connection:
            block = batches.results_below(connection, row, after, _BLOCK)
        yield from block
        if len(block) < _BLOCK:
            return
        after = block[-1]["index"]


def by_index(
    database: Database, row: BatchRow, after: int, statuses: Sequence[str], bounds: Bounds
) -> Iterator[Json]:
    """The members with one of `statuses`, also those that have not ended."""
    with database.connect() as connection:
        in_hand = batch_tasks.in_hand(connection, row)
    jobs = {task.member: (task.job, task.status) for task in in_hand if task.member is not None}
    fill_gaps = _unreported(row) in statuses or any(s in statuses for _, s in jobs.values())

    @cache
    def members() -> Batch:
        with database.connect() as connection:
            return batches.parsed(connection, row, parse_batch, bounds)

    def gap(end: int) -> Iterator[Json]:
        for index in range(after + 1, end) if fill_gaps else ():
            job, status = jobs.get(index, (None, _unreported(row)))
            if status in statuses:
                yield result(index, members().values(index) if row.varies else {}, status, job=job)

    while True:
        with database.connect() as connection:
            wanted = None if fill_gaps else statuses
            block = batches.results_after(connection, row, after, wanted, _BLOCK)
        for member in block:
            yield from gap(member["index"])
            after = member["index"]
            if member["status"] in statuses:
                yield member
        if len(block) < _BLOCK:
            yield from gap(row.total)
            return
