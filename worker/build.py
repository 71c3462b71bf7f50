"""The job that builds a lexicode."""

from __future__ import annotations

from lexengine.library import make_code
from service.store import checkpoints, codes
from service.store.database import Connection
from worker.attempt import Outcome, Work


def build_code(work: Work) -> Outcome:
    spec, tracker = codes.stored_spec(work.job.request), work.run.tracker
    with work.database.connect() as connection:
        head_start = checkpoints.head_start(connection, spec)
    if head_start is not None and head_start.searched < spec.length:
        tracker.level, tracker.size = head_start.searched, head_start.size
    code = make_code(spec, work.run, head_start)
    tracker.level, tracker.levels, tracker.size = spec.length, spec.length, code.size
    record = codes.record(code)

    def store(connection: Connection) -> None:
        codes.store(connection, [record])
        checkpoints.discard(connection, spec)

    return Outcome(store=store)
