"""Figures about jobs, read from the database, so that every process reports the same.

The sweeper adds the times of ended jobs to running totals. So the figures cost the same however
many jobs there have been, and do not fall when jobs are deleted.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import sqlalchemy as sa

from service.store.database import Connection, Now, upsert
from service.store.jobs import LIVE
from service.store.models import UNCOUNTED, jobs, metadata

# The upper ends of the buckets, in seconds. The totals hold their places, so they cannot change.
BOUNDS = (0.01, 0.1, 0.5, 2.0, 10.0, 60.0, 600.0, 3600.0, 21_600.0, 86_400.0)

_MEASURES = {"run": jobs.c.seconds, "wait": jobs.c.started_at - jobs.c.created_at}
_KEY = ("measure", "kind", "status", "bucket")
_AT_ONCE = 500

totals = sa.Table(
    "job_totals",
    metadata,
    sa.Column("measure", sa.String(16), primary_key=True),
    sa.Column("kind", sa.String(32), primary_key=True),
    sa.Column("status", sa.String(16), primary_key=True),
    sa.Column("bucket", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("jobs", sa.BigInteger, nullable=False),
    sa.Column("seconds", sa.Double, nullable=False),
)


class Backlog(NamedTuple):
    jobs: int = 0
    oldest_seconds: float = 0.0


class Spread(NamedTuple):
    """A histogram, over the jobs that clients asked for and that a worker ended."""

    measure: str  # "run" or "wait"
    kind: str
    status: str
    total_seconds: float
    counts: list[int]  # at or below each bound, and then in all


def backlogs(connection: Connection) -> dict[tuple[str, str], Backlog]:
    """The live jobs by status and queue."""
    group = (jobs.c.status, jobs.c.queue)
    age = Now() - sa.func.min(jobs.c.created_at)
    query = sa.select(*group, sa.func.count(), age).where(jobs.c.status.in_(LIVE)).group_by(*group)
    return {(row[0], row[1]): Backlog._make(row[2:]) for row in connection.execute(query)}


def _uncounted(*conditions: sa.ColumnElement[bool]) -> list[sa.Select[Any]]:
    """For each measure, the uncounted jobs as rows of `totals`."""
    return [
        sa.select(
            sa.literal(measure).label("measure"),
            jobs.c.kind,
            jobs.c.status,
            sum((sa.cast(seconds > end, sa.Integer) for end in BOUNDS), sa.literal(0)).label(
                "bucket"
            ),
            sa.literal(1).label("jobs"),
            seconds.label("seconds"),
        ).where(UNCOUNTED, *conditions)
        for measure, seconds in _MEASURES.items()
    ]


def _added(*parts: sa.Select[Any]) -> sa.Select[Any]:
    rows = sa.union_all(*parts).subquery()
    key = [rows.c[name] for name in _KEY]
    sums = (sa.func.sum(rows.c[name]).label(name) for name in ("jobs", "seconds"))
    return sa.select(*key, *sums).group_by(*key).order_by(*key)


_EVERY_JOB = _added(totals.select(), *_uncounted())  # one statement, so that none counts twice
_NUMBERS = jobs.c.number.in_(sa.bindparam("numbers", expanding=True))
_THESE_JOBS = _added(*_uncounted(_NUMBERS))
_WAITING = sa.select(jobs.c.number).where(UNCOUNTED)


def spreads(connection: Connection) -> list[Spread]:
    buckets = defaultdict(list)
    for row in connection.execute(_EVERY_JOB):
        buckets[row.measure, row.kind, row.status].append(row)
    return [
        Spread(
            *key,
            sum(row.seconds for row in rows),
            [sum(int(r.jobs) for r in rows if r.bucket <= end) for end in range(len(BOUNDS) + 1)],
        )
        for key, rows in buckets.items()
    ]


def any_uncounted(connection: Connection) -> bool:
    return connection.scalar(_WAITING.limit(1)) is not None


def count_some(connection: Connection, *conditions: sa.ColumnElement[bool]) -> bool:
    """Add some ended jobs to the totals, in a transaction, and say whether more may be left."""
    some = _WAITING.where(*conditions).limit(_AT_ONCE).with_for_update(skip_locked=True)
    if numbers := connection.scalars(some).all():
        rows = connection.execute(_THESE_JOBS, {"numbers": numbers})
        insert = upsert(connection, totals)
        sums = {name: totals.c[name] + insert.excluded[name] for name in ("jobs", "seconds")}
        connection.execute(
            insert.on_conflict_do_update(index_elements=_KEY, set_=sums),
            [dict(zip(totals.c.keys(), row, strict=True)) for row in rows],
        )
        connection.execute(jobs.update().where(_NUMBERS).values(counted=True), {"numbers": numbers})
    return len(numbers) == _AT_ONCE
