"""The work that live batches have in hand, and every change of it.

Each member that has not ended lies in exactly one task: a range of turns (`Batch.index_at`) and
the job that they wait for. That job is one of two sorts.

- A slice works through the range for a moment, and queues the rest behind other batches' slices.
  Its job has the kind of its batch.
- A long member's job is an ordinary one, on a queue of its own. The rest of its range is the
  shorter lengths, which a slice cuts from its code once it has ended. Only a few such jobs of a
  batch are queued at a time; the others are `waiting`, so that a later batch gets its turn.

Jobs bring their leases, retries and checkpoints with them, so batches need none of their own.
"""

from __future__ import annotations

import secrets
from dataclasses import dataclass
from typing import NamedTuple

import sqlalchemy as sa

from service.store import batches, jobs, models
from service.store.batches import BatchRow
from service.store.database import Connection
from service.store.jobs import LIVE, Job, Json, NewJob, Queue, Status
from service.store.models import JSON, metadata

SLICE_TURNS = 500  # the most that one slice gets through

_SHARING_LOCK = int.from_bytes(b"batchjob")

tasks = sa.Table(
    "batch_tasks",
    metadata,
    batches.batch_column(),
    sa.Column("first", sa.Integer, primary_key=True),
    sa.Column("end", sa.Integer, nullable=False),
    sa.Column("job", sa.String(36), index=True),
    sa.Column("member", sa.Integer),  # the index of a long member
    sa.Column("waiting", JSON),  # its NewJob, until there is a job
)

_WITH_JOB = tasks.join(models.jobs, models.jobs.c.id == tasks.c.job)
_HAS_JOB = tasks.c.job > ""  # as a range, so that the index passes over the waiting tasks


@dataclass(frozen=True)
class LongMember:
    index: int
    turns: range
    job: NewJob


def _of(row: BatchRow) -> sa.ColumnElement[bool]:
    return tasks.c.batch == row.number


def _task(row: BatchRow, first: int) -> sa.ColumnElement[bool]:
    return _of(row) & (tasks.c.first == first)


def add_slice(
    connection: Connection, row: BatchRow, turns: range, fate: Json | None = None
) -> None:
    """Queue a slice. `fate` is how the first member's own job ended: its status, error and id."""
    if not turns:
        return
    request = {"first": turns.start, "end": turns.stop, "fate": fate}
    new = NewJob(
        row.kind,
        secrets.token_hex(32),
        request,
        Queue.BATCH,
        parent=row.id,
        request_id=row.request_id,
    )
    job, _ = jobs.submit(connection, new)
    task = {"batch": row.number, "first": turns.start, "end": turns.stop, "job": job.id}
    connection.execute(tasks.insert(), task)


def split(connection: Connection, row: BatchRow, first: int) -> None:
    """Leave a slice its first turn only, and queue the rest. Doing so again changes nothing."""
    end = connection.scalar(sa.select(tasks.c.end).where(_task(row, first)))
    if end is not None:
        connection.execute(tasks.update().where(_task(row, first)).values(end=first + 1))
        add_slice(connection, row, range(first + 1, end))


def has_slices(connection: Connection, row: BatchRow) -> bool:
    return bool(connection.scalar(sa.exists().where(_of(row), tasks.c.member.is_(None)).select()))


def add_long(connection: Connection, row: BatchRow, members: list[LongMember]) -> None:
    rows = [
        {
            "batch": row.number,
            "first": member.turns.start,
            "end": member.turns.stop,
            "member": member.index,
            "waiting": vars(member.job),
        }
        for member in members
    ]
    if rows:
        connection.execute(tasks.insert(), rows)


def remove(connection: Connection, row: BatchRow, first: int) -> None:
    connection.execute(tasks.delete().where(_task(row, first)))


def count_queued(connection: Connection, row: BatchRow, queue: Queue) -> int:
    job = models.jobs.c
    count = sa.select(sa.func.count()).where(
        job.status == Status.QUEUED, job.queue == queue, job.parent == row.id
    )
    return connection.execute(count).scalar_one()


def others_wait(connection: Connection, row: BatchRow) -> bool:
    """Whether a slice of another batch is queued."""
    job = models.jobs.c
    waiting = job.status == Status.QUEUED, job.queue == Queue.BATCH, job.parent != row.id
    return bool(connection.scalar(sa.exists().where(*waiting).select()))


def _lock_sharing(connection: Connection) -> None:
    """Keeps one batch from joining a job while another finds that nobody else wants it."""
    if connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_SHARING_LOCK)))


