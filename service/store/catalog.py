"""The catalog: what queries read in place of the codes themselves.

    group    ring, weight, distance and the yes-or-no facts     hundreds
    shape    a group, with a length, a size and a rank          one for each set of parameters
    listing  a shape, with a code's hash and summary            one for each code

Any mix of filters picks some groups, and each group's shapes are indexed in every order. So a few
indexes serve all queries, and a thousand codes with the same parameters cost as much as one.
Groups and shapes are named by their content and never change, so writers share them freely.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sqlalchemy as sa

from lexengine.base import rational_json
from lexengine.rings import Ring, Weight, ring_document
from lexengine.spec import Spec, WeightCondition, hash_document
from service.store import keys
from service.store.database import Connection, compact_json, if_new, upsert
from service.store.keys import KEY
from service.store.models import SERIAL, metadata

Json = dict[str, Any]

# Each order of the shapes, with what breaks its ties.
AXES = {
    "length": ("length", "size", "distance", "rank"),
    "size": ("size", "distance", "length", "rank"),
    "rank": ("rank", "length", "size", "distance"),
    "distance": ("distance", "size", "length", "rank"),
}
NAMES = ("ring", "weight", "construction")
FLAGS = ("free", "self_orthogonal", "self_dual")

_SUMMARIZED = ("hash", "spec", "length", "size", "rank", "maximal", "minimum_weight", *FLAGS)
_MAX_SPEC_CHARACTERS = 10_000

groups = sa.Table(
    "code_groups",
    metadata,
    sa.Column("id", KEY, primary_key=True),
    sa.Column("ring", sa.Text, nullable=False),
    sa.Column("weight", sa.Text, nullable=False),
    sa.Column("construction", sa.Text, nullable=False),
    sa.Column("free", sa.Boolean),
    sa.Column("self_orthogonal", sa.Boolean),
    sa.Column("self_dual", sa.Boolean),
    sa.Column("distance", KEY),
    sa.Column("minimum_weight", KEY),
)

shapes = sa.Table(
    "code_shapes",
    metadata,
    sa.Column("id", KEY, primary_key=True),
    sa.Column("group_id", KEY, nullable=False),
    *(sa.Column(f"by_{axis}", KEY, nullable=False) for axis in AXES),
    *(sa.Index(None, "group_id", f"by_{axis}") for axis in AXES),
)

listings = sa.Table(
    "code_listings",
    metadata,
    sa.Column("number", SERIAL, primary_key=True),  # the order of arrival
    sa.Column("hash", sa.String(64), nullable=False, unique=True),
    sa.Column("group_id", KEY, nullable=False),
    sa.Column("shape_id", KEY, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),
    sa.Index(None, "group_id", "number"),
    sa.Index(None, "shape_id", "number"),
)


@dataclass(frozen=True)
class Entry:
    """One code's rows in the three tables."""

    group: Json
    shape: Json
    listing: Json


def ring_name(ring: Ring) -> str:
    return ring.name or f"tables-{hash_document(ring_document(ring))[:24]}"


def weight_name(weight: Weight) -> str:
    return weight.name or ",".join(map(str, weight.values))


def _promised_distance(spec: Spec) -> Fraction:
    """The least weight that the property lets a nonzero word have."""
    weight = spec.weight
    steps = [int(weight.steps[1:].min())]
    for part in spec.condition.conjuncts():
        if isinstance(part, WeightCondition) and part.weight.document == weight.document:
            steps.append(part.low)
            if part.allowed is not None and part.allowed.any():
                steps.append(int(part.allowed[part.allowed >= min(1, steps[0])][0]))
    return max(steps) * weight.unit


def summarize(spec: Spec, document: Json) -> Json:
    """A code as a list shows it, from its JSON."""
    summary = {name: document.get(name) for name in _SUMMARIZED}
    distance = summary["minimum_weight"]
    if distance is None and summary["size"] not in ("0", "1"):
        distance = rational_json(_promised_distance(spec))
    if len(compact_json(summary["spec"])) > _MAX_SPEC_CHARACTERS:
        summary["spec"] = None
    names = (ring_name(spec.ring), weight_name(spec.weight), spec.construction)
    return summary | dict(zip(NAMES, names, strict=True)) | {"distance": distance}


def _name(content: object) -> str:
    return hashlib.blake2b(compact_json(content).encode(), digest_size=12).hexdigest()


def entry(summary: Json, size: int) -> Entry:
    group = {name: summary[name] for name in (*NAMES, *FLAGS)}
    for name in ("distance", "minimum_weight"):
        group[name] = None if summary[name] is None else keys.rational(Fraction(summary[name]))
    place = {"group_id": _name(group)}
    key = {
        "length": keys.natural(summary["length"]),
        "size": keys.natural(size),
        "rank": keys.natural(summary["rank"]),
        "distance": group["distance"] or keys.UNKNOWN,
    }
    shape = place | {
        f"by_{axis}": "".join(key[name] for name in order) + place["group_id"]
        for axis, order in AXES.items()
    }
    shape["id"] = _name(shape["by_length"])
    listing = {"hash": summary["hash"], "shape_id": shape["id"], "summary": compact_json(summary)}
    return Entry(group | {"id": place["group_id"]}, shape, listing | place)


def _insert_new(connection: Connection, table: sa.Table, rows: Sequence[Json]) -> None:
    connection.execute(if_new(upsert(connection, table)), rows)


def _place(connection: Connection, entries: Sequence[Entry]) -> None:
    for table, rows in (groups, [e.group for e in entries]), (shapes, [e.shape for e in entries]):
        distinct = {row["id"]: row for row in rows}
        # In one order, or two transactions that share rows could deadlock.
        _insert_new(connection, table, [distinct[name] for name in sorted(distinct)])


def add(connection: Connection, entries: Sequence[Entry]) -> None:
    """List codes that this transaction has stored, or found stored."""
    _place(connection, entries)
    _insert_new(connection, listings, [entry.listing for entry in entries])


def move(connection: Connection, entry: Entry) -> None:
    """List a code under what is now known of it. Its old shape stays, though it may be empty."""
    _place(connection, [entry])
    update = listings.update().where(listings.c.hash == entry.listing["hash"])
    connection.execute(update.values(entry.listing))
