"""Figures about jobs, read from their table, so that every process reports the same."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from service.store.database import Connection, Now
from service.store.jobs import LIVE, Status
from service.store.models import jobs

RUN_SECONDS = jobs.c.seconds
WAIT_SECONDS = jobs.c.started_at - jobs.c.created_at


class Backlog(NamedTuple):
    jobs: int = 0
    oldest_seconds: float = 0.0


class Spread(NamedTuple):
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


def spreads(
    connection: Connection, seconds: sa.ColumnElement[float], bounds: Sequence[float]
) -> list[Spread]:
    """A histogram of `seconds`, over the jobs that clients asked for and that a worker ended."""
    group = (jobs.c.kind, jobs.c.status)
    counts = [sa.func.count().filter(seconds <= bound) for bound in bounds]
    ended = jobs.c.status.in_([status for status in Status if status not in LIVE])
    query = sa.select(*group, sa.func.sum(seconds), *counts, sa.func.count())
    query = query.where(jobs.c.direct == sa.true(), ended, jobs.c.attempts > 0).group_by(*group)
    return [Spread(row[0], row[1], row[2], [*row[3:]]) for row in connection.execute(query)]
