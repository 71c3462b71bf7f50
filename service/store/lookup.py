"""A code's JSON by its hash: the commonest request, so it goes straight to the driver.

Nothing is cached, so every process sees a fact as soon as an analysis has committed it.
"""

from __future__ import annotations

from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from service.store import codes
from service.store.database import Database

_CONNECTIONS = 4
_PATIENCE_SECONDS = 1.0


class Lookup:
    """It connects when it is first used, so it may be made before the process forks."""

    def __init__(self, database: Database) -> None:
        self._database = database
        mark = "?" if database.is_sqlite else "%s"
        self._statement = f"SELECT document FROM codes WHERE hash = {mark}"
        self._idle: SimpleQueue[Any] = SimpleQueue()
        for _ in range(1 if database.is_sqlite else _CONNECTIONS):
            self._idle.put(None)

    def document(self, code_hash: str) -> str | None:
        with suppress(Empty, self._database.engine.dialect.loaded_dbapi.Error):
            return self._fetch(code_hash)
        with self._database.connect() as connection:  # this way reconnects, or tells what is wrong
            return codes.document(connection, code_hash)

    def _fetch(self, code_hash: str) -> str | None:
        cursor = self._idle.get(timeout=_PATIENCE_SECONDS)
        try:
            cursor = cursor or self._connect()
            rows = cursor.execute(self._statement, (code_hash,)).fetchall()
        except BaseException:
            self._idle.put(None)
            if cursor:
                cursor.connection.close()
            raise
        self._idle.put(cursor)
        return str(rows[0][0]) if rows else None

    def _connect(self) -> Any:
        """A cursor on a connection that is set up by the pool, and then taken out of it."""
        pooled = self._database.engine.raw_connection()
        pooled.detach()
        return pooled.cursor()
