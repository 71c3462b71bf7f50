"""Jobs, and every change of their state.

    submit -> queued -- claim --> running -- succeed --> succeeded
              ^                      | |
              +- release, take_back -+ +-- fail, take_back --> failed
    cancel: queued or running --> cancelled
    conclude: queued or running --> succeeded

Each change is one conditional statement. A claim is known by the job's id and its count of
attempts, so a worker that has lost its lease matches no row and cannot undo the work of its
successor. The job's number would not do: SQLite gives a deleted job's number to the next.
"""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from service.store.database import Connection, Now, Upsert, returning, upsert
from service.store.models import STANDING, STOPPED, jobs

Json = dict[str, Any]


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Queue(StrEnum):
    """Each queue has processes of its own, so none can hold up another."""

    SHORT = "short"
    MEDIUM = "medium"
    LONG = "long"
    BATCH = "batch"  # slices of batches, a second or so each
    BATCH_LONG = "batch_long"  # their long members


LIVE = (Status.QUEUED, Status.RUNNING)


@dataclass(frozen=True)
class NewJob:
    """Work to be done. `kind` picks the handler; equal requests must have equal hashes."""

    kind: str
    hash: str
    request: Json
    queue: Queue
    limits: Json = field(default_factory=dict)  # "seconds" and "memory_bytes", if asked for
    progress: Json | None = None
    parent: str | None = None  # the batch that wants it; None when a client does
    request_id: str | None = None


@dataclass(frozen=True)
class Job:
    """A row of `models.jobs`, as it was when read."""

    number: int
    id: str
    kind: str
    hash: str
    status: str
    queue: str
    direct: bool
    parent: str | None
    request_id: str | None
    request: Json
    limits: Json
    progress: Json | None
    result: Json | None
    error: Json | None
    attempts: int
    losses: int
    seconds: float
    worker: str | None
    lease_until: float | None
    created_at: float
    started_at: float | None
    finished_at: float | None
    code: str | None
    counted: bool | None

    @property
    def ended(self) -> bool:
        return self.status not in LIVE


_BY_ID = jobs.select().where(jobs.c.id == sa.bindparam("id"))
_STANDING = jobs.select().where(
    jobs.c.hash == sa.bindparam("hash"), jobs.c.kind == sa.bindparam("kind"), STANDING
)
_OLDEST = (
    sa.select(jobs.c.number)
    .where(jobs.c.status == Status.QUEUED, jobs.c.queue == sa.bindparam("lane"))
    .order_by(jobs.c.number)
    .limit(1)
    .with_for_update(skip_locked=True)
    .correlate(None)
    .scalar_subquery()
)
_LEASE = Now() + sa.bindparam("lease", type_=sa.Double)
_STARTED = sa.func.coalesce(jobs.c.started_at, Now())
_CLAIM = (
    jobs.update()
    .where(jobs.c.number == _OLDEST)
    .values(
        status=Status.RUNNING,
        attempts=jobs.c.attempts + 1,
        lease_until=_LEASE,
        started_at=_STARTED,
    )
)
_OWN = jobs.update().where(
    jobs.c.id == sa.bindparam("own"), jobs.c.attempts == sa.bindparam("attempt")
)
_HELD = _OWN.where(jobs.c.status == Status.RUNNING)
_RENEW = _HELD.values(lease_until=_LEASE)
_END = _HELD.values(finished_at=Now())


def _one(connection: Connection, statement: sa.Executable, **values: Any) -> Job | None:
    """The job that a statement selects, makes or changes."""
    if isinstance(statement, sa.Insert | sa.Update):
        rows = returning(connection, statement, values)
    else:
        rows = connection.execute(statement, values).all()
    return Job(*rows[0]) if rows else None


def get(connection: Connection, job_id: str) -> Job | None:
    return _one(connection, _BY_ID, id=job_id)


def standing(connection: Connection, kind: str, job_hash: str) -> Job | None:
    """The one job for this hash that is under way or has succeeded."""
    return _one(connection, _STANDING, kind=kind, hash=job_hash)


def last_stopped(connection: Connection, kind: str, job_hash: str) -> Job | None:
    """The newest job for this hash that has failed or was cancelled."""
    query = jobs.select().where(jobs.c.hash == job_hash, jobs.c.kind == kind, STOPPED)
    return _one(connection, query.order_by(-jobs.c.number).limit(1))


def newest(
    connection: Connection,
    statuses: Sequence[str],
    kind: str | None,
    before: int | None,
    limit: int,
) -> list[Job]:
    """The jobs that clients asked for, newest first."""
    query = sa.select(jobs.c.number).where(jobs.c.direct == sa.true())
    if kind is not None:
        query = query.where(jobs.c.kind == kind)
    if before is not None:
        query = query.where(jobs.c.number < before)
    query = query.order_by(jobs.c.number.desc()).limit(limit)
    # One walk along the index for each status, so that a page never sorts the whole table.
    walks = (query.where(jobs.c.status == status).subquery().select() for status in set(statuses))
    page = jobs.select().where(jobs.c.number.in_(sa.union_all(*walks)))
    return [Job(*row) for row in connection.execute(page.order_by(-jobs.c.number).limit(limit))]


def count_queued(connection: Connection, queue: Queue, at_most: int) -> int:
    waiting = sa.select(jobs.c.number).where(jobs.c.status == Status.QUEUED, jobs.c.queue == queue)
    count = sa.select(sa.func.count()).select_from(waiting.limit(at_most).subquery())
    return connection.execute(count).scalar_one()


