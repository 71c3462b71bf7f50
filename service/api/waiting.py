"""`?wait=`: holds a request until its job or batch ends.

The broker's notice wakes it at once. It also reads the database now and then, as notices get lost.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Protocol, TypeVar

from flask import current_app

from service.api import limits
from service.broker import BROKER_ERRORS, Broker
from service.store.database import DatabaseAway

_FIRST_POLL_SECONDS, _POLL_SECONDS = 0.03, 0.5


class Ending(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def ended(self) -> bool: ...


T = TypeVar("T", bound=Ending)


class Waiters:
    """The waiting requests of one process. When all `places` are taken, others answer at once."""

    def __init__(self, broker: Broker, places: int) -> None:
        self._broker = broker
        self._places = places
        self._lock = threading.Lock()
        self._waiting: dict[threading.Event, str] = {}
        self._listener: threading.Thread | None = None

    def wait(self, latest: T, seconds: float, read: Callable[[], T]) -> T:
        """`read()` once it has ended, or as it is after `seconds`."""
        if latest.ended or not seconds:
            return latest
        limits.end_turn()
        deadline = time.monotonic() + seconds
        with self._place(latest.id) as notice:
            if notice:  # only an ending in the instant since the last read can have been missed
                notice.wait(min(seconds, _FIRST_POLL_SECONDS))
            while notice:
                notice.clear()
                with suppress(DatabaseAway):  # an accepted job is not to be answered with an error
                    latest = read()
                left = deadline - time.monotonic()
                if latest.ended or left <= 0 or current_app.config["STOPPING"]():
                    break
                notice.wait(min(left, _POLL_SECONDS))
        return latest

    @contextmanager
    def _place(self, awaited: str) -> Iterator[threading.Event | None]:
        notice = threading.Event()
        with self._lock:
            if self._listener is None:  # not sooner, since threads do not survive a fork
                self._listener = threading.Thread(target=self._listen, daemon=True)
                self._listener.start()
            if admitted := len(self._waiting) < self._places:
                self._waiting[notice] = awaited
        try:
            yield notice if admitted else None
        finally:
            with self._lock:
                self._waiting.pop(notice, None)

    def _listen(self) -> None:
        while True:
            with suppress(*BROKER_ERRORS):
                for ended in self._broker.endings():
                    with self._lock:
                        for notice, awaited in self._waiting.items():
                            if awaited == ended:
                                notice.set()
            time.sleep(_POLL_SECONDS)
