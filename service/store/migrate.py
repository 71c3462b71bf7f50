"""Brings a database to the current schema, safely when several processes try at once."""

from __future__ import annotations

import fcntl
from functools import cache
from importlib.resources import files
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from service.settings import SetupError
from service.store.database import Connection, Database

_ADVISORY_LOCK = int.from_bytes(b"lexicode")


def _config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


@cache
def revisions() -> list[str]:
    """This release's revisions, oldest first."""
    scripts = ScriptDirectory.from_config(_config()).walk_revisions()
    return [script.revision for script in scripts][::-1]


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(database: Database, revision: str = "head") -> None:
    """Apply the missing migrations in one transaction."""
    if database.is_sqlite:
        _create_sqlite_file(database)
    try:
        with database.connect() as connection:
            _lock(database, connection)
            current = current_revision(connection)
            if current is not None and current not in revisions():
                raise SetupError(f"the database is at revision {current}, from a later release")
            command.upgrade(_config(connection), revision)
            connection.commit()
    finally:
        database.close()  # the connection's settings were changed


def _create_sqlite_file(database: Database) -> None:
    path = Path(str(database.url.database))
    path.parent.mkdir(parents=True, exist_ok=True)
    # The switch to WAL does not wait for other connections as a transaction would.
    with path.with_name(f"{path.name}-lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with database.connect() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")


def _lock(database: Database, connection: Connection) -> None:
    if database.is_sqlite:
        # Alembic alters a table by copying it, and dropping the old one would cascade.
        statements = ["PRAGMA foreign_keys = OFF", "PRAGMA busy_timeout = 600000"]
        statements.append("BEGIN IMMEDIATE")
    else:
        statements = ["SET lock_timeout = 0", "SET idle_in_transaction_session_timeout = 0"]
        statements += ["BEGIN", f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})"]
    for statement in statements:
        connection.exec_driver_sql(statement)
