"""Connections to SQLite or Postgres, set up so that both behave alike."""

from __future__ import annotations

import json
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.compiler import compiles

from service.settings import Settings, SetupError

Connection = sa.Connection
Upsert = postgresql.Insert | sqlite.Insert
compact_json = partial(json.dumps, separators=(",", ":"), allow_nan=False)

_NOT_MIGRATED = ("42P01", "42703")  # Postgres: no such table, no such column
_IDLE_TRANSACTION = "25P03"
_TRUSTED_SECONDS = 0.2


class DatabaseAway(Exception):
    """The database is down, locked, full or not migrated. The same call may work later."""


class Database:
    """A pool of connections. It must hold none when its process forks: `close` it first."""

    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        seconds = settings.database_timeout_seconds
        # Transactions are begun by hand. Left to itself, SQLite's driver begins one only at the
        # first write, which loses updates; and a lone read needs none.
        self.engine = sa.create_engine(
            self.url,
            isolation_level="AUTOCOMMIT",
            json_serializer=compact_json,
            hide_parameters=True,
            pool_size=4,
            max_overflow=8,
            pool_timeout=seconds,
            pool_use_lifo=True,
            connect_args={"timeout": seconds} if self.is_sqlite else _network_timeouts(seconds),
        )
        prepare = _prepare_sqlite if self.is_sqlite else partial(_prepare_postgres, settings)
        sa.event.listen(self.engine, "connect", lambda connection, _: prepare(connection))
        if not self.is_sqlite:
            sa.event.listen(self.engine, "checkin", _note_use)
            sa.event.listen(self.engine, "checkout", _ping_if_idle)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """A connection on which each statement stands alone, and is committed if it writes."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            if not _is_outage(error):
                raise
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise DatabaseAway(cause) from error

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction. Keep it short: on SQLite it shuts out every other writer."""
        with self.connect() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.is_sqlite else "BEGIN")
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


def _is_outage(error: sa.exc.SQLAlchemyError) -> bool:
    state = getattr(getattr(error, "orig", None), "sqlstate", None)
    outages = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)
    return isinstance(error, outages) or state in (*_NOT_MIGRATED, _IDLE_TRANSACTION)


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


def _network_timeouts(seconds: float) -> dict[str, int]:
    """Without these, a server that vanishes holds its clients for a quarter of an hour."""
    whole = max(2, round(seconds))
    return {
        "connect_timeout": whole,
        "tcp_user_timeout": 1000 * whole,
        "keepalives_idle": whole,
        "keepalives_interval": whole,
    }


def _prepare_sqlite(connection: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")  # what is acknowledged outlives a power cut


def _prepare_postgres(settings: Settings, connection: Any) -> None:
    # A process that freezes inside a transaction must not keep its locks for ever.
    connection.execute(
        f"SET lock_timeout = {round(1000 * settings.database_timeout_seconds)};"
        f"SET idle_in_transaction_session_timeout = {round(1000 * settings.lease_seconds)}"
    )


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
