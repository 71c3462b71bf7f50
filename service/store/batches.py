"""Batches and the results of their members. `batch_tasks` holds the work that is still to do.

A result is written once, when its member has ended, together with the batch's tally. Whoever
changes a batch takes its `lock` first. A hunt is a batch of another `kind`: see `hunts`.
"""

from __future__ import annotations

import hashlib
import json
import threading
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar, cast

import sqlalchemy as sa

from lexengine.base import from_digits
from lexengine.batches import MAX_MEMBERS, Tally
from lexengine.spec import Bounds
from service.store import keys
from service.store.database import Connection, Now, returning, upsert
from service.store.jobs import LIVE, Json, Status
from service.store.models import ANY_TEXT, JSON, SERIAL, metadata, partial_index

T = TypeVar("T")

BATCH = "batch"  # the kind that has members, and the kind of its slices' jobs

_IS_LIVE = sa.text("status IN ('queued', 'running')")
_CACHED_BODY_BYTES = 24 << 20

batches = sa.Table(
    "batches",
    metadata,
    sa.Column("number", SERIAL, primary_key=True),
    sa.Column("id", sa.String(36), nullable=False, unique=True),
    sa.Column("hash", sa.String(64), nullable=False),  # of the request
    sa.Column("name", ANY_TEXT),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("total", sa.Integer, nullable=False),
    sa.Column("varies", JSON, nullable=False),
    sa.Column("tally", JSON, nullable=False),
    sa.Column("error", JSON),
    sa.Column("request_id", sa.String(128)),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("kind", sa.String(16), nullable=False, server_default=BATCH),
    sa.Column("goal", sa.String(64)),  # the classic spec whose words a hunt seeks
    sa.Index(None, "kind", "number"),
    partial_index("ix_batches_goal", "goal"),
    sa.Index(
        "uq_batches_live", "hash", unique=True, sqlite_where=_IS_LIVE, postgresql_where=_IS_LIVE
    ),
    sa.Index(None, "status", "number"),
)


def batch_column() -> sa.Column[int]:
    return sa.Column("batch", SERIAL, sa.ForeignKey(batches.c.number), primary_key=True)


# Apart from its batch, since SQLite rewrites a whole row to change any of it.
requests = sa.Table(
    "batch_requests", metadata, batch_column(), sa.Column("body", sa.LargeBinary, nullable=False)
)

results = sa.Table(
    "batch_results",
    metadata,
    batch_column(),
    sa.Column("member", sa.Integer, primary_key=True),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("merit", keys.KEY),  # of a member that has a code
    sa.Column("result", JSON, nullable=False),
    sa.Column("code", sa.String(64)),  # the stored code and the job that the result names
    sa.Column("job", sa.String(36)),
    sa.Index(None, "batch", "merit"),
    partial_index("ix_batch_results_code", "code"),
    partial_index("ix_batch_results_job", "job"),
)


@dataclass(frozen=True)
class NewBatch:
    """A request that has been checked. Its slices share `total` turns."""

    kind: str
    body: bytes
    total: int
    tally: Json
    name: str | None = None
    varies: list[str] = field(default_factory=list)
    goal: str | None = None


@dataclass(frozen=True)
class BatchRow:
    """A row of `batches`, as it was when read."""

    number: int
    id: str
    hash: str
    name: str | None
    status: str
    total: int
    varies: list[str]
    tally: Json
    error: Json | None
    request_id: str | None
    created_at: float
    started_at: float | None
    finished_at: float | None
    kind: str
    goal: str | None

    @property
    def ended(self) -> bool:
        return self.status not in LIVE


def _one(connection: Connection, statement: sa.Executable) -> BatchRow | None:
    rows = connection.execute(statement).all()
    return BatchRow(*rows[0]) if rows else None


def get(connection: Connection, batch_id: str) -> BatchRow | None:
    return _one(connection, batches.select().where(batches.c.id == batch_id))


def lock(connection: Connection, batch_id: str) -> BatchRow | None:
    """The batch, held until the transaction ends; None if it is no longer live."""
    live = batches.select().where(batches.c.id == batch_id, _IS_LIVE)
    return _one(connection, live.with_for_update())


def newest(
    connection: Connection,
    kind: str,
    statuses: Sequence[str] | None,
    before: int | None,
    limit: int,
) -> list[BatchRow]:
    query = batches.select().filter_by(kind=kind).order_by(batches.c.number.desc()).limit(limit)
    if statuses:
        query = query.where(batches.c.status.in_(statuses))
    if before is not None:
        query = query.where(batches.c.number < before)
    return [BatchRow(*row) for row in connection.execute(query)]


def count_live(connection: Connection) -> int:
    count = sa.select(sa.func.count()).where(batches.c.status.in_(LIVE))
    return connection.execute(count).scalar_one()


