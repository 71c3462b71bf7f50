"""What an analysis has saved of its work. It is a checkpoint under the hash of its request, so it
outlives a job that fails or is cancelled."""

from __future__ import annotations

import json

import sqlalchemy as sa

from lexengine.analysis import Unfinished
from service.store.database import Connection, compact_json
from service.store.jobs import Job, Json
from service.store.models import checkpoints


def record(job: Job, unfinished: Unfinished) -> Json | None:
    """A row for `checkpoints.save`, if there is any work to keep."""
    if not unfinished.advances:
        return None
    data = compact_json(unfinished.saved).encode()
    return {"key": job.hash, "searched": unfinished.advances, "spec": {}, "data": data}


def saved(connection: Connection, job: Job) -> Json | None:
    data = connection.scalar(sa.select(checkpoints.c.data).where(checkpoints.c.key == job.hash))
    return None if data is None else dict(json.loads(data))


def discard(connection: Connection, job: Job) -> None:
    connection.execute(checkpoints.delete().where(checkpoints.c.key == job.hash))
