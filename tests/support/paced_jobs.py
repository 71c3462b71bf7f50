"""A job that is held half way, and the checks on how it ends."""

from __future__ import annotations

import sqlalchemy as sa

import lexengine
from lexengine.spec import parse_spec
from service.store import checkpoints, codes, models
from service.store.database import Database
from tests.support.pacing import Pacer
from tests.support.processes import until
from tests.support.service import Api, Json
from tests.support.specs import hamming

PACED = hamming(15, 5, "F3")
HALF_WAY = 9
OTHER = hamming(7, 3, "F5")

# Jobs stay on the short queue, and what they have done is soon saved.
SETTINGS: Json = {
    "short_seconds": 3600,
    "heartbeat_seconds": 0.1,
    "checkpoint_seconds": 0.1,
    "sweep_seconds": 0.2,
    "lease_seconds": 3600,
}


def levels_saved(database: Database, spec: Json = PACED) -> int:
    with database.connect() as connection:
        return checkpoints.levels_known(connection, parse_spec(spec))


def held_job(api: Api, database: Database, pacer: Pacer) -> Json:
    """A job of `PACED` that is running, and has saved its first levels."""
    pacer.order(PACED, "hold", HALF_WAY)
    job = api.submit(PACED)
    until(lambda: levels_saved(database) >= HALF_WAY, "a checkpoint")
    return job


def assert_built_once(api: Api, database: Database, job: Json) -> Json:
    """The job succeeds, with the matrix of an undisturbed run, and no other job has done so."""
    ended = api.finish(job)
    assert ended["status"] == "succeeded", ended["error"]
    assert ended["code"] == lexengine.build(job["spec"]).to_json()
    row = models.jobs.c
    others = sa.select(row.id).where(row.hash == job["hash"], row.status == "succeeded")
    with database.connect() as connection:
        assert connection.scalars(others).all() == [job["id"]]
        assert codes.stored(connection, [job["hash"]])
    return ended


def assert_resumed(api: Api, database: Database, pacer: Pacer, job: Json) -> Json:
    """Let a held job go on: it is built once, and its saved levels are not searched again."""
    pacer.release(PACED)
    ended = assert_built_once(api, database, job)
    assert pacer.levels(PACED).count(HALF_WAY) == 1
    return ended
