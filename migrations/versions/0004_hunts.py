"""Hunts, as a second kind of batch."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    kind = sa.Column("kind", sa.String(16), nullable=False, server_default="batch")
    op.add_column("batches", kind)
    op.add_column("batches", sa.Column("goal", sa.String(64)))
    op.create_index("ix_batches_kind_number", "batches", ["kind", "number"])
    has_goal = sa.text("goal IS NOT NULL")
    op.create_index(
        "ix_batches_goal", "batches", ["goal"], sqlite_where=has_goal, postgresql_where=has_goal
    )
