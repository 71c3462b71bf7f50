"""Brings a database to the current schema, safely when several processes try at once."""

from __future__ import annotations

import fcntl
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from service.settings import SetupError
from service.store import batch_tasks, statistics, withdrawal  # noqa: F401 - so `metadata` is whole
from service.store.database import WRITERS_LOCK, Connection, Database, DatabaseRefuses
from service.store.models import metadata

NOT_MIGRATED = "not migrated; run `lexicode migrate`"

_WITH_WRONG_FACTS = ("0001", "0002")  # the revisions of release 0.1.0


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


def migrate(database: Database, if_new: Callable[[Connection], object] | None = None) -> None:
    """Apply the missing migrations in one transaction, in which `if_new` sets up a new database."""
    try:
        if database.is_sqlite:
            _create_sqlite_file(database)
        with database.connect() as connection:
            if revision_fault(connection):
                _lock(database, connection)
                _upgrade(connection, if_new)
                connection.commit()
    except DatabaseRefuses as error:
        raise SetupError(str(error)) from None
    finally:
        database.close()  # the connection's settings were changed


def revision_fault(connection: Connection) -> str | None:
    """None if the tables are this release's."""
    revision = current_revision(connection)
    return None if revision == revisions()[-1] else _stranger(revision) or NOT_MIGRATED


def _stranger(revision: str | None) -> str | None:
    """Why a database at this revision is not this release's to use, if so."""
    if revision is None or revision in revisions():
        return None
    return f"the database is at revision {revision}, from a later release or another program"


def _upgrade(connection: Connection, if_new: Callable[[Connection], object] | None) -> None:
    current = current_revision(connection)
    if reason := _stranger(current):
        raise SetupError(reason)
    taken = sorted(metadata.tables.keys() & sa.inspect(connection).get_table_names())
    if current is None and taken:
        raise SetupError(f"the database has another program's table {taken[0]}; use an empty one")
    command.upgrade(_config(connection), "head")
    # These steps need the engine and the store, which know only today's tables. So they come last.
    if current is None and if_new:
        if_new(connection)
    if current in _WITH_WRONG_FACTS:
        withdrawal.mend_database(connection)
    while statistics.count_some(connection):
        pass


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
        statements = ["BEGIN", "SET LOCAL lock_timeout = 0"]
        statements.append("SET LOCAL idle_in_transaction_session_timeout = 0")
        statements.append(f"SELECT pg_advisory_xact_lock({WRITERS_LOCK})")
    for statement in statements:
        connection.exec_driver_sql(statement)
