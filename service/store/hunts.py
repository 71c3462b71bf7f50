"""Hunts. Each is a row of `batches`, whose turns are seeds and whose results are its best codes.

One of its slices is always queued: a slice that begins takes one turn, and queues all the rest.
So a hunt spreads over every idle process, and takes turns with other hunts and with batches.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sqlalchemy as sa

from lexengine.base import from_digits
from lexengine.hunts import HuntRequest
from service.standing import empty_handed
from service.store import batch_tasks, batches, catalog, keys, queries
from service.store.batch_tasks import LongMember
from service.store.batches import BatchRow, results
from service.store.database import Connection, Now
from service.store.jobs import Json, NewJob, Status

HUNT = "hunt"  # the kind of batch, and of its slices' jobs
TURNS = 2**31 - 1

_LEAST_SECONDS = 0.05  # that are worth a slice
_HANDOVER_SECONDS = 0.4  # a shorter pause between slices counts as hunting
_NEAR = 3  # in length and in distance: such codes can be shortened or punctured into good ones
_MOST_LENGTHS = 128


@dataclass
class State:
    """A hunt's tally. Its fields are plain JSON.

    Its clock runs while any slice does. Each slice books its time in advance, so one that is killed
    costs no more than its own: `booked` seconds will have been spent at the time `until`.
    """

    sought: str
    upper_bound: Json | None
    optimal: bool = False
    exhausted: bool = False  # a slice has found nothing left to try
    tried: int = 0
    improvements: int = 0  # the codes that have been among the best; also the next one's number
    lexicodes: list[str] = field(default_factory=list)  # the hashes of those that it has tried
    booked: float = 0.0
    until: float = 0.0

    def spent(self, now: float) -> float:
        return max(0.0, self.booked - max(0.0, self.until - now))

    def book(self, now: float, wanted: float, limit: float) -> float:
        """The seconds that a slice may take from `now`, which are 0 once the hunt is over."""
        pause = now - self.until
        spent = self.spent(now) + (pause if 0 < pause < _HANDOVER_SECONDS else 0.0)
        seconds = min(wanted, limit - spent)
        if self.exhausted or seconds < min(_LEAST_SECONDS, limit):
            return 0.0
        if now + seconds > self.until:
            self.booked, self.until = spent + seconds, now + seconds
        return seconds

    def give_back(self, now: float) -> None:
        """The slices end sooner than they had booked."""
        self.booked, self.until = self.spent(now), min(self.until, now)


def now(connection: Connection) -> float:
    return connection.execute(sa.select(Now())).scalar_one()


def begin_turn(
    connection: Connection, row: BatchRow, state: State, turn: int, lexicodes: Sequence[NewJob]
) -> None:
    """Start a locked hunt's slice, whose time `state` has booked.

    A default lexicode that fits in the hunt's time may fit in no slice. So each new one is a long
    member, with a turn below zero. Later slices find its code among the stored ones.
    """
    for job in lexicodes:
        if job.hash not in state.lexicodes:
            index = len(state.lexicodes)
            batch_tasks.add_long(connection, row, [LongMember(index, range(~index, -index), job)])
            state.lexicodes.append(job.hash)
    batches.start(connection, row)
    batches.set_tally(connection, row, vars(state))
    batch_tasks.split(connection, row, turn)


def end_turn(
    connection: Connection, row: BatchRow, state: State, turn: int, *, done: bool
) -> list[str] | None:
    """End a locked hunt's slice. If that ends the hunt, returns the jobs that it has cancelled.

    It is `done` if no more time could improve it.
    """
    batches.start(connection, row)
    batches.set_tally(connection, row, vars(state))
    batch_tasks.remove(connection, row, turn)
    if not done and batch_tasks.has_slices(connection, row):
        return None
    if state.improvements:
        return batch_tasks.stop(connection, row, Status.SUCCEEDED)
    return batch_tasks.stop(connection, row, Status.FAILED, empty_handed(done=done))


def best(connection: Connection, row: BatchRow) -> dict[int, Json]:
    """The best codes by their numbers: one at most, unless the hunt is for a table."""
    query = sa.select(results.c.member, results.c.result).where(results.c.batch == row.number)
    return dict(connection.execute(query).all())


def count_best(connection: Connection, row: BatchRow) -> int:
    count = sa.select(sa.func.count()).where(results.c.batch == row.number)
    return connection.execute(count).scalar_one()


def improve(
    connection: Connection,
    row: BatchRow,
    state: State,
    beaten: Collection[int],
    entries: Sequence[Json],
) -> None:
    """Put `entries`, whose codes this transaction has stored, in the place of the `beaten`."""
    for number in beaten:
        connection.execute(results.delete().filter_by(batch=row.number, member=number))
    rows = [
        {
            "batch": row.number,
            "member": number,
            "status": Status.SUCCEEDED,
            "merit": keys.natural(from_digits(entry["size"])),
            "result": {"index": number} | entry,
            "code": entry["hash"],
        }
        for number, entry in enumerate(entries, state.improvements)
    ]
    connection.execute(results.insert(), rows)
    state.improvements += len(rows)
    batches.set_tally(connection, row, vars(state))


def stored_starts(connection: Connection, request: HuntRequest) -> list[Json]:
    """The `hash` and `minimum_weight` of the stored codes that are worth starting from."""
    if request.spec is not None:
        return _earlier_best(connection, request.spec.hash)
    names = {"ring": catalog.ring_name(request.ring), "weight": catalog.weight_name(request.weight)}
    flags = {name: True for name in ("free", "self_orthogonal") if getattr(request, name)}
    lengths = max(1, request.lengths[0] - _NEAR), request.lengths[-1] + _NEAR
    reach = _NEAR * request.weight.unit
    least = request.distance and max(request.distance - reach, Fraction(0))
    ranges = {"length": lengths, "minimum_weight": (least, None)}
    return [
        summary
        for construction in ("span", "linear")
        for of_length in queries.largest_by_length(
            connection,
            queries.Filter(names | flags | {"construction": construction}, ranges),
            _MOST_LENGTHS,
        )
        for summary in _nearest(of_length, request)
    ]


def _nearest(of_length: list[Json], request: HuntRequest) -> list[Json]:
    """They come by rising distance. Far above the one that is asked for, codes are small."""
    return of_length[: 2 * _NEAR + 1] if request.sought in ("size", "length") else of_length


def _earlier_best(connection: Connection, goal: str) -> list[Json]:
    """The catalog does not know the rules that a set of words keeps, but earlier hunts do."""
    query = sa.select(results.c.result).join(batches.batches)
    query = query.where(batches.batches.c.goal == goal, results.c.code.is_not(None))
    found = connection.scalars(query.order_by(results.c.merit.desc()).limit(1))
    return [*found, {"hash": goal, "minimum_weight": None}]
