"""The job that builds a lexicode."""

from __future__ import annotations

from lexengine.construct import construct
from service.planning import is_tiny
from service.store import checkpoints, codes
from service.store.database import Connection
from worker.attempt import Outcome, Work


def build_code(work: Work) -> Outcome:
    spec = codes.stored_spec(work.job.request)
    head_start = None
    if not is_tiny(spec):
        with work.database.read() as connection:
            head_start = checkpoints.head_start(connection, spec)
    if head_start is not None and head_start.searched < spec.length:
        work.run.level, work.run.size = head_start.searched, head_start.size
    code = construct(spec, work.run, head_start)
    work.run.level, work.run.levels, work.run.size = spec.length, spec.length, code.size
    record = codes.record(code)

    def store(connection: Connection) -> None:
        codes.store(connection, [record])
        if not is_tiny(spec) or work.job.attempts > 1:
            checkpoints.discard(connection, spec)

    return Outcome(store=store)
