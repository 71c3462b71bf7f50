"""The job that chooses a count of barcodes. The set is stored as its list of words."""

from __future__ import annotations

from lexengine.dna import design, parse_design
from service.store import codes, jobs
from service.store.database import Connection
from worker.attempt import Outcome, Work


def choose_barcodes(work: Work) -> Outcome:
    found, tracker = design(parse_design(work.job.request), work.run), work.run.tracker
    tracker.level, tracker.levels, tracker.size = found.length, found.length, found.size
    record = codes.record(found)

    def store(connection: Connection) -> None:
        codes.store(connection, [record])
        jobs.link(connection, work.job, found.hash)

    return Outcome(store=store)
