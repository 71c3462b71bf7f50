"""Batches, the results of their members, and their work in hand."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _batch(table: str) -> sa.Column[int]:
    key = sa.ForeignKey("batches.number", name=f"fk_{table}_batch")
    return sa.Column("batch", _SERIAL, key, nullable=False)


def upgrade() -> None:
    _create_batches()
    op.create_table(
        "batch_requests",
        _batch("batch_requests"),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("batch", name="pk_batch_requests"),
    )
    op.create_table(
        "batch_results",
        _batch("batch_results"),
        sa.Column("member", sa.Integer, nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("merit", sa.Text().with_variant(sa.Text(collation="C"), "postgresql")),
        sa.Column("result", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("batch", "member", name="pk_batch_results"),
    )
    op.create_index("ix_batch_results_batch_merit", "batch_results", ["batch", "merit"])
    op.create_table(
        "batch_tasks",
        _batch("batch_tasks"),
        sa.Column("first", sa.Integer, nullable=False),
        sa.Column("end", sa.Integer, nullable=False),
        sa.Column("job", sa.String(36)),
        sa.Column("member", sa.Integer),
        sa.Column("waiting", sa.JSON),
        sa.PrimaryKeyConstraint("batch", "first", name="pk_batch_tasks"),
    )
    op.create_index("ix_batch_tasks_job", "batch_tasks", ["job"])


def _create_batches() -> None:
    op.create_table(
        "batches",
        sa.Column("number", _SERIAL, nullable=False),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("hash", sa.String(64), nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("total", sa.Integer, nullable=False),
        sa.Column("varies", sa.JSON, nullable=False),
        sa.Column("tally", sa.JSON, nullable=False),
        sa.Column("error", sa.JSON),
        sa.Column("request_id", sa.String(128)),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.PrimaryKeyConstraint("number", name="pk_batches"),
        sa.UniqueConstraint("id", name="uq_batches_id"),
    )
    live = sa.text("status IN ('queued', 'running')")
    op.create_index(
        "uq_batches_live",
        "batches",
        ["hash"],
        unique=True,
        sqlite_where=live,
        postgresql_where=live,
    )
    op.create_index("ix_batches_status_number", "batches", ["status", "number"])
