"""An empty database of either kind."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from service.settings import Settings
from service.store.database import Database

BACKENDS = ("sqlite", "postgres")
POSTGRES_VARIABLE = "LEXICODE_TEST_POSTGRES_URL"


def postgres_url() -> str:
    return os.environ.get(POSTGRES_VARIABLE, "")


def connect(url: str) -> Database:
    return Database(Settings(database_url=url, database_timeout_seconds=60))


@contextmanager
def empty_database(backend: str, folder: Path) -> Iterator[str]:
    """The URL of a new database, which is dropped afterwards."""
    name = f"lexicode_test_{uuid.uuid4().hex[:12]}"
    if backend == "sqlite":
        yield f"sqlite:///{folder / name}.db"
        return
    server = connect(postgres_url())
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    try:
        yield sa.make_url(postgres_url()).set(database=name).render_as_string(hide_password=False)
    finally:
        with server.connect() as connection:
            connection.exec_driver_sql("SET lock_timeout = 0")
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
        server.close()
