"""The job that analyses a code. It has no checkpoint: if it is stopped, it starts again."""

from __future__ import annotations

from functools import partial

from lexengine import analysis
from lexengine.codes import LEARNED, Code
from service.store import codes
from service.store.analyses import ANALYSIS
from worker.attempt import Outcome, PartlyDone, Work


def analyze_code(work: Work) -> Outcome:
    def find_code(code_hash: str) -> Code | None:
        with work.database.connect() as connection:
            return codes.load(connection, code_hash)

    request = analysis.parse_analysis(work.job.request, find_code, codes.ACCEPTED)
    found = analysis.analyze(request, work.run, on_advance=lambda _: None)
    # A job that succeeds answers everyone after it, so only the server's limits may shape it.
    if found["limited"] and (work.job.limits or work.run.memory.was_refused):
        reasons = "; ".join(f"{part}: {reason}" for part, reason in found["skipped"].items())
        limit = "memory_bytes" if work.run.memory.was_refused else found["limit"]
        raise PartlyDone(limit, reasons, {ANALYSIS: found})
    store = None
    if isinstance(request.code, Code) and request.in_own_weight:
        facts = {name: found[name] for name in LEARNED}
        store = partial(codes.learn, spec=request.code.spec, facts=facts)
    return Outcome({ANALYSIS: found}, store)
