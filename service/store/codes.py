"""Finished codes, each under its spec's hash.

A stored code never changes, but an analysis may add to the facts about it, and correct them.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import sqlalchemy as sa

from lexengine.codes import Code, from_bytes, weight_facts
from lexengine.spec import Bounds, Spec, parse_spec
from service.store import catalog
from service.store.database import Connection, Database, Now, Upsert, compact_json, if_new, upsert
from service.store.models import JSON, metadata

codes = sa.Table(
    "codes",
    metadata,
    sa.Column("hash", sa.String(64), primary_key=True),
    sa.Column("family", sa.String(64)),
    sa.Column("length", sa.Integer, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("spec", JSON, nullable=False),
    sa.Column("data", sa.LargeBinary, nullable=False),  # Code.to_bytes
    sa.Column("document", sa.Text, nullable=False),  # Code.to_json, ready to send
    sa.Index(None, "family", "length"),
)

Record = dict[str, Any]

FOUND_BY = "found_by"  # the member of a code's JSON that tells how a hunt found it

# What was accepted once must stay readable, whatever the limits are set to later.
ACCEPTED = Bounds(depth=128)

_CREATED = sa.func.coalesce(sa.bindparam("built_at", type_=sa.Double), Now())
_HAS_HASH = codes.c.hash == sa.bindparam("hash")
_DOCUMENT = sa.select(codes.c.document).where(_HAS_HASH)
_CODE = sa.select(codes.c.spec, codes.c.data).where(_HAS_HASH)
_STORED = sa.select(codes.c.hash).where(codes.c.hash.in_(sa.bindparam("hashes", expanding=True)))
_OF_FAMILY = codes.c.family == sa.bindparam("family")
_LONG_ENOUGH = codes.c.length >= sa.bindparam("length")
_RELATIVES = sa.select(codes.c.hash, codes.c.length).where(_OF_FAMILY).limit(1)
_NEXT_LONGER = _RELATIVES.where(_LONG_ENOUGH).order_by(codes.c.length)
_LONGEST = _RELATIVES.order_by(codes.c.length.desc())


def stored_spec(document: Any) -> Spec:
    """A normalized spec that comes from the database."""
    return parse_spec(document, ACCEPTED)


def record(code: Code, shown: Record | None = None, created_at: float | None = None) -> Record:
    """A code as rows. Make it before the transaction: a long code takes a while.

    A code that was built elsewhere brings its JSON and its time along.
    """
    shown = shown or code.to_json()
    return {
        "hash": code.hash,
        "family": code.spec.family,
        "length": code.length,
        "spec": code.spec.document,
        "data": code.to_bytes(),
        "document": compact_json(shown),
        "built_at": created_at,
        "entry": catalog.entry(catalog.summarize(code, shown), code.size),
    }


def found(code: Code, minimum_weight: Fraction | int | None, how: str | None) -> Record:
    """As `record`, for a code that a hunt has found and weighed. Give it to `merge`."""
    shown = code.to_json() | ({FOUND_BY: how} if how else {})
    if minimum_weight is not None and shown["minimum_weight"] is None:
        steps = int(minimum_weight / code.weight.unit)
        shown = fill(shown, weight_facts(code, code.weight, steps))
    return record(code, shown)


@cache
def _insertion(insert: Upsert) -> Upsert:
    return if_new(insert.values(created_at=_CREATED))


def store(connection: Connection, records: Iterable[Record]) -> None:
    """Store any number of codes, once in a transaction. Those that are there stay as they are."""
    if rows := list(records):
        insert = _insertion(upsert(connection, codes))
        # In one order, or two transactions that share codes could deadlock.
        connection.execute(insert, sorted(rows, key=lambda row: row["hash"]))
        catalog.add(connection, [row["entry"] for row in rows])


def fill(known: Any, learned: Any) -> Any:
    """`known`, with its nulls at any depth taken from `learned`."""
    if isinstance(known, dict) and isinstance(learned, dict):
        return {name: fill(known.get(name), learned.get(name)) for name in known | learned}
    return learned if known is None else known


def _combine(trusted: Mapping[str, Any], other: Mapping[str, Any]) -> Record:
    """The facts of both. Where they differ on the minimum, what `other` drew from it goes too."""
    if trusted.get("minimum_weight") not in (None, other.get("minimum_weight")):
        other = {**other, "bounds": None} if "bounds" in other else other
    return dict(fill(dict(trusted), dict(other)))


def _revise(connection: Connection, code_hash: str, facts: Mapping[str, Any], trust: bool) -> None:
    text = connection.scalar(_DOCUMENT.with_for_update(), {"hash": code_hash})
    if text is None:  # it has been deleted
        return
    known = json.loads(text)
    shown = known | (_combine(facts, known) if trust else _combine(known, facts))
    if shown != known:
        update = codes.update().where(codes.c.hash == code_hash)
        connection.execute(update.values(document=compact_json(shown)))
        catalog.revise(connection, shown)


def learn(connection: Connection, spec: Spec, facts: Mapping[str, Any]) -> None:
    """Keep what an analysis has found, in the code's JSON and for queries. It replaces what was
    known before, except where it is null."""
    _revise(connection, spec.hash, facts, trust=True)


def merge(connection: Connection, records: Sequence[Record]) -> None:
    """As `store`, but a code that is there already takes the facts that it lacks."""
    store(connection, records)
    these = codes.c.hash.in_([row["hash"] for row in records])
    documents = dict(
        connection.execute(sa.select(codes.c.hash, codes.c.document).where(these)).all()
    )
    for row in sorted(records, key=lambda row: row["hash"]):
        if row["document"] != documents[row["hash"]]:
            _revise(connection, row["hash"], json.loads(row["document"]), trust=False)


def replace(connection: Connection, records: Sequence[Record]) -> None:
    """Give stored codes the JSON of their records, whatever they had."""
    rows = [{"own": row["hash"], "document": row["document"]} for row in records]
    connection.execute(codes.update().where(codes.c.hash == sa.bindparam("own")), rows)
    catalog.move(connection, [row["entry"] for row in records])


def remove(connection: Connection, code_hash: str) -> None:
    """Only the code and its listing: `removal.delete_code` sees to all that points at it."""
    connection.execute(codes.delete().where(codes.c.hash == code_hash))
    catalog.remove(connection, code_hash)


def count(database: Database) -> int:
    with database.connect() as connection:
        return connection.execute(sa.select(sa.func.count()).select_from(codes)).scalar_one()


def page_after(connection: Connection, number: int) -> Sequence[sa.Row[Any]]:
    """The rows of the next few codes in the order of arrival, each with its `number`."""
    listed = catalog.listings.c
    query = sa.select(listed.number, codes).join(codes, codes.c.hash == listed.hash)
    query = query.where(listed.number > number).order_by(listed.number).limit(32)
    return connection.execute(query).all()


def everything(database: Database) -> Iterator[sa.Row[Any]]:
    """Every code's row, with no long transaction."""
    after = 0
    while True:
        with database.connect() as connection:
            page = page_after(connection, after)
        if not page:
            return
        yield from page
        after = page[-1].number


def stored(connection: Connection, hashes: Sequence[str]) -> set[str]:
    """Which of `hashes` have a code."""
    return set(connection.scalars(_STORED, {"hashes": hashes}))


def document(connection: Connection, code_hash: str) -> str | None:
    """A code's JSON text."""
    text: str | None = connection.scalar(_DOCUMENT, {"hash": code_hash})
    return text


def load(connection: Connection, code_hash: str) -> Code | None:
    row = connection.execute(_CODE, {"hash": code_hash}).first()
    return None if row is None else from_bytes(stored_spec(row.spec), row.data)


def nearest_relative(connection: Connection, spec: Spec) -> tuple[str, int] | None:
    """The hash and length of the code to cut `spec`'s from, or else of the one to go on from."""
    if spec.family is None:
        return None
    wanted = {"family": spec.family, "length": spec.length}
    row = connection.execute(_LONGEST, wanted).first()
    if row and row.length > spec.length:
        row = connection.execute(_NEXT_LONGER, wanted).first()
    return None if row is None else (row.hash, row.length)
