"""Unfinished codes, kept so that any worker can go on from them.

A checkpoint belongs to a spec, not to a job, so it outlives a failure or a cancellation. Specs
of one family select the same vectors level by level, and share the furthest checkpoint.
"""

from __future__ import annotations

import sqlalchemy as sa

from lexengine.codes import Code, from_bytes
from lexengine.spec import Spec, hash_document
from service.store import codes
from service.store.database import Connection, Now, upsert
from service.store.models import checkpoints

_HAS_KEY = checkpoints.c.key == sa.bindparam("wanted")
_SEARCHED = sa.select(checkpoints.c.searched).where(_HAS_KEY)
_CODE = sa.select(checkpoints.c.spec, checkpoints.c.data).where(_HAS_KEY)
_DISCARD = checkpoints.delete().where(_HAS_KEY, checkpoints.c.searched <= sa.bindparam("level"))


def _key(spec: Spec) -> str:
    return spec.family or spec.hash


def possible_keys(document: codes.Record, spec_hash: str) -> set[str]:
    """The two keys that a normalized spec may have, without the work of parsing it."""
    return {spec_hash, hash_document(document | {"length": None})}


def record(partial: Code) -> codes.Record:
    """A partial code as a row. Make it before the transaction."""
    return {
        "key": _key(partial.spec),
        "searched": partial.searched,
        "spec": partial.spec.document,
        "data": partial.to_bytes(),
        "within_level": bool(partial.bookmarks),
    }


def save(connection: Connection, row: codes.Record) -> bool:
    """Keep `row` if it is further on than the checkpoint there is, and say whether it was. Within
    one level, the latest bookmarks count as the furthest."""
    values = {name: value for name, value in row.items() if name != "within_level"}
    insert = upsert(connection, checkpoints).values(saved_at=Now(), **values)
    further = checkpoints.c.searched < insert.excluded.searched
    if row.get("within_level"):
        same_level = checkpoints.c.searched == insert.excluded.searched
        further |= same_level & (checkpoints.c.data != insert.excluded.data)
    statement = insert.on_conflict_do_update(
        index_elements=["key"],
        set_={name: insert.excluded[name] for name in ("searched", "spec", "data", "saved_at")},
        where=further,
    )
    return connection.execute(statement.execution_options(preserve_rowcount=True)).rowcount == 1


def discard(connection: Connection, spec: Spec) -> None:
    """Drop the checkpoint that `spec`'s stored code has made useless."""
    connection.execute(_DISCARD, {"wanted": _key(spec), "level": spec.length})


def _survey(connection: Connection, spec: Spec) -> tuple[int, str | None]:
    """The most levels known, and the stored code that has them, if it is not the checkpoint."""
    searched = connection.scalar(_SEARCHED, {"wanted": _key(spec)}) or 0
    relative, length = codes.nearest_relative(connection, spec) or (None, 0)
    # At the same level the checkpoint is the further, by its bookmarks.
    return (length, relative) if length >= min(searched + 1, spec.length) else (searched, None)


def levels_known(connection: Connection, spec: Spec) -> int:
    """How many of `spec`'s levels need no search."""
    return min(spec.length, _survey(connection, spec)[0])


def head_start(connection: Connection, spec: Spec) -> Code | None:
    """The checkpoint or stored code that leaves the least of `spec` to search."""
    _, relative = _survey(connection, spec)
    if relative is not None:
        return codes.load(connection, relative)
    row = connection.execute(_CODE, {"wanted": _key(spec)}).first()
    return None if row is None else from_bytes(codes.stored_spec(row.spec), row.data)