def admit(connection: Connection, row: BatchRow, most_queued: int) -> int:
    """Give jobs to waiting members, while the batch has few queued. Returns how many."""
    room = max(0, most_queued - count_queued(connection, row, Queue.BATCH_LONG))
    query = sa.select(tasks.c.first, tasks.c.waiting).where(_of(row), tasks.c.job.is_(None))
    admitted = connection.execute(query.order_by(tasks.c.first).limit(room)).all()
    if admitted:
        _lock_sharing(connection)
    for first, waiting in admitted:
        job, _ = jobs.submit(connection, NewJob(**waiting | {"request_id": row.request_id}))
        connection.execute(tasks.update().where(_task(row, first)).values(job=job.id, waiting=None))
    return len(admitted)


class InHand(NamedTuple):
    """A live job of a batch. A slice has no `member`."""

    member: int | None
    job: str
    status: str
    progress: Json | None


def in_hand(connection: Connection, row: BatchRow) -> list[InHand]:
    job = models.jobs.c
    query = sa.select(tasks.c.member, job.id, job.status, job.progress).select_from(_WITH_JOB)
    query = query.where(_of(row), _HAS_JOB, job.status.in_(LIVE)).order_by(tasks.c.member)
    return [InHand(*found) for found in connection.execute(query)]


def needing_care(connection: Connection) -> list[str]:
    """The ids of the batches with a task whose job has ended, or which has none yet."""
    batch = batches.batches.c
    ended = sa.select(tasks.c.batch).select_from(_WITH_JOB)
    ended = ended.where(_HAS_JOB, models.jobs.c.status.not_in(LIVE))
    waiting = sa.exists().where(tasks.c.batch == batch.number, tasks.c.job.is_(None))
    query = sa.select(batch.id).where(batch.status.in_(LIVE), batch.number.in_(ended) | waiting)
    return list(connection.scalars(query))


def follow_up(connection: Connection, row: BatchRow) -> int | None:
    """Replace each task whose job has ended by slices. Returns how many tasks there were, or
    None if the batch cannot go on, and has failed."""
    query = sa.select(tasks.c.first, tasks.c.end, tasks.c.job).select_from(_WITH_JOB)
    query = query.where(_of(row), _HAS_JOB, models.jobs.c.status.not_in(LIVE))
    ended = connection.execute(query).all()
    for first, end, job_id in ended:
        job = jobs.get(connection, job_id)
        assert job is not None
        remove(connection, row, first)
        if not _carry_on(connection, row, range(first, end), job):
            stop(connection, row, Status.FAILED, job.error)
            return None
    return len(ended)


def _carry_on(connection: Connection, row: BatchRow, turns: range, job: Job) -> bool:
    fate = {"status": job.status, "error": job.error}
    if job.kind != row.kind:
        add_slice(connection, row, turns, fate | {"job": job.id})
    elif job.error is None:  # somebody cancelled the slice alone
        add_slice(connection, row, turns, job.request["fate"])
    elif job.error["type"] != "worker_lost" or (len(turns) == 1 and job.request["fate"]):
        return False  # the fault is no member's
    elif len(turns) == 1:
        add_slice(connection, row, turns, fate)
    else:  # one of the members kills its worker: each that could be to blame goes alone
        for turn in turns[:SLICE_TURNS]:
            known = job.request["fate"] if turn == turns.start else None
            add_slice(connection, row, range(turn, turn + 1), known)
        add_slice(connection, row, turns[SLICE_TURNS:])
    return True


def stop(
    connection: Connection, row: BatchRow, status: Status, error: Json | None = None
) -> list[str]:
    """End a locked batch early. Returns the ids of the long members' jobs that it has cancelled:
    those that neither a client nor another batch has asked for. Slices end by themselves."""
    _lock_sharing(connection)
    job = models.jobs.c
    own = sa.select(tasks.c.job).where(_of(row), _HAS_JOB, tasks.c.member.is_not(None))
    wanted = sa.select(tasks.c.job).where(~_of(row), _HAS_JOB)
    cancelled = jobs.cancel(connection, job.id.in_(own), job.id.not_in(wanted), ~job.direct)
    connection.execute(tasks.delete().where(_of(row)))
    batches.end(connection, row, status, error)
    return cancelled


def cancel_slices(connection: Connection, row: BatchRow) -> None:
    """Hasten the end of a stopped batch's slices.

    Not in the transaction that holds the batch: a slice that is ending locks its job first.
    """
    jobs.cancel(connection, models.jobs.c.parent == row.id, models.jobs.c.kind == row.kind)
