"""Connections to SQLite or Postgres, set up so that both behave alike."""

from __future__ import annotations

import json
import math
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.compiler import compiles

from service.settings import Settings, SetupError

Connection = sa.Connection
Upsert = postgresql.Insert | sqlite.Insert
compact_json = partial(json.dumps, separators=(",", ":"), allow_nan=False)

WRITERS_LOCK = int.from_bytes(b"lexicode")  # on Postgres: shared, or held by one who writes alone

_OLDEST_SQLITE = (3, 26)
_NOT_MIGRATED = ("42P01", "42703")  # Postgres: no such table, no such column
_IDLE_TRANSACTION = "25P03"
_READ_ONLY = "25006"
_TRUSTED_SECONDS = 0.2

LACKS_RIGHTS = "the user in LEXICODE_DATABASE_URL must own the database and its tables"
_MUST_WRITE = "the database is read-only, and the service has to write to it"
_REFUSALS = {  # by Postgres's state or SQLite's error
    _READ_ONLY: _MUST_WRITE,
    "SQLITE_READONLY": _MUST_WRITE,
    "SQLITE_READONLY_DIRECTORY": _MUST_WRITE,
    "SQLITE_NOTADB": "the database's file is no SQLite database",
    "42501": LACKS_RIGHTS,
    "3F000": LACKS_RIGHTS,  # it sees no schema
}


class DatabaseAway(Exception):
    """The database is down, locked, full or not migrated. The same call may work later."""


class DatabaseRefuses(DatabaseAway):
    """The database answers, but is set up so that it cannot serve. The message says how."""


class Database:
    """A pool of connections. It must hold none when its process forks: `close` it first."""

    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        if self.is_sqlite and sqlite3.sqlite_version_info < _OLDEST_SQLITE:
            raise SetupError(
                f"SQLite must be {'.'.join(map(str, _OLDEST_SQLITE))} or later, and this Python "
                f"has {sqlite3.sqlite_version}; or set LEXICODE_DATABASE_URL to use Postgres"
            )
        seconds = settings.database_timeout_seconds
        # A process that freezes inside a transaction must not keep its locks for ever.
        self._timeouts = (
            f"SET LOCAL lock_timeout = {round(1000 * seconds)};"
            "SET LOCAL idle_in_transaction_session_timeout = "
            f"{round(1000 * settings.lease_seconds)};"
        )
        # Transactions are begun by hand. Left to itself, SQLite's driver begins one only at the
        # first write, which loses updates; and a lone read needs none.
        self.engine = sa.create_engine(
            self.url,
            isolation_level="AUTOCOMMIT",
            json_serializer=compact_json,
            hide_parameters=True,
            pool_size=12,  # made on demand
            max_overflow=0,  # an overflow is opened and closed for each request, which is dear
            pool_timeout=seconds,
            pool_use_lifo=True,
            connect_args={"timeout": seconds} if self.is_sqlite else _postgres_options(seconds),
        )
        prepare = _prepare_sqlite if self.is_sqlite else partial(_prepare_postgres, seconds)
        sa.event.listen(self.engine, "connect", lambda connection, _: prepare(connection))
        if not self.is_sqlite:
            sa.event.listen(self.engine, "checkin", _note_use)
            sa.event.listen(self.engine, "checkout", _ping_if_idle)
            sa.event.listen(self.engine, "handle_error", _leave_if_read_only)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """A connection on which each statement stands alone, and is committed if it writes."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            cause = getattr(error, "orig", error)
            state, words = _state(cause), str(cause).partition("\n")[0]
            if state in _REFUSALS:
                raise DatabaseRefuses(f"{_REFUSALS[state]} ({words})") from error
            outages = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)
            if isinstance(error, outages) or state in (*_NOT_MIGRATED, _IDLE_TRANSACTION):
                raise DatabaseAway(words) from error
            raise

    @contextmanager
    def write(self, *, alone: bool = False) -> Iterator[Connection]:
        """A transaction. Keep it short: on SQLite, or if `alone`, it shuts out every other.

        Rows are deleted `alone`, so what a transaction has seen stays until it has ended.
        """
        lock = f"pg_advisory_xact_lock{'' if alone else '_shared'}({WRITERS_LOCK})"
        begin = "BEGIN IMMEDIATE" if self.is_sqlite else f"BEGIN;{self._timeouts}SELECT {lock}"
        with self.connect() as connection:
            connection.exec_driver_sql(begin)
            yield connection
            connection.commit()

    def close(self) -> None:
        self.engine.dispose()


def _note_use(_: Any, record: Any) -> None:
    record.info["used_at"] = time.monotonic()


def _ping_if_idle(connection: Any, record: Any, _: Any) -> None:
    """The pool replaces a connection that has broken while idle. A busy one is spared the trip."""
    if time.monotonic() - record.info.get("used_at", math.inf) > _TRUSTED_SECONDS:
        try:
            connection.execute("")
        except connection.OperationalError as error:
            raise sa.exc.InvalidatePoolError from error


def _state(error: object) -> str:
    return getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorname", "")


def _leave_if_read_only(context: Any) -> None:
    """After a failover, only new connections reach the server that writes."""
    if _state(context.original_exception) == _READ_ONLY:
        context.is_disconnect = True


def _url(settings: Settings) -> sa.URL:
    if not settings.database_url:
        return sa.URL.create("sqlite", database=str(settings.data_dir / "lexicode.db"))
    rule = "LEXICODE_DATABASE_URL must be sqlite:///FILE or postgresql://USER@HOST/DATABASE"
    try:
        url = sa.make_url(settings.database_url)
    except (sa.exc.ArgumentError, ValueError):
        raise SetupError(rule) from None  # the value may hold a password
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise SetupError(f"{rule}, got {url.render_as_string(hide_password=True)}")
    return url


def _postgres_options(seconds: float) -> dict[str, int | str]:
    """Without the times, a server that vanishes holds its clients for a quarter of an hour."""
    whole = max(2, round(seconds))
    return {
        "client_encoding": "UTF8",  # whichever the database has
        "connect_timeout": whole,
        "tcp_user_timeout": 1000 * whole,
        "keepalives_idle": whole,
        "keepalives_interval": whole,
    }


def _prepare_sqlite(connection: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")  # what is acknowledged outlives a power cut


def _prepare_postgres(seconds: float, connection: Any) -> None:
    """A pooler such as PgBouncer lends each transaction another session, which must be left as it
    was. It shows by greeting its clients with a process number of its own making."""
    if connection.execute("SELECT pg_backend_pid()").fetchone()[0] == connection.info.backend_pid:
        connection.execute(f"SET lock_timeout = {round(1000 * seconds)}")
    else:
        connection.prepare_threshold = None


class Now(sa.FunctionElement[float]):
    """Seconds since 1970 by the database's clock, the only one that all hosts share."""

    type = sa.Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _now_on_sqlite(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400)"


