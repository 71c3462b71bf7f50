"""/v1/jobs: submit, read, list and cancel."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import fields
from webargs.fields import DelimitedList

from lexengine.base import show
from lexengine.spec import Spec
from service import logs, planning
from service.api.answers import WORK_ID, json_answer, page_answer, read_number_cursor
from service.api.body import read_spec
from service.api.codes import code_document
from service.api.context import parts
from service.api.job_json import JobPageSchema, JobSchema, job_text
from service.api.problems import Problem
from service.api.schemas import (
    EXAMPLE_SPEC,
    PageQuery,
    SpecSchema,
    WaitQuery,
    about,
    json_body,
    one_of,
)
from service.store import codes, jobs, models
from service.store.analyses import ANALYSIS
from service.store.jobs import Job, NewJob, Queue, Status

blueprint = Blueprint("jobs", __name__, url_prefix="/v1/jobs", description="Work for the workers")


class JobsQuery(PageQuery):
    status = DelimitedList(
        fields.String(validate=one_of(*(status.value for status in Status))),
        metadata=about("One status, or several with commas"),
    )
    kind = fields.String(
        load_default=None, validate=one_of(planning.CODE, ANALYSIS, planning.BARCODES)
    )


def enqueue(new: NewJob) -> Job:
    """Make or join the job for a client's request, of any kind."""
    with parts().database.connect() as connection:  # each step of `submit` is whole by itself
        parts().queue_room.check(connection, new.queue)
        job, _ = jobs.submit(connection, replace(new, request_id=logs.request_id()))
    if job.status == Status.QUEUED:
        parts().broker.wake(job.queue)
    return job


def answer_submission(job: Job, wait: float) -> Response:
    """200 with a job that has ended within `wait` seconds, and 202 with one that has not."""
    cached = job.status == Status.SUCCEEDED
    parts().counters.add("cache_hits" if cached else "cache_misses")
    job = _wait(job, wait)
    response = json_answer(job_text(job, cached=cached), 200 if job.ended else 202)
    response.headers["Location"] = f"{blueprint.url_prefix}/{job.id}"
    return response


def _find(job_id: str) -> Job:
    with parts().database.connect() as connection:
        job = jobs.get(connection, job_id) if WORK_ID.fullmatch(job_id) else None
    if job is None:
        raise Problem(404, f"there is no job {show(job_id)}")
    return job


def _wait(job: Job, seconds: float) -> Job:
    return parts().waiters.wait(job, seconds, lambda: _find(job.id))


def job_for(spec: Spec) -> Job:
    document = code_document(spec.hash)
    with parts().database.connect() as connection:
        job = jobs.standing(connection, planning.CODE, spec.hash)
    if job and job.direct and (job.ended or document is None):
        return job
    if document is not None and (job := _job_for_stored(spec, json.loads(document)["size"])):
        return job
    return enqueue(planning.code_job(spec, parts().database, parts().settings))


def _job_for_stored(spec: Spec, size: str) -> Job | None:
    """A batch or an import has stored the code, perhaps while a job for it was waiting. None if
    it has been deleted since."""
    progress = planning.finished_progress(spec, size)
    new = NewJob(planning.CODE, spec.hash, spec.document, Queue.SHORT, progress=progress)
    new = replace(new, request_id=logs.request_id())
    with parts().database.write() as connection:
        if not codes.stored(connection, [spec.hash]):
            return None
        while not (job := jobs.submit(connection, new, done=True)[0]).ended:
            jobs.conclude(connection, job, progress)
    parts().broker.announce(job.id)
    return job


@blueprint.post("")
@blueprint.doc(requestBody=json_body(SpecSchema, EXAMPLE_SPEC))
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(202, JobSchema, description="The job is under way")
@blueprint.alt_response(200, schema=JobSchema, description="The job has ended", success=True)
@blueprint.alt_response(400, "BAD_REQUEST")
def submit_job(query: dict[str, Any]) -> Response:
    """Build a lexicode

    A stored code is answered at once. The same spec in flight gives the same job.
    """
    return answer_submission(job_for(read_spec()), query["wait"])


@blueprint.get("")
@blueprint.arguments(JobsQuery, location="query")
@blueprint.response(200, JobPageSchema)
def list_jobs(query: dict[str, Any]) -> Response:
    """List jobs, newest first"""
    before, limit = read_number_cursor(query["cursor"], 18), query["limit"]
    statuses = query.get("status") or list(Status)
    with parts().database.connect() as connection:
        found = jobs.newest(connection, statuses, query["kind"], before, limit + 1)
    return page_answer(((job.number, job_text(job)) for job in found), limit)


@blueprint.get("/<job_id>")
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(200, JobSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def read_job(query: dict[str, Any], job_id: str) -> Response:
    """A job, with its progress or its result"""
    return json_answer(job_text(_wait(_find(job_id), query["wait"])))


@blueprint.delete("/<job_id>")
@blueprint.response(200, JobSchema)
@blueprint.alt_response(404, "NOT_FOUND")
def cancel_job(job_id: str) -> Response:
    """Cancel a job

    It is cancelled for everyone who waits on it. A job that has ended stays as it is.
    """
    if not _find(job_id).ended:
        with parts().database.write() as connection:
            cancelled = jobs.cancel(connection, models.jobs.c.id == job_id)
        parts().broker.announce(*cancelled)
    return json_answer(job_text(_find(job_id)))
