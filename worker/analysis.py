"""The job that analyses a code. It shows each part as it is done, and saves its long searches."""

from __future__ import annotations

from functools import partial

from lexengine import analysis
from lexengine.codes import LEARNED, Code
from service.store import codes, unfinished
from service.store.analyses import ANALYSIS
from service.store.database import Connection
from worker.attempt import Outcome, PartlyDone, Work


def analyze_code(work: Work) -> Outcome:
    def show(so_far: analysis.Unfinished) -> None:
        work.show({ANALYSIS: so_far.analysis})
        work.run.checkpoint.offer(partial(unfinished.record, work.job, so_far))

    with work.database.connect() as connection:
        saved = unfinished.saved(connection, work.job)

    def find_code(code_hash: str) -> Code | None:
        with work.database.connect() as connection:
            return codes.load(connection, code_hash)

    request = analysis.parse_analysis(work.job.request, find_code, codes.ACCEPTED)
    found = analysis.analyze(request, work.run, saved, show)
    # A job that succeeds answers everyone after it, so only the server's limits may shape it.
    if found["limited"] and (work.job.limits or work.run.memory.was_refused):
        reasons = "; ".join(f"{part}: {reason}" for part, reason in found["skipped"].items())
        refused = work.run.memory.was_refused
        raise PartlyDone("memory_bytes" if refused else found["limit"], reasons, {ANALYSIS: found})

    def store(connection: Connection) -> None:
        unfinished.discard(connection, work.job)
        if isinstance(request.code, Code) and request.in_own_weight:
            codes.learn(connection, request.code.spec, {name: found[name] for name in LEARNED})

    return Outcome({ANALYSIS: found}, store)
