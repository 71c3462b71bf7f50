"""A job as clients see it."""

from __future__ import annotations

from datetime import UTC, datetime

from marshmallow import fields, validate

from service.api.code_schemas import AnalysisSchema, CodeSchema, PartialCodeSchema
from service.api.codes import code_document
from service.api.context import parts
from service.api.schemas import LimitsSchema, OpenSchema, SpecSchema, about, page_of
from service.planning import BARCODES, CODE
from service.store.analyses import ANALYSIS
from service.store.database import compact_json
from service.store.jobs import Job, Queue, Status


class ProgressSchema(OpenSchema):
    level = fields.Integer(required=True, metadata=about("The levels that are done"))
    levels = fields.Integer(required=True)
    size = fields.String(required=True, metadata=about("The words so far, in decimal"))
    method = fields.String()
    seconds_left = fields.Float(required=True, allow_none=True)


class JobErrorSchema(OpenSchema):
    type = fields.String(
        required=True, metadata=about("limit, input, worker_lost, withdrawn or internal")
    )
    message = fields.String(required=True)
    limit = fields.String(metadata=about("The limit that was hit: seconds or memory_bytes"))
    pointer = fields.String(metadata=about("The field at fault"))
    witness = fields.List(fields.Integer(), metadata=about("A word that breaks the property"))


class JobSchema(OpenSchema):
    id = fields.String(required=True)
    kind = fields.String(required=True)
    hash = fields.String(required=True)
    status = fields.String(required=True, validate=validate.OneOf([s.value for s in Status]))
    queue = fields.String(required=True, validate=validate.OneOf([q.value for q in Queue]))
    progress = fields.Nested(ProgressSchema, required=True, allow_none=True)
    error = fields.Nested(JobErrorSchema, required=True, allow_none=True)
    limits = fields.Nested(LimitsSchema, required=True, metadata=about("As first requested"))
    attempts = fields.Integer(required=True, metadata=about("How often a worker has taken it"))
    seconds = fields.Float(required=True, metadata=about("The time it has run, in all attempts"))
    created_at = fields.DateTime(required=True)
    started_at = fields.DateTime(required=True, allow_none=True)
    finished_at = fields.DateTime(required=True, allow_none=True)
    compiling = fields.Boolean(
        required=True, metadata=about("Kernels are being compiled, which happens once")
    )
    cached = fields.Boolean(metadata=about("On submission: the result was there already"))
    spec = fields.Nested(SpecSchema)
    code = fields.Nested(CodeSchema, allow_none=True, metadata=about("Once it has succeeded"))
    reached = fields.Nested(
        PartialCodeSchema,
        data_key="partial",
        metadata=about("The code reached before it was stopped"),
    )
    analysis = fields.Nested(AnalysisSchema, allow_none=True, metadata=about("Of an analysis job"))


JobPageSchema = page_of(JobSchema)


def utc(seconds: float | None) -> str | None:
    """A stored time as RFC 3339 text."""
    if seconds is None:
        return None
    moment = datetime.fromtimestamp(seconds, UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _is_compiling(job: Job) -> bool:
    if job.status == Status.QUEUED:
        return parts().broker.is_compiling()
    return job.status == Status.RUNNING and "compiling" in (job.result or {})


def job_text(job: Job, **more: object) -> str:
    """The job's JSON. The members of its `result` become members of the job."""
    progress = job.progress
    if progress and job.ended:
        progress = progress | {"seconds_left": 0 if job.status == Status.SUCCEEDED else None}
    shown = {
        "id": job.id,
        "kind": job.kind,
        "hash": job.hash,
        "status": job.status,
        "queue": job.queue,
        "progress": progress,
        "error": job.error,
        "limits": job.limits,
        "attempts": job.attempts,
        "seconds": round(job.seconds, 6),
        "created_at": utc(job.created_at),
        "started_at": utc(job.started_at),
        "finished_at": utc(job.finished_at),
        **more,
        **(job.result or {}),
        "compiling": _is_compiling(job),
    }
    if job.kind not in (CODE, BARCODES):
        shown.setdefault(ANALYSIS, None)
        return compact_json(shown)
    # The stored text goes in as it is: parsing a matrix only to print it again is slow.
    code = code_document(job.code or job.hash) if job.status == Status.SUCCEEDED else None
    shown |= {"spec": job.request} if job.kind == CODE else {}
    return f'{compact_json(shown)[:-1]},"code":{code or "null"}}}'
