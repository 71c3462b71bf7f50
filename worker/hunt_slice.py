"""The job that hunts for a few seconds with one seed, and shares what it finds at once."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache

from lexengine.base import LimitExceeded, Run
from lexengine.batches import facts_of
from lexengine.hunts import Found, HuntRequest, hunt_slice, parse_hunt, warm_up
from service import planning
from service.store import batch_tasks, batches, codes, hunts
from service.store.batches import BatchRow
from service.store.database import Connection
from service.store.jobs import Json, NewJob, Queue
from worker.attempt import Outcome, Work

# A proof must fit in a slice, so a long hunt has long ones; but only while no other work waits.
SLICE_SECONDS, _TABLE_SECONDS, _LONGEST_SECONDS = 2.0, 5.0, 30.0
_SLICES = 20
_SHARING_SECONDS = 0.5  # finds that come sooner after one another are shared together
_STORED = "taken from the stored codes"

_load_kernels = cache(warm_up)


def take_turn(work: Work) -> Outcome:
    with work.database.connect() as connection:
        row = batches.get(connection, str(work.job.parent))
        if row is None or row.ended:
            return Outcome()
        request = batches.parsed(connection, row, parse_hunt, work.settings.bounds)
    work.run.clock.limit = None  # the hunt has a clock of its own
    piece = _Slice(work, row, request)
    piece.hunt()
    return Outcome(store=piece.store, then=piece.notify)


@lru_cache(maxsize=4)
def _loaded(hunt_id: str) -> dict[str, Found]:
    """By hash, the codes that this process's last slice of a hunt has used."""
    return {}


class _Best:
    """A hunt's best codes, which its slices share through the database."""

    def __init__(self, work: Work, row: BatchRow, request: HuntRequest) -> None:
        self._database, self._row, self._request = work.database, row, request
        self._loaded = _loaded(row.id)
        self._earlier = dict(self._loaded)
        self._loaded.clear()

    def stored(self) -> list[Found]:
        with self._database.connect() as connection:
            starts = hunts.stored_starts(connection, self._request)
            return [found for entry in starts if (found := self._load(connection, entry))]

    def _load(self, connection: Connection, entry: Json) -> Found | None:
        """None if the code has been deleted."""
        name, weight = entry["hash"], entry["minimum_weight"]
        found = self._loaded.get(name) or self._earlier.get(name)
        if found is None:
            document = name and codes.document(connection, name)
            if not document or (code := codes.load(connection, name)) is None:
                return None
            how = json.loads(document).get(codes.FOUND_BY) or _STORED
            found = Found.of(code, weight, how)
            if code.spec.construction == "linear":  # whatever a hunt gives is a span
                steps = self._request.steps(Fraction(weight))
                found = Found.of_rows(code.ring, code.weight, code.rows.dense(), steps, how)
        self._loaded[name] = found
        return found

    def share(self, offered: Iterable[Found]) -> list[Found]:
        """Add those that no other beats, and return the best as they then are.

        Comparing and encoding take a while, so they are done outside the transaction, and again if
        another slice has come in between.
        """
        offered = list(offered)
        while True:
            with self._database.connect() as connection:
                row = batches.get(connection, self._row.id)
                entries = hunts.best(connection, self._row)
                old = {number: self._load(connection, entry) for number, entry in entries.items()}
            kept = dict.fromkeys(filter(None, old.values()))
            best = self._request.best(list(kept | dict.fromkeys(offered)))
            new = [found for found in best if found not in kept]
            if row is None or not new:
                return best
            beaten = [number for number, found in old.items() if found not in best]
            if self._write(hunts.State(**row.tally).improvements, best, new, beaten):
                return best

    def _write(self, seen: int, best: list[Found], new: list[Found], beaten: list[int]) -> bool:
        records = [
            codes.found(one.code(), one.minimum_weight, None if one.how == _STORED else one.how)
            for one in new
        ]
        entries = [_entry(one, record) for one, record in zip(new, records, strict=True)]
        optimal = self._request.is_optimal(best)
        with self._database.write() as connection:
            if (row := batches.lock(connection, self._row.id)) is None:
                return True
            state = hunts.State(**row.tally)
            if state.improvements != seen:
                return False
            state.optimal = optimal
            codes.merge(connection, records)
            hunts.improve(connection, row, state, beaten, entries)
        self._loaded |= {entry["hash"]: one for entry, one in zip(entries, new, strict=True)}
        return True


def _entry(found: Found, record: codes.Record) -> Json:
    return facts_of(json.loads(record["document"])) | {"how": found.how}


