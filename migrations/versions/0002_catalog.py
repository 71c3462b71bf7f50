"""The catalog that queries read: groups, shapes and listings of codes."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
_AXES = ("by_length", "by_size", "by_rank", "by_distance")


def upgrade() -> None:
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
