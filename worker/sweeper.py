"""Mends what faults leave behind: jobs whose worker is gone, and jobs whose message is.

Every worker runs a sweeper. They need no agreement, since each step is safe to repeat.
"""

from __future__ import annotations

import logging
import time
from collections.abc import Sequence

from service import logs
from service.broker import BROKER_ERRORS, Broker
from service.settings import Settings
from service.store import jobs
from service.store.database import Database, DatabaseAway
from service.store.jobs import Queue, Status
from worker import batch_care

log = logging.getLogger(__name__)

# A woken worker goes on until its queue is empty, so a long queue needs few messages.
_MOST_MESSAGES = 64


def reclaim(settings: Settings, database: Database, broker: Broker) -> None:
    """Queue again, or give up, each job whose lease has run out."""
    with database.read() as connection:
        expired = jobs.expired(connection)
    for job in expired:
        with database.write() as connection:
            status = jobs.expire(connection, job, settings.max_attempts)
        if status is not None:
            with logs.tagged(job_id=job.id, request_id=job.request_id):
                log.warning("the worker %s fell silent; its job is now %s", job.worker, status)
        if status is Status.FAILED:
            broker.announce(job.id)


def remind(database: Database, broker: Broker, queues: Sequence[Queue]) -> None:
    """Send the messages that are missing for the jobs that wait."""
    for queue in queues:
        with database.read() as connection:
            waiting = jobs.count_queued(connection, queue, _MOST_MESSAGES)
        if waiting and (missing := waiting - broker.backlog(queue)) > 0:
            broker.wake(queue, missing)


def run(settings: Settings, database: Database, broker: Broker, queues: Sequence[Queue]) -> None:
    trusted_from = 0.0
    while True:
        try:
            if time.monotonic() >= trusted_from:
                reclaim(settings, database, broker)
            batch_care.tend(settings, database, broker)
            remind(database, broker, queues)
        except DatabaseAway as error:
            log.warning("the database is away: %s", error)
            # No worker could renew its lease meanwhile, so give them all the time to.
            trusted_from = time.monotonic() + settings.lease_seconds
        except BROKER_ERRORS:
            pass  # logged just below
        try:
            broker.mark_served(queues, max(5.0, 3 * settings.sweep_seconds))
        except BROKER_ERRORS as error:
            log.warning("the broker is away: %s", error)
        time.sleep(settings.sweep_seconds)
