"""The sweeper's part in batches: it moves on members whose job has ended or is yet to start."""

from __future__ import annotations

from service.broker import Broker
from service.settings import Settings
from service.store import batch_tasks, batches
from service.store.database import Database
from service.store.jobs import Queue


def tend(settings: Settings, database: Database, broker: Broker) -> None:
    with database.connect() as connection:
        batch_ids = batch_tasks.needing_care(connection)
    for batch_id in batch_ids:
        with database.write() as connection:
            if (row := batches.lock(connection, batch_id)) is None:
                continue
            followed = batch_tasks.follow_up(connection, row)
            admitted = batch_tasks.admit(connection, row, settings.batch_long_processes)
        if followed is None:
            broker.announce(batch_id)
        broker.wake(Queue.BATCH, min(followed or 0, settings.batch_processes))
        broker.wake(Queue.BATCH_LONG, admitted)
