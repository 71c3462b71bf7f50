"""Whether the database would take a job, found by trying."""

from __future__ import annotations

import secrets

import sqlalchemy as sa

from service.store import jobs, models
from service.store.database import (
    LACKS_RIGHTS,
    Connection,
    Database,
    DatabaseAway,
    DatabaseRefuses,
)
from service.store.jobs import NewJob, Queue
from service.store.migrate import revision_fault

NOT_REACHABLE = "not reachable"

_WITHHELD = sa.text(
    "SELECT name FROM unnest(CAST(:tables AS text[])) AS name,"
    " unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS action"
    " WHERE NOT has_table_privilege(name, action) LIMIT 1"
)


def fault(database: Database) -> str | None:
    """What keeps the database from taking a job, in one sentence; None if nothing does."""
    try:
        with database.connect() as connection:
            if reason := revision_fault(connection):
                return reason
            tables = {"tables": list(models.metadata.tables)}
            if not database.is_sqlite and (table := connection.scalar(_WITHHELD, tables)):
                return f"{LACKS_RIGHTS} (it may not change the table {table})"
        with database.write() as connection:
            _try_a_job(connection)
    except DatabaseRefuses as error:
        return str(error)
    except DatabaseAway:
        return NOT_REACHABLE
    return None


def _try_a_job(connection: Connection) -> None:
    """Nobody else sees it. It is deleted, not rolled back: only a commit meets a full disk."""
    job, _ = jobs.submit(connection, NewJob("trial", secrets.token_hex(32), {}, Queue.SHORT))
    jobs.conclude(connection, job, {})
    connection.execute(models.jobs.delete().where(models.jobs.c.id == job.id))
