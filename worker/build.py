"""The job that builds a lexicode."""

from __future__ import annotations

from lexengine.search import construct
from service.planning import is_tiny
from service.store import checkpoints, codes
from service.store.database import Connection
from worker.attempt import Outcome, Work


def build_code(work: Work) -> Outcome:
    spec, tracker = codes.stored_spec(work.job.request), work.run.tracker
    head_start = None
    if not is_tiny(spec):
        with work.database.connect() as connection:
            head_start = checkpoints.head_start(connection, spec)
    if head_start is not None and head_start.searched < spec.length:
        tracker.level, tracker.size = head_start.searched, head_start.size
    code = construct(spec, work.run, head_start)
    tracker.level, tracker.levels, tracker.size = spec.length, spec.length, code.size
    record = codes.record(code)

    def store(connection: Connection) -> None:
        codes.store(connection, [record])
        if not is_tiny(spec) or work.job.attempts > 1:
            checkpoints.discard(connection, spec)

    return Outcome(store=store)
