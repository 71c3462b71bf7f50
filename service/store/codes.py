"""Finished codes, each under its spec's hash. A stored code never changes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import sqlalchemy as sa

from lexengine.code import Code
from lexengine.spec import Bounds, Spec, parse_spec
from service.store import catalog  # noqa: F401
from service.store.database import Connection, Now, compact_json, upsert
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

# What was accepted once must stay readable, whatever the limits are set to later.
_ACCEPTED = Bounds(depth=128)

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
    return parse_spec(document, _ACCEPTED)


def record(code: Code) -> Record:
    """A code as a row. Make it before the transaction: a long code takes a while."""
    return {
        "hash": code.hash,
        "family": code.spec.family,
        "length": code.length,
        "spec": code.spec.document,
        "data": code.to_bytes(),
        "document": compact_json(code.to_json()),
    }


def store(connection: Connection, records: Iterable[Record]) -> None:
    """Store any number of codes. Those that are there already stay as they are."""
    # In one order, or two transactions that share codes could deadlock.
    if rows := sorted(records, key=lambda row: row["hash"]):
        insert = upsert(connection, codes).values(created_at=Now())
        connection.execute(insert.on_conflict_do_nothing(), rows)


def stored(connection: Connection, hashes: Sequence[str]) -> set[str]:
    """Which of `hashes` have a code."""
    return set(connection.scalars(_STORED, {"hashes": hashes}))


def document(connection: Connection, code_hash: str) -> str | None:
    """A code's JSON text."""
    text: str | None = connection.scalar(_DOCUMENT, {"hash": code_hash})
    return text


def load(connection: Connection, code_hash: str) -> Code | None:
    row = connection.execute(_CODE, {"hash": code_hash}).first()
    return None if row is None else Code.from_bytes(stored_spec(row.spec), row.data)


def nearest_relative(connection: Connection, spec: Spec) -> tuple[str, int] | None:
    """The hash and length of the code to cut `spec`'s from, or else of the one to go on from."""
    if spec.family is None:
        return None
    wanted = {"family": spec.family, "length": spec.length}
    row = connection.execute(_LONGEST, wanted).first()
    if row and row.length > spec.length:
        row = connection.execute(_NEXT_LONGER, wanted).first()
    return None if row is None else (row.hash, row.length)