def _row(new: NewJob) -> Json:
    start = {"status": Status.QUEUED, "attempts": 0, "losses": 0, "seconds": 0.0}
    own = {"id": str(uuid.uuid4()), "direct": new.parent is None, "code": new.request.get("code")}
    return vars(new) | start | own


@cache
def _submission(insert: Upsert, done: bool) -> sa.Executable:
    times = ("created_at", "started_at", "finished_at") if done else ("created_at",)
    return insert.values(dict.fromkeys(times, Now())).on_conflict_do_nothing()


def submit(connection: Connection, new: NewJob, *, done: bool = False) -> tuple[Job, bool]:
    """The job that stands for `new`, and whether this call made it.

    `done` records a job whose result is there already, as this same transaction must have seen.
    Commit, then wake the job's queue.
    """
    row = _row(new) | ({"status": Status.SUCCEEDED} if done else {})
    statement = _submission(upsert(connection, jobs), done)
    while True:  # the job in the way may be cancelled between the two statements
        if job := _one(connection, statement, **row):
            return job, True
        job = standing(connection, new.kind, new.hash)
        if job and not job.direct and new.parent is None:
            job = _adopt(connection, job, new.queue)
        if job:
            return job, False


def _adopt(connection: Connection, job: Job, queue: Queue) -> Job | None:
    """A client wants what a batch asked for: it leaves the batch's queue and outlives the batch."""
    update = jobs.update().where(jobs.c.id == job.id, STANDING)
    return _one(connection, update.values(direct=True, queue=queue))


def cancel(connection: Connection, *conditions: sa.ColumnElement[bool]) -> list[str]:
    """Cancel the live jobs that meet `conditions`. Their workers notice at the next heartbeat."""
    update = jobs.update().where(jobs.c.status.in_(LIVE), *conditions)
    update = update.values(status=Status.CANCELLED, finished_at=Now())
    return [row.id for row in returning(connection, update)]


def conclude(connection: Connection, job: Job, progress: Json) -> Job | None:
    """End a live job whose result has been stored by other means. Its worker, if any, stops."""
    update = jobs.update().where(jobs.c.id == job.id, jobs.c.status.in_(LIVE))
    update = update.values(status=Status.SUCCEEDED, started_at=_STARTED, finished_at=Now())
    return _one(connection, update, progress=progress)


def link(connection: Connection, job: Job, code_hash: str) -> None:
    """Note the stored code that is a job's result, so that the job is deleted with it."""
    connection.execute(jobs.update().where(jobs.c.id == job.id).values(code=code_hash))


def claim(connection: Connection, queue: Queue, worker: str, lease_seconds: float) -> Job | None:
    """Take the oldest job of `queue`."""
    return _one(connection, _CLAIM, lane=queue, worker=worker, lease=lease_seconds)


def _change(connection: Connection, update: sa.Update, job: Job, **values: Any) -> bool:
    own = {"own": job.id, "attempt": job.attempts}
    return connection.execute(update, own | values).rowcount == 1


# The next four say whether the claim was still good, and change nothing if not.
# `report` holds any of the columns progress, seconds, result and losses.


def renew(connection: Connection, job: Job, lease_seconds: float, **report: Any) -> bool:
    return _change(connection, _RENEW, job, lease=lease_seconds, **report)


def release(connection: Connection, job: Job, queue: Queue | None = None, **report: Any) -> bool:
    """Hand a job back, to its own queue or another. It keeps its place in the order."""
    moved = {} if queue is None else {"queue": queue}
    return _change(connection, _HELD, job, status=Status.QUEUED, **moved, **report)


def succeed(connection: Connection, job: Job, **report: Any) -> bool:
    return _change(connection, _END, job, status=Status.SUCCEEDED, **report)


def fail(connection: Connection, job: Job, error: Json, **report: Any) -> bool:
    return _change(connection, _END, job, status=Status.FAILED, error=error, **report)


def note_cancelled(connection: Connection, job: Job, **report: Any) -> bool:
    """Record how far a job had come, if it was cancelled during this attempt."""
    return _change(connection, _OWN.where(jobs.c.status == Status.CANCELLED), job, **report)


class Claim(NamedTuple):
    """A running job, as the sweeper sees it. It has `lapsed` if its lease has run out."""

    id: str
    attempts: int
    losses: int
    worker: str
    lease_until: float
    lapsed: bool


_CLAIMS = sa.select(
    *(jobs.c[name] for name in Claim._fields[:-1]), jobs.c.lease_until < Now()
).where(jobs.c.status == Status.RUNNING)


def claims(connection: Connection) -> list[Claim]:
    return [Claim._make(row) for row in connection.execute(_CLAIMS)]


def take_back(connection: Connection, claim: Claim, max_attempts: int) -> Job | None:
    """Take a job from a worker that is gone. None if the worker has been heard from after all."""
    losses = claim.losses + 1
    if losses < max_attempts:
        update = _HELD.values(status=Status.QUEUED)
    else:
        message = (
            f"the job lost its worker {losses} times without getting further; "
            "it may need more memory than the worker's host has"
        )
        error = {"type": "worker_lost", "message": message}
        update = _END.values(status=Status.FAILED, error=error)
    update = update.where(jobs.c.lease_until <= claim.lease_until)
    return _one(connection, update, own=claim.id, attempt=claim.attempts, losses=losses)