def add(connection: Connection, new: NewBatch, request_id: str | None) -> tuple[BatchRow, bool]:
    """The live batch of this request, and whether this call made it."""
    digest = hashlib.sha256(new.body).hexdigest()
    insert = upsert(connection, batches).values(
        id=str(uuid.uuid4()),
        hash=digest,
        status=Status.QUEUED,
        request_id=request_id,
        created_at=Now(),
        **{name: value for name, value in vars(new).items() if name != "body"},
    )
    while True:  # the batch in the way may end between the two statements
        for made in returning(connection, insert.on_conflict_do_nothing()):
            connection.execute(requests.insert().values(batch=made.number, body=new.body))
            return BatchRow(*made), True
        if row := _one(connection, batches.select().where(batches.c.hash == digest, _IS_LIVE)):
            return row, False


def request_body(connection: Connection, row: BatchRow) -> bytes:
    query = sa.select(requests.c.body).where(requests.c.batch == row.number)
    return bytes(connection.execute(query).scalar_one())


_parsed: dict[tuple[str, Bounds], tuple[int, object]] = {}
_parsing = threading.Lock()


def parsed(
    connection: Connection, row: BatchRow, parse: Callable[[Any, Bounds], T], bounds: Bounds
) -> T:
    """The batch's request, parsed. The latest few are kept, as every slice and page needs it."""
    with _parsing:
        if (entry := _parsed.pop((row.hash, bounds), None)) is None:
            body = request_body(connection, row)
            size = max(len(body), _CACHED_BODY_BYTES // 16)
            while _parsed and size + sum(n for n, _ in _parsed.values()) > _CACHED_BODY_BYTES:
                del _parsed[next(iter(_parsed))]
            entry = size, parse(json.loads(body), bounds)
        _parsed[row.hash, bounds] = entry
    return cast(T, entry[1])


def _update(row: BatchRow) -> sa.Update:
    return batches.update().where(batches.c.number == row.number)


def start(connection: Connection, row: BatchRow) -> None:
    queued = _update(row).where(batches.c.status == Status.QUEUED)
    connection.execute(queued.values(status=Status.RUNNING, started_at=Now()))


def set_tally(connection: Connection, row: BatchRow, tally: Json) -> None:
    connection.execute(_update(row).values(tally=tally))


def end(connection: Connection, row: BatchRow, status: str, error: Json | None = None) -> None:
    connection.execute(_update(row).values(status=status, error=error, finished_at=Now()))


def _merit(result: Json) -> str | None:
    """Text that sorts as `lexengine.batches.results.merit` does."""
    if result["status"] != Status.SUCCEEDED:
        return None
    weight = result["minimum_weight"]
    return (
        keys.natural(from_digits(result["size"]))
        + keys.rational(None if weight is None else Fraction(weight))
        + keys.natural(MAX_MEMBERS - result["index"])
    )


def result_row(row: BatchRow, result: Json) -> Json:
    """A member's result as a row. Make it before the transaction."""
    keyed = {"batch": row.number, "member": result["index"], "merit": _merit(result)}
    code = result["hash"] if result["status"] == Status.SUCCEEDED else None
    return keyed | {
        "status": result["status"],
        "result": result,
        "code": code,
        "job": result["job"],
    }


def report(connection: Connection, row: BatchRow, result_rows: Sequence[Json]) -> bool:
    """Add results to a locked batch, and say whether that has ended it."""
    if not result_rows:
        return False
    connection.execute(results.insert(), result_rows)
    tally = Tally(**row.tally)
    for added in result_rows:
        tally.add(added["result"])
    set_tally(connection, row, vars(tally))
    if complete := tally.ended == row.total:
        end(connection, row, tally.status, tally.error if tally.status == Status.FAILED else None)
    return complete


def _results(row: BatchRow, limit: int) -> sa.Select[tuple[Json]]:
    return sa.select(results.c.result).where(results.c.batch == row.number).limit(limit)


def results_after(
    connection: Connection, row: BatchRow, after: int, statuses: Sequence[str] | None, limit: int
) -> list[Json]:
    """The results of ended members with an index above `after`, by index."""
    query = _results(row, limit).where(results.c.member > after).order_by(results.c.member)
    if statuses:
        query = query.where(results.c.status.in_(statuses))
    return list(connection.scalars(query))


def results_below(connection: Connection, row: BatchRow, after: int, limit: int) -> list[Json]:
    """The members that have codes, best first: from the top, or those behind member `after`."""
    ceiling = sa.select(results.c.merit).where(
        results.c.batch == row.number, results.c.member == after
    )
    below = results.c.merit < (
        keys.ABOVE if after < 0 else ceiling.correlate(None).scalar_subquery()
    )
    return list(
        connection.scalars(_results(row, limit).where(below).order_by(results.c.merit.desc()))
    )
