"""Analyses are jobs, and a job that has succeeded is the stored answer to its request."""

from __future__ import annotations

from collections.abc import Iterator

import sqlalchemy as sa

from lexengine.base import SpecError, show
from lexengine.spec import hash_document
from service.store import codes, jobs, models
from service.store.database import Connection, Database
from service.store.jobs import Job, Json, NewJob, Queue, Status

ANALYSIS = "analysis"  # the kind of job

_PAGE = 32
_JOBS = models.jobs

OF_STORED_CODE = sa.exists().where(codes.codes.c.hash == _JOBS.c.code)


def last_number(database: Database) -> int:
    with database.connect() as connection:
        return connection.scalar(sa.select(sa.func.max(_JOBS.c.number))) or 0


def finished(database: Database, last: int) -> Iterator[tuple[Json, Json]]:
    """The request and the result of each analysis, up to the job numbered `last`."""
    query = _JOBS.select().filter_by(kind=ANALYSIS, status=Status.SUCCEEDED)
    query = query.where(_JOBS.c.code.is_(None) | OF_STORED_CODE)
    query, after = query.order_by(_JOBS.c.number).limit(_PAGE), 0
    while True:
        with database.connect() as connection:
            page = connection.execute(query.where(_JOBS.c.number.between(after + 1, last))).all()
        if not page:
            return
        for job in (Job(*row) for row in page):
            if job.result:
                yield job.request, job.result[ANALYSIS]
        after = page[-1].number


def keep(connection: Connection, request: Json, analysis: Json) -> None:
    """Record an analysis that was made elsewhere, unless a job stands for it already."""
    if "code" in request and not codes.stored(connection, [request["code"]]):
        raise SpecError("/request/code", f"no code is stored under {show(request['code'])}")
    new = NewJob(ANALYSIS, hash_document(request), request, Queue.SHORT)
    job, made = jobs.submit(connection, new, done=True)
    if made:
        update = _JOBS.update().where(_JOBS.c.number == job.number)
        connection.execute(update.values(result={ANALYSIS: analysis}))
