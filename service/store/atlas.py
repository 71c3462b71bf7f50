"""The atlas as stored codes: the best that the project's own hunts have found."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from itertools import islice

from lexengine.hunts import atlas
from service.store import codes
from service.store.database import Connection, Database

log = logging.getLogger(__name__)

_AT_ONCE = 256


def _records() -> Iterator[list[codes.Record]]:
    records = (codes.found(found.code(), found.minimum_weight, found.how) for found in atlas())
    while some := list(islice(records, _AT_ONCE)):
        yield some


def add(database: Database) -> int:
    """Store the codes that are missing, beside a running service. Returns the count of all."""
    count = 0
    for some in _records():
        with database.write() as connection:
            codes.merge(connection, some)
        count += len(some)
    return count


def fill(connection: Connection) -> None:
    """For the transaction that makes a new database, which so gets all of it or nothing."""
    log.info("storing the atlas in the new database")
    for some in _records():
        codes.store(connection, some)