@compiles(Now, "postgresql")
def _now_on_postgres(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


def upsert(connection: Connection, table: sa.Table) -> Upsert:
    """An INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return _insert(connection.dialect.name, table)


@cache
def _insert(dialect: str, table: sa.Table) -> Upsert:
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


@cache
def if_new(insert: Upsert) -> Upsert:
    """Made once, since SQLAlchemy takes longer to recognize a new statement than to run it."""
    return insert.on_conflict_do_nothing()


def returning(
    connection: Connection,
    statement: sa.Insert | sa.Update,
    values: Mapping[str, Any] | None = None,
) -> Sequence[sa.Row[*tuple[Any, ...]]]:
    """Insert one row or update some, and give them as they then are.

    This is the one place for RETURNING, which SQLite lacks before 3.35.
    """
    if connection.dialect.update_returning:
        return connection.execute(_with_rows(statement), values).all()
    if on_its_own := not connection.connection.in_transaction:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    table, rowid = statement.table, sa.literal_column("rowid", sa.Integer)
    if isinstance(statement, sa.Update):
        assert statement.whereclause is not None
        matching = sa.select(rowid).select_from(table).where(statement.whereclause)
        changed = connection.scalars(matching, values).all()
        connection.execute(statement, values)
    else:
        inserted = connection.execute(statement, values)
        changed = [inserted.lastrowid] if inserted.rowcount else []
    rows = [connection.execute(sa.select(table).where(rowid == one)).one() for one in changed]
    if on_its_own:
        connection.commit()
    return rows


@lru_cache(maxsize=64)  # as for `if_new`
def _with_rows(statement: sa.Insert | sa.Update) -> sa.Executable:
    return statement.returning(statement.table)
