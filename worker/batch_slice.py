"""The job that works through some of a batch's members, and stores them in one transaction."""

from __future__ import annotations

import json
import logging
import time
from contextlib import suppress

from lexengine.base import LimitExceeded, Run, SpecError, Stopped
from lexengine.batches import Batch, SharedPlans, covers, error_json, facts_of, parse_batch, result
from lexengine.codes import Code
from lexengine.library import make_code
from lexengine.spec import Spec
from service import planning
from service.store import batch_tasks, batches, checkpoints, codes, removal
from service.store.batch_tasks import SLICE_TURNS, LongMember
from service.store.batches import BatchRow
from service.store.database import Connection, DatabaseAway
from service.store.jobs import Json, Queue, Status
from worker.attempt import Outcome, Work

log = logging.getLogger(__name__)

_SLICE_SECONDS = 0.5
_AHEAD_SECONDS = 0.01
_WORTH_A_LOOK_SECONDS = 0.01  # a quicker code is built sooner than a stored relative is found


def build_slice(work: Work) -> Outcome:
    with work.database.connect() as connection:
        row = batches.get(connection, str(work.job.parent))
        if row is None or row.ended:
            return Outcome()
        batch = batches.parsed(connection, row, parse_batch, work.settings.bounds)
    if row.status == Status.QUEUED:
        with work.database.write() as connection:
            batches.start(connection, row)
    work.run.clock.limit = None  # the time limit is for each member
    piece = _Slice(work, row, batch)
    piece.advance()
    return Outcome(store=piece.store, then=piece.notify)


class _TooLong(Exception):
    """The member needs a job of its own."""


