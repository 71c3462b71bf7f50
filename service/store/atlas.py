"""The atlas as stored codes: the best that the project's own hunts have found.

Storing it takes some seconds, for which a new service should not wait. So a new database only notes
that it wants the atlas, as a checkpoint that outlives a stop, and the sweeper then stores it.
"""

from __future__ import annotations

from itertools import islice

import sqlalchemy as sa

from lexengine.hunts import atlas
from service.store import checkpoints, codes, models
from service.store.database import Connection, Database

_AT_ONCE = 128
_KEY = "atlas"
_WISH = models.checkpoints.c.key == _KEY


def want(connection: Connection) -> None:
    checkpoints.save(connection, {"key": _KEY, "searched": 0, "spec": {}, "data": b""})


def is_wanted(database: Database) -> bool:
    with database.connect() as connection:
        return bool(connection.scalar(sa.select(sa.exists().where(_WISH))))


def add(database: Database) -> int:
    """Store the codes that are missing, beside a running service. Returns the count of all."""
    records = (codes.found(found.code(), found.minimum_weight, found.how) for found in atlas())
    count = 0
    while some := list(islice(records, _AT_ONCE)):
        with database.write() as connection:
            codes.merge(connection, some)
        count += len(some)
    with database.connect() as connection:
        connection.execute(models.checkpoints.delete().where(_WISH))
    return count
