"""The tables of jobs and checkpoints, and the metadata that every table belongs to.

Times are seconds since 1970, which no database can shift into another time zone.
"""

from __future__ import annotations

import json

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
    }
)

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
JSON = sa.JSON(none_as_null=True)


class _AnyText(sa.TypeDecorator[str]):
    """Users' text, kept as a JSON string: that is ASCII, which a database of any encoding holds."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: str | None, _: sa.Dialect) -> str | None:
        return None if value is None else json.dumps(value)

    def process_result_value(self, value: str | None, _: sa.Dialect) -> str | None:
        return None if value is None else str(json.loads(value))


ANY_TEXT = _AnyText()


def partial_index(name: str, column: str, where: sa.TextClause | None = None) -> sa.Index:
    """An index of the rows that meet `where`; by default, of those where `column` is not null."""
    where = sa.text(f"{column} IS NOT NULL") if where is None else where
    return sa.Index(name, column, sqlite_where=where, postgresql_where=where)


# A job that is under way or has succeeded stands for its hash: there is never a second one.
STANDING = sa.text("status IN ('queued', 'running', 'succeeded')")
STOPPED = sa.text("status IN ('failed', 'cancelled')")
# A client's job that a worker has ended, and whose times are not yet in `statistics.totals`.
UNCOUNTED = sa.text("counted IS NULL AND direct AND attempts > 0 AND finished_at IS NOT NULL")

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("number", SERIAL, primary_key=True),  # the order of arrival
    sa.Column("id", sa.String(36), nullable=False, unique=True),
    sa.Column("kind", sa.String(32), nullable=False),
    sa.Column("hash", sa.String(64), nullable=False),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("queue", sa.String(16), nullable=False),
    sa.Column("direct", sa.Boolean, nullable=False),  # a client asked for this very job
    sa.Column("parent", sa.String(36)),  # the batch that made it
    sa.Column("request_id", sa.String(128)),
    sa.Column("request", JSON, nullable=False),
    sa.Column("limits", JSON, nullable=False),
    sa.Column("progress", JSON),
    sa.Column("result", JSON),
    sa.Column("error", JSON),
    sa.Column("attempts", sa.Integer, nullable=False),  # times claimed; fences off old claims
    sa.Column("losses", sa.Integer, nullable=False),  # leases lost since the last advance
    sa.Column("seconds", sa.Double, nullable=False),  # time run, over all attempts
    sa.Column("worker", sa.String(300)),
    sa.Column("lease_until", sa.Double),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("code", sa.String(64)),  # a stored code that it speaks of, under another hash
    sa.Column("counted", sa.Boolean),
    sa.Index(
        "uq_jobs_standing",
        "hash",
        "kind",
        unique=True,
        sqlite_where=STANDING,
        postgresql_where=STANDING,
    ),
    sa.Index(None, "status", "queue", "number"),
    sa.Index(None, "direct", "status", "number"),
    sa.Index(None, "direct", "kind", "status", "number"),
    sa.Index(None, "parent"),
    partial_index("ix_jobs_code", "code"),
    partial_index("ix_jobs_stopped", "hash", STOPPED),
    partial_index("ix_jobs_uncounted", "number", UNCOUNTED),
)

checkpoints = sa.Table(
    "checkpoints",
    metadata,
    sa.Column("key", sa.String(64), primary_key=True),  # the spec's family, else its hash
    sa.Column("searched", sa.Integer, nullable=False),
    sa.Column("spec", JSON, nullable=False),
    sa.Column("data", sa.LargeBinary, nullable=False),
    sa.Column("saved_at", sa.Double, nullable=False),
)
