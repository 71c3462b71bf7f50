"""Jobs, checkpoints, codes, and the catalog that queries read."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
_AXES = ("by_length", "by_size", "by_rank", "by_distance")


def upgrade() -> None:
    _create_jobs()
    _create_catalog()
    op.create_table(
        "checkpoints",
        sa.Column("key", sa.String(64), nullable=False),
        sa.Column("searched", sa.Integer, nullable=False),
        sa.Column("spec", sa.JSON, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.Column("saved_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_checkpoints"),
    )
    op.create_table(
        "codes",
        sa.Column("hash", sa.String(64), nullable=False),
        sa.Column("family", sa.String(64)),
        sa.Column("length", sa.Integer, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("spec", sa.JSON, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("hash", name="pk_codes"),
    )
    op.create_index("ix_codes_family_length", "codes", ["family", "length"])


def _create_jobs() -> None:
    op.create_table(
        "jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("hash", sa.String(64), nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("queue", sa.String(16), nullable=False),
        sa.Column("direct", sa.Boolean, nullable=False),
        sa.Column("parent", sa.String(36)),
        sa.Column("request_id", sa.String(128)),
        sa.Column("request", sa.JSON, nullable=False),
        sa.Column("limits", sa.JSON, nullable=False),
        sa.Column("progress", sa.JSON),
        sa.Column("result", sa.JSON),
        sa.Column("error", sa.JSON),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("losses", sa.Integer, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("worker", sa.String(300)),
        sa.Column("lease_until", sa.Double),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.PrimaryKeyConstraint("number", name="pk_jobs"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
    )
    standing = sa.text("status IN ('queued', 'running', 'succeeded')")
    op.create_index(
        "uq_jobs_standing",
        "jobs",
        ["hash", "kind"],
        unique=True,
        sqlite_where=standing,
        postgresql_where=standing,
    )
    op.create_index("ix_jobs_status_queue_number", "jobs", ["status", "queue", "number"])
    op.create_index("ix_jobs_direct_status_number", "jobs", ["direct", "status", "number"])
    op.create_index("ix_jobs_parent", "jobs", ["parent"])


def _create_catalog() -> None:
    op.create_table(
        "code_groups",
        sa.Column("id", _KEY, nullable=False),
        sa.Column("ring", sa.Text, nullable=False),
        sa.Column("weight", sa.Text, nullable=False),
        sa.Column("construction", sa.Text, nullable=False),
        sa.Column("free", sa.Boolean),
        sa.Column("self_orthogonal", sa.Boolean),
        sa.Column("self_dual", sa.Boolean),
        sa.Column("distance", _KEY),
        sa.Column("minimum_weight", _KEY),
        sa.PrimaryKeyConstraint("id", name="pk_code_groups"),
    )
    op.create_table(
        "code_shapes",
        sa.Column("id", _KEY, nullable=False),
        sa.Column("group_id", _KEY, nullable=False),
        *(sa.Column(axis, _KEY, nullable=False) for axis in _AXES),
        sa.PrimaryKeyConstraint("id", name="pk_code_shapes"),
    )
    for axis in _AXES:
        op.create_index(f"ix_code_shapes_group_id_{axis}", "code_shapes", ["group_id", axis])
    op.create_table(
        "code_listings",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("hash", sa.String(64), nullable=False),
        sa.Column("group_id", _KEY, nullable=False),
        sa.Column("shape_id", _KEY, nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_code_listings"),
        sa.UniqueConstraint("hash", name="uq_code_listings_hash"),
    )
    for parent in ("group_id", "shape_id"):
        op.create_index(f"ix_code_listings_{parent}_number", "code_listings", [parent, "number"])
