"""Mends what faults leave behind: jobs whose worker is gone, and jobs whose message is.

It also stores the atlas in a new database, adds ended jobs to the metrics' totals and, if an age is
set, prunes what is older.

Every worker runs a sweeper. They need no agreement, since each step is safe to repeat.
"""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Sequence

from service import logs
from service.broker import BROKER_ERRORS, Broker
from service.settings import Settings
from service.store import atlas, jobs, removal, statistics
from service.store.database import Database, DatabaseAway
from service.store.jobs import Queue, Status
from worker import batch_care, presence

log = logging.getLogger(__name__)

# A woken worker goes on until its queue is empty, so a long queue needs few messages.
_MOST_MESSAGES = 64
_COMPLAINT_SECONDS = 30.0
_MOST_SECONDS_TO_PRUNE = 3600.0


class Sweeper:
    def __init__(
        self, settings: Settings, database: Database, broker: Broker, queues: Sequence[Queue]
    ) -> None:
        self._settings, self._database, self._broker = settings, database, broker
        self._queues = queues
        self._leases_count_from = self._next_pruning = 0.0
        self._is_stocked = False
        self._quiet_until: dict[str, float] = {}

    def run(self) -> None:
        # Tidying may take minutes, and must not keep a lost job waiting.
        tidying = (self._stock, self._count, self._prune)
        threading.Thread(target=self._repeat, args=tidying, daemon=True).start()
        self._repeat(self._reclaim, self._tend_batches, self._remind)

    def _repeat(self, *steps: Callable[[], None]) -> None:
        while True:
            for step in steps:
                try:
                    step()
                except DatabaseAway as error:
                    self._complain("database", error)
                    # No worker could renew its lease meanwhile, so give them all the time to.
                    self._leases_count_from = time.monotonic() + self._settings.lease_seconds
                except BROKER_ERRORS as error:
                    self._complain("broker", error)
                except Exception:
                    log.exception("the sweeper met a fault")
            time.sleep(self._settings.sweep_seconds)

    def _complain(self, part: str, error: Exception) -> None:
        if time.monotonic() >= self._quiet_until.get(part, 0.0):
            self._quiet_until[part] = time.monotonic() + _COMPLAINT_SECONDS
            log.warning("the %s is away: %s", part, error)

    def _reclaim(self) -> None:
        """Queue again, or give up, each job whose worker has died or let its lease run out."""
        with self._database.connect() as connection:
            claims = jobs.claims(connection)
        for claim in claims:
            if presence.is_dead(self._settings, claim.worker):
                self._take_back(claim, "has died")
            elif claim.lapsed and time.monotonic() >= self._leases_count_from:
                self._take_back(claim, "fell silent")

    def _take_back(self, claim: jobs.Claim, cause: str) -> None:
        with self._database.write() as connection:
            job = jobs.take_back(connection, claim, self._settings.max_attempts)
        if job is None:
            return
        with logs.tagged(job_id=job.id, request_id=job.request_id):
            log.warning("the worker %s %s; its job is now %s", claim.worker, cause, job.status)
        if job.status == Status.FAILED:
            self._broker.announce(job.id)

    def _tend_batches(self) -> None:
        batch_care.tend(self._settings, self._database, self._broker)

    def _remind(self) -> None:
        """Send the messages that are missing for the jobs that wait."""
        for queue in self._queues:
            with self._database.connect() as connection:
                waiting = jobs.count_queued(connection, queue, _MOST_MESSAGES)
            if waiting and (missing := waiting - self._broker.backlog(queue)) > 0:
                self._broker.wake(queue, missing)

    def _stock(self) -> None:
        if not self._is_stocked and atlas.is_wanted(self._database):
            log.info("stored the atlas, of %d codes", atlas.add(self._database))
        self._is_stocked = True

    def _count(self) -> None:
        with self._database.connect() as connection:
            more = statistics.any_uncounted(connection)
        while more:
            with removal.in_turn(self._database) as connection:
                more = statistics.count_some(connection)

    def _prune(self) -> None:
        if self._settings.prune_after_days is None or time.monotonic() < self._next_pruning:
            return
        age = self._settings.prune_after_days * 86_400
        if (removed := removal.prune(self._database, age)).total():
            log.info("pruned %s", ", ".join(f"{name}: {n:,}" for name, n in removed.items()))
        self._next_pruning = time.monotonic() + min(age / 10, _MOST_SECONDS_TO_PRUNE)