class _Slice:
    def __init__(self, work: Work, row: BatchRow, request: HuntRequest) -> None:
        self._work, self._row, self._request = work, row, request
        self._turn: int = work.job.request["first"]
        self._best = _Best(work, row, request)
        self._unshared: list[Found] = []
        self._next_sharing = self._next_look = 0.0
        self._short = _TABLE_SECONDS if request.sought == "table" else SLICE_SECONDS
        self._tried = 0
        self._done = self._gave_way = self._exhausted = False
        self._cancelled: list[str] | None = None

    def hunt(self) -> None:
        stored = self._best.stored()
        best = self._best.share(stored)
        self._done = self._request.is_done(best)
        if self._done or self._turn < 0:
            return
        if self._request.spec is None:
            _load_kernels()  # or a process's first slice could pass with nothing tried
        if seconds := self._begin(best):
            self._search(list(dict.fromkeys([*best, *stored])), seconds)

    def _search(self, known: list[Found], seconds: float) -> None:
        outer = self._work.run
        run = Run(
            threads=1,
            memory_bytes=outer.memory.limit,
            claim=outer.memory.reserve,
            on_progress=lambda _: self._attend(run),
        )
        run.clock = outer.clock  # it stands still while a kernel is compiled
        began = run.clock.elapsed
        run.clock.limit, self._next_look = began + seconds, began + self._short
        self._tried = hunt_slice(
            self._request, self._turn, run, known, self._unshared.append, first=self._turn == 0
        )
        came_back_early = run.clock.elapsed - began < seconds / 4 and not self._gave_way
        self._share()
        if came_back_early and not self._done:
            self._rest(run)

    def _rest(self, run: Run) -> None:
        """The search has nothing left to try. Only a lexicode that is being built may do better."""
        with self._work.database.connect() as connection:
            tasks = batch_tasks.in_hand(connection, self._row)
        self._exhausted = all(task.member is None for task in tasks)
        with suppress(LimitExceeded):
            while not self._exhausted:
                time.sleep(_SHARING_SECONDS / 5)
                run.check()

    def _begin(self, best: list[Found]) -> float:
        """Book the slice's seconds, which are 0 if the time is up, and queue the next slice."""
        work, lexicodes = self._work, self._lexicode_jobs(best)
        longest = min(self._request.seconds / _SLICES, _LONGEST_SECONDS)
        wanted = max(self._short, 0.0 if self._others_wait() else longest)
        with work.database.write() as connection:
            if (row := batches.lock(connection, self._row.id)) is None:
                return 0.0
            state = hunts.State(**row.tally)
            if not (seconds := state.book(hunts.now(connection), wanted, self._request.seconds)):
                return 0.0
            hunts.begin_turn(connection, row, state, self._turn, lexicodes)
            admitted = batch_tasks.admit(connection, row, work.settings.batch_long_processes)
        work.broker.wake(Queue.BATCH)
        work.broker.wake(Queue.BATCH_LONG, admitted)
        return seconds

    def _lexicode_jobs(self, best: list[Found]) -> list[NewJob]:
        """Where the size is sought there is just one, and the first slice builds it if it can."""
        work, request = self._work, self._request
        if request.sought == "size" and self._turn > 0:
            return []
        least = self._short / 8 if request.sought == "size" else 0.0
        jobs = []
        for spec in [request.spec] if request.spec else request.lexicodes(best):
            plan = planning.plan_here(spec, work.settings)
            if plan.verdict != "infeasible" and least <= plan.seconds <= 2 * request.seconds:
                jobs.append(planning.code_job(spec, work.database, work.settings, self._row.id))
        return jobs

    def _others_wait(self) -> bool:
        with self._work.database.connect() as connection:
            return batch_tasks.others_wait(connection, self._row)

    def _attend(self, run: Run) -> None:
        self._work.run.check()
        if run.clock.elapsed > self._next_look:
            self._next_look = run.clock.elapsed + _SHARING_SECONDS
            if self._others_wait():
                end = run.clock.elapsed + self._short / 4  # time to finish what it has found
                run.clock.limit, self._gave_way = min(run.clock.limit or end, end), True
        # A table is told at the slice's end, when there is no time to spare.
        if time.monotonic() >= self._next_sharing and self._request.sought != "table":
            self._share()

    def _share(self) -> None:
        if self._unshared:
            began, count = time.monotonic(), len(self._unshared)
            self._done = self._request.is_done(self._best.share(self._unshared[:count]))
            del self._unshared[:count]
            took = time.monotonic() - began
            self._next_sharing = began + max(_SHARING_SECONDS, 10 * took)

    def store(self, connection: Connection) -> None:
        if (row := batches.lock(connection, self._row.id)) is not None:
            state = hunts.State(**row.tally)
            state.tried += self._tried
            state.exhausted |= self._exhausted
            if self._gave_way or self._exhausted:
                state.give_back(hunts.now(connection))
            self._cancelled = hunts.end_turn(connection, row, state, self._turn, done=self._done)

    def notify(self) -> None:
        if self._cancelled is not None:
            self._work.broker.announce(self._row.id, *self._cancelled)
            with self._work.database.write() as connection:
                batch_tasks.cancel_slices(connection, self._row)