class _Slice:
    def __init__(self, work: Work, row: BatchRow, batch: Batch) -> None:
        self._work, self._settings, self._row, self._batch = work, work.settings, row, batch
        self._turn: int = work.job.request["first"]
        self._end: int = work.job.request["end"]
        self._stop = min(self._end, self._turn + SLICE_TURNS)
        self._ahead: dict[int, Spec] = {}
        self._stored: set[str] = set()
        self._results: list[Json] = []
        self._records: dict[str, codes.Record] = {}
        self._checkpoints: list[codes.Record] = []
        self._long: list[LongMember] = []
        self._last: Code | None = None
        self._plans = SharedPlans(lambda spec: planning.plan_here(spec, work.settings))
        self._ended = False
        self._queued: dict[Queue, int] = {}

    def advance(self) -> None:
        self._batch.index_at(0)  # the schedule is made outside the slice's time
        deadline = time.monotonic() + _SLICE_SECONDS
        fate = self._work.job.request["fate"]
        while self._turn < self._stop and time.monotonic() < deadline:
            self._work.run.check()
            self._take_turn(fate or {})
            fate = None

    def _take_turn(self, fate: Json) -> None:
        index = self._batch.index_at(self._turn)
        known: Json = {}
        try:
            if "job" not in fate and fate:  # it killed its worker, perhaps by being read
                known = fate
            else:
                spec = self._spec(index)
                known = facts_of({"hash": spec.hash, "spec": spec.document, "length": spec.length})
                if fate.get("error") or fate.get("status") == Status.CANCELLED:
                    known |= fate
                elif (found := self._find(index, spec)) is None:
                    return
                else:
                    known |= found | ({"job": fate["job"], "source": "built"} if fate else {})
        except (SpecError, LimitExceeded) as error:
            known |= {"status": Status.FAILED, "error": error_json(error)}
        except (Stopped, DatabaseAway):
            raise
        except Exception as error:
            log.exception("member %d met a fault", index)
            message = f"a fault in the service ({type(error).__name__}); see the worker's log"
            known |= {"status": Status.FAILED, "error": {"type": "internal", "message": message}}
        member = result(index, self._batch.values(index), **known)
        self._results.append(batches.result_row(self._row, member))
        self._turn += 1

    def _spec(self, index: int) -> Spec:
        """Members are read a few ahead, so that one query tells which of them are stored."""
        if index not in self._ahead:
            self._ahead = {index: self._batch.spec(index)}
            deadline = time.monotonic() + _AHEAD_SECONDS
            for turn in range(self._turn + 1, self._stop):
                if time.monotonic() > deadline:
                    break
                with suppress(SpecError):  # it is raised again in the member's own turn
                    later = self._batch.index_at(turn)
                    self._ahead[later] = self._batch.spec(later)
            with self._work.database.connect() as connection:
                self._stored = codes.stored(connection, [s.hash for s in self._ahead.values()])
        return self._ahead[index]

    def _find(self, index: int, spec: Spec) -> Json | None:
        """What the member's result says of its code; None if it has been given a job."""
        if spec.hash in self._records:
            return _found(self._records[spec.hash]["document"], "stored")
        if spec.hash in self._stored:
            with self._work.database.connect() as connection:
                if document := codes.document(connection, spec.hash):  # else deleted just now
                    return _found(document, "stored")
        try:
            self._last, source = self._build(spec)
        except _TooLong:
            self._hand_over(index, spec)
            return None
        self._records[spec.hash] = record = codes.record(self._last)
        return _found(record["document"], source)

    def _build(self, spec: Spec) -> tuple[Code, str]:
        if self._last and covers(self._last, spec):
            return self._last.cut(spec), "cut"
        predicted, head_start = self._plans.of(spec), None
        follows = self._batch.follows(self._turn)
        if spec.family and (follows or predicted.seconds > _WORTH_A_LOOK_SECONDS):
            with self._work.database.connect() as connection:
                if checkpoints.levels_known(connection, spec) == spec.length:
                    head_start = checkpoints.head_start(connection, spec)
        if head_start and covers(head_start, spec):
            return head_start.cut(spec), "cut"
        if predicted.verdict == "infeasible":
            raise _TooLong  # `code_job` words the refusal
        seconds = min(predicted.seconds, spec.limits.seconds or predicted.seconds)
        if planning.queue_for(seconds, predicted.memory_bytes, self._settings) is not Queue.SHORT:
            raise _TooLong
        return self._build_here(spec), "built"

    def _build_here(self, spec: Spec) -> Code:
        """Within the room of a short job, or the member's own limits where they are tighter."""
        settings, outer = self._settings, self._work.run
        room: Json = {
            "seconds": min(settings.short_seconds, settings.job_seconds),
            "memory_bytes": settings.short_memory_bytes,
        }
        own = planning.limits_json(spec.limits)
        own = {name: limit for name, limit in own.items() if limit <= room[name]}

        def claim(total_bytes: int) -> bool:
            if not (granted := outer.memory.reserve(total_bytes)):  # others hold it: a job can wait
                own.pop("memory_bytes", None)
            return granted

        run = Run(threads=1, claim=claim, on_progress=lambda _: outer.check(), **room | own)
        try:
            return make_code(spec, run)
        except LimitExceeded as error:
            if error.partial is not None and error.partial.searched:
                self._last = error.partial
                self._checkpoints.append(checkpoints.record(error.partial))
            if error.limit in own:
                raise
            raise _TooLong from None

    def _hand_over(self, index: int, spec: Spec) -> None:
        """The shorter lengths of its family wait for its code."""
        job = planning.code_job(spec, self._work.database, self._settings, self._row.id)
        end = min(self._batch.group_end(self._turn), self._end) if spec.family else self._turn + 1
        self._long.append(LongMember(index, range(self._turn, end), job))
        self._turn = end

    def store(self, connection: Connection) -> None:
        if (row := batches.lock(connection, self._row.id)) is not None:
            batch_tasks.remove(connection, row, self._work.job.request["first"])
            self._ended = batches.report(connection, row, self._results)
            rest = self._rest(split=not batch_tasks.count_queued(connection, row, Queue.BATCH))
            for turns in rest:
                batch_tasks.add_slice(connection, row, turns)
            batch_tasks.add_long(connection, row, self._long)
            admitted = batch_tasks.admit(connection, row, self._settings.batch_long_processes)
            # This process goes on to one of the slices by itself.
            self._queued = {Queue.BATCH: len(rest) - 1, Queue.BATCH_LONG: admitted}
        for checkpoint in self._checkpoints:
            checkpoints.save(connection, checkpoint)
        codes.store(connection, self._records.values())
        removal.unlink_missing(connection, self._results)

    def _rest(self, split: bool) -> list[range]:
        """While none of its slices is queued, a batch could use another process: so it spreads
        over a fleet of any size. A family stays whole, since it shares one run."""
        middle = self._end
        if split and self._turn < self._end:
            middle = min(self._batch.group_end((self._turn + self._end - 1) // 2), self._end)
        return [turns for turns in (range(self._turn, middle), range(middle, self._end)) if turns]

    def notify(self) -> None:
        for queue, count in self._queued.items():
            if count > 0:
                self._work.broker.wake(queue, count)
        if self._ended:
            self._work.broker.announce(self._row.id)


def _found(document: str, source: str) -> Json:
    return facts_of(json.loads(document)) | {"status": Status.SUCCEEDED, "source": source}
