"""Forgetting: deleting a code, and pruning ended work. Nothing is left that points at nothing.

    a job            points at its code, and at the batch or hunt that made it
    a batch's task   points at its job
    a result         of a batch or a hunt points at its code, and perhaps at its job

Rows are deleted in transactions that are `alone`, a few at a time. So whoever writes a pointer
needs only to have seen its target in the same transaction.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from service.store import batch_tasks, batches, checkpoints, codes, jobs, models, statistics
from service.store.analyses import ANALYSIS, OF_STORED_CODE
from service.store.database import Connection, Database, Now
from service.store.jobs import LIVE, Json, Status

Condition = sa.ColumnElement[bool]

_BUILD = "code"  # the kind of job
_AT_ONCE = 500
_JOB, _BATCH, _TASK = models.jobs.c, batches.batches.c, batch_tasks.tasks.c
_ENDED = _JOB.finished_at.is_not(None)


def delete_code(database: Database, code_hash: str) -> list[str] | None:
    """Returns the ids of the analyses that it has cancelled, or None if there is no such code."""
    with database.write(alone=True) as connection:
        if not codes.stored(connection, [code_hash]):
            return None
        codes.remove(connection, code_hash)
        _unlink(connection, "code", [code_hash])
        built = jobs.standing(connection, _BUILD, code_hash)
        if built and built.ended:
            _release_tasks(connection, built.id)
            _unlink(connection, "job", [built.id])
            _delete_jobs(connection, _JOB.id == built.id)
        unfinished = models.checkpoints.c.key.in_(sa.select(_JOB.hash).filter_by(code=code_hash))
        connection.execute(models.checkpoints.delete().where(unfinished))
        _delete_jobs(connection, (_JOB.code == code_hash) & _ENDED)
        cancelled = jobs.cancel(connection, _JOB.code == code_hash)
        connection.execute(models.jobs.update().where(_JOB.code == code_hash).values(code=None))
    return cancelled


def _delete_jobs(connection: Connection, which: Condition) -> int:
    while statistics.count_some(connection, which):
        pass
    return connection.execute(models.jobs.delete().where(which)).rowcount


def _release_tasks(connection: Connection, job_id: str) -> None:
    """Do now what the sweeper would, for the batches that have yet to hear of this job's end."""
    waiting = sa.select(_BATCH.id).join(batch_tasks.tasks).where(_TASK.job == job_id)
    for batch_id in connection.scalars(waiting).all():
        if row := batches.lock(connection, batch_id):
            batch_tasks.follow_up(connection, row)


def _unlink(connection: Connection, column: str, gone: Collection[str]) -> None:
    """Results keep their figures, but no longer name these codes or jobs."""
    results, member = batches.results, {"code": "hash", "job": "job"}[column]
    touched = set()
    for row in connection.execute(results.select().where(results.c[column].in_(gone))).all():
        touched.add(row.batch)
        update = results.update().filter_by(batch=row.batch, member=row.member)
        connection.execute(update.values({column: None, "result": row.result | {member: None}}))
    for number in touched:
        tally = connection.execute(sa.select(_BATCH.tally).filter_by(number=number)).scalar_one()
        if tally.get("best") and tally["best"].get(member) in gone:
            tally["best"][member] = None
            connection.execute(
                batches.batches.update().filter_by(number=number).values(tally=tally)
            )


def unlink_missing(connection: Connection, result_rows: Sequence[Json]) -> None:
    """For the transaction that has added results: what they name may have been deleted since the
    slice read it."""
    for column, key in ("code", codes.codes.c.hash), ("job", _JOB.id):
        if named := {row[column] for row in result_rows} - {None}:
            there = connection.scalars(sa.select(key).where(key.in_(named)))
            if gone := named.difference(there):
                _unlink(connection, column, gone)


@contextmanager
def in_turn(database: Database, *, alone: bool = False) -> Iterator[Connection]:
    """One of a long run of transactions. A pause as long as itself lets the others write."""
    with database.write(alone=alone) as connection:
        began = time.monotonic()
        yield connection
    time.sleep(time.monotonic() - began)


def _pages(database: Database, key: sa.Column[Any], which: Condition, most: int) -> Iterator[Any]:
    """Conditions that each pick a few of the rows. They are looked for outside any transaction."""
    first = query = sa.select(key).where(which).order_by(key).limit(most)
    while True:
        with database.connect() as connection:
            page = connection.scalars(query).all()
        if not page:
            return
        yield key.in_(page) & which
        query = first.where(key > page[-1])


def prune(database: Database, seconds: float) -> Counter[str]:
    """Remove the work that ended more than `seconds` ago, and count it by its sort."""
    with database.connect() as connection:
        before = connection.execute(sa.select(Now())).scalar_one() - seconds
    removed = Counter({"jobs": _prune_jobs(database, before), "batches and hunts": 0})
    for which in _pages(database, _BATCH.number, _BATCH.finished_at < before, 1):
        with in_turn(database, alone=True) as connection:
            removed["batches and hunts"] += _delete_batch(connection, which)
    if removed["batches and hunts"]:
        removed["jobs"] += _prune_jobs(database, before)  # those that their results named
    removed["checkpoints"] = _prune_checkpoints(database, before)
    return removed


def _prune_jobs(database: Database, before: float) -> int:
    """An analysis of a stored code is knowledge about it, and stays for as long as the code."""
    is_knowledge = (_JOB.kind == ANALYSIS) & (_JOB.status == Status.SUCCEEDED) & OF_STORED_CODE
    old = (
        (_JOB.finished_at < before)
        & ~is_knowledge
        & ~sa.exists().where(_TASK.job == _JOB.id)
        & ~sa.exists().where(batches.results.c.job == _JOB.id)
    )
    count = 0
    for which in _pages(database, _JOB.number, old, _AT_ONCE):
        with in_turn(database, alone=True) as connection:
            count += _delete_jobs(connection, which)
    return count


def _delete_batch(connection: Connection, which: Condition) -> int:
    row = connection.execute(sa.select(_BATCH.number, _BATCH.id).where(which)).first()
    if row is None:  # another sweeper came first
        return 0
    connection.execute(models.jobs.update().filter_by(parent=row.id).values(parent=None))
    for table in batch_tasks.tasks, batches.results, batches.requests:
        connection.execute(table.delete().filter_by(batch=row.number))
    return connection.execute(batches.batches.delete().filter_by(number=row.number)).rowcount


def _prune_checkpoints(database: Database, before: float) -> int:
    """A checkpoint is stale if it is old, and no job that is under way could go on from it."""
    saved, count = models.checkpoints.c, 0
    live = sa.select(_JOB.request, _JOB.hash).where(_JOB.status.in_(LIVE))
    live = live.where(_JOB.kind.in_([_BUILD, ANALYSIS]))
    for which in _pages(database, saved.key, saved.saved_at < before, _AT_ONCE):
        with database.connect() as connection:
            stale = set(connection.scalars(sa.select(saved.key).where(which)))
            for request, job_hash in connection.execute(live):
                stale -= checkpoints.possible_keys(request, job_hash)
            delete = models.checkpoints.delete().where(which, saved.key.in_(stale))
            count += connection.execute(delete).rowcount
    return count
