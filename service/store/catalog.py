"""The catalog: what queries read in place of the codes themselves.

    group    ring, weight, distance and the yes-or-no facts     hundreds
    shape    a group, with a length, a size and a rank          one for each set of parameters
    listing  a shape, with a code's hash and summary            one for each code
    band     a ring, with a rough length, size and rank         a thousand or so

Any mix of filters picks some groups, and each group's shapes are indexed in every order. So a few
indexes serve all queries, and a thousand codes with the same parameters cost as much as one.
Bands tell where along one parameter the codes lie that have a range of another.
All but listings are named by their content and never change, so writers share them freely.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sqlalchemy as sa

from lexengine.base import from_digits, rational_json
from lexengine.codes import Code, floor_of
from lexengine.rings import Ring, Weight, ring_document
from lexengine.spec import hash_document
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
BANDED = ("length", "size", "rank")
NAMES = ("ring", "weight", "construction")
FLAGS = ("free", "self_orthogonal", "self_dual")

_BUILT = ("hash", "spec", "length", "size", "rank", "maximal", "metric")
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

bands = sa.Table(
    "code_bands",
    metadata,
    sa.Column("ring", KEY, primary_key=True),
    *(sa.Column(axis, sa.Integer, primary_key=True, autoincrement=False) for axis in BANDED),
)

_UNLISTED = ~sa.exists().where(listings.c.shape_id == shapes.c.id)
_SHAPELESS = ~sa.exists().where(shapes.c.group_id == groups.c.id)


@dataclass(frozen=True)
class Entry:
    """One code's rows in the four tables."""

    group: Json
    shape: Json
    listing: Json
    band: Json


def ring_name(ring: Ring) -> str:
    return ring.name or f"tables-{hash_document(ring_document(ring))[:24]}"


def weight_name(weight: Weight) -> str:
    return weight.name or ",".join(map(str, weight.values))


def band_of(axis: str, key: str) -> int:
    return keys.band(key, by_width=axis == "size")


def band_keys(axis: str, first: int, last: int) -> tuple[str, str]:
    """The keys in these bands lie from the one text up to, but without, the other."""
    return keys.band_start(first, axis == "size"), keys.band_start(last + 1, axis == "size")


def summarize(code: Code, document: Json) -> Json:
    """A code as a list shows it, from its JSON.

    A code with an edit distance is listed with its metric as its weight, so that no query takes
    that distance for a Hamming distance, or the reverse.
    """
    summary = {name: document.get(name) for name in _BUILT}
    if len(compact_json(summary["spec"])) > _MAX_SPEC_CHARACTERS:
        summary["spec"] = None
    weight = summary["metric"] or weight_name(code.weight)
    summary |= zip(NAMES, (ring_name(code.ring), weight, code.spec.construction), strict=True)
    summary = _with_facts(summary | {"distance": None}, document)
    if summary["distance"] is None and code.size > 1:
        summary["distance"] = rational_json(floor_of(code, code.weight) * code.weight.unit)
    return summary


def _with_facts(summary: Json, document: Json) -> Json:
    """`summary` with the facts that an analysis may have filled in."""
    least = document["minimum_distance" if summary["metric"] else "minimum_weight"]
    distance = summary["distance"] if least is None else least
    flags = {name: document[name] for name in FLAGS}
    return summary | flags | {"minimum_weight": least, "distance": distance}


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
    band = {"ring": group["ring"]} | {axis: band_of(axis, key[axis]) for axis in BANDED}
    return Entry(group | {"id": place["group_id"]}, shape, listing | place, band)


def _insert_new(connection: Connection, table: sa.Table, rows: Sequence[Json]) -> None:
    connection.execute(if_new(upsert(connection, table)), rows)


def _place(connection: Connection, entries: Sequence[Entry]) -> None:
    for table, part in (groups, "group"), (shapes, "shape"), (bands, "band"):
        names = table.primary_key.columns.keys()
        rows = (getattr(entry, part) for entry in entries)
        distinct = {tuple(row[name] for name in names): row for row in rows}
        # In one order, or two transactions that share rows could deadlock.
        _insert_new(connection, table, [distinct[name] for name in sorted(distinct)])


def add(connection: Connection, entries: Sequence[Entry]) -> None:
    """List codes that this transaction has stored, or found stored."""
    _place(connection, entries)
    _insert_new(connection, listings, [entry.listing for entry in entries])


def move(connection: Connection, entries: Sequence[Entry]) -> None:
    """List codes under what is now known of them. Their old shapes stay, though perhaps empty."""
    _place(connection, entries)
    update = listings.update().where(listings.c.hash == sa.bindparam("moved"))
    connection.execute(update, [e.listing | {"moved": e.listing["hash"]} for e in entries])


def _summary(connection: Connection, code_hash: str) -> Json:
    query = sa.select(listings.c.summary).where(listings.c.hash == code_hash)
    return dict(json.loads(connection.execute(query).scalar_one()))


def revise(connection: Connection, document: Json) -> None:
    """Take over the facts that a code's JSON has gained."""
    summary = _with_facts(_summary(connection, document["hash"]), document)
    move(connection, [entry(summary, from_digits(summary["size"]))])


def remove(connection: Connection, code_hash: str) -> None:
    """Take a code off the list, with the rows that only it needed. The transaction is `alone`."""
    summary = _summary(connection, code_hash)
    band = entry(summary, from_digits(summary["size"])).band
    connection.execute(listings.delete().where(listings.c.hash == code_hash))
    of_ring = groups.c.ring == band["ring"]
    own_groups = sa.select(groups.c.id).where(of_ring)
    in_band: list[sa.ColumnElement[bool]] = [shapes.c.group_id.in_(own_groups)]
    for axis in BANDED:
        start, end = band_keys(axis, band[axis], band[axis])
        in_band += [shapes.c[f"by_{axis}"] >= start, shapes.c[f"by_{axis}"] < end]
    connection.execute(shapes.delete().where(_UNLISTED, *in_band))  # also those that it moved from
    connection.execute(groups.delete().where(_SHAPELESS, of_ring))
    connection.execute(bands.delete().filter_by(**band).where(~sa.exists().where(*in_band)))


def drop_empty(connection: Connection) -> None:
    """Delete the shapes and groups that have no code. The transaction is `alone`."""
    connection.execute(shapes.delete().where(_UNLISTED))
    connection.execute(groups.delete().where(_SHAPELESS))
