"""The catalog: what queries read in place of the codes themselves.

    group    ring, weight, distance and the yes-or-no facts     hundreds
    shape    a group, with a length, a size and a rank          one for each set of parameters
    listing  a shape, with a code's hash and summary            one for each code

Any mix of filters picks some groups, and each group's shapes are indexed in every order. So a few
indexes serve all queries, and a thousand codes with the same parameters cost as much as one.
Groups and shapes are named by their content and never change, so writers share them freely.
"""

from __future__ import annotations

import sqlalchemy as sa

from service.store.models import SERIAL, metadata

_KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")  # compared byte by byte
AXES = ("length", "size", "rank", "distance")

groups = sa.Table(
    "code_groups",
    metadata,
    sa.Column("id", _KEY, primary_key=True),
    sa.Column("ring", sa.Text, nullable=False),
    sa.Column("weight", sa.Text, nullable=False),
    sa.Column("construction", sa.Text, nullable=False),
    sa.Column("free", sa.Boolean),
    sa.Column("self_orthogonal", sa.Boolean),
    sa.Column("self_dual", sa.Boolean),
    sa.Column("distance", _KEY),
    sa.Column("minimum_weight", _KEY),
)

shapes = sa.Table(
    "code_shapes",
    metadata,
    sa.Column("id", _KEY, primary_key=True),
    sa.Column("group_id", _KEY, nullable=False),
    *(sa.Column(f"by_{axis}", _KEY, nullable=False) for axis in AXES),
    *(sa.Index(None, "group_id", f"by_{axis}") for axis in AXES),
)

listings = sa.Table(
    "code_listings",
    metadata,
    sa.Column("number", SERIAL, primary_key=True),  # the order of arrival
    sa.Column("hash", sa.String(64), nullable=False, unique=True),
    sa.Column("group_id", _KEY, nullable=False),
    sa.Column("shape_id", _KEY, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),
    sa.Index(None, "group_id", "number"),
    sa.Index(None, "shape_id", "number"),
)
