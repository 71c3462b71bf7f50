"""What keeps one client from taking the whole service."""

from __future__ import annotations

import math
import mmap
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from contextvars import ContextVar

from service.api.problems import Problem
from service.store import jobs
from service.store.database import Connection
from service.store.jobs import Queue

_BURST_SECONDS = 2.0
_CLIENT_SLOTS = 1 << 16
_TURN_SECONDS = 10.0
_QUICK_SECONDS = 0.1


def too_many(detail: str, seconds: float) -> Problem:
    wait = max(1, math.ceil(seconds))
    return Problem(429, f"{detail}; try again in {wait} s", headers={"Retry-After": str(wait)})


class Rate:
    """Requests per second for each client, of which it may save up two seconds' worth.

    All that is kept of a client is the time at which its requests so far are paid for. The times
    lie in a table of fixed size that forked processes share, so clients cannot make it grow. It has
    no lock: a race can only let one request go uncounted.
    """

    def __init__(self, per_second: float) -> None:
        self._per_second = per_second
        self._price = 1 / per_second
        self._credit = max(_BURST_SECONDS - self._price, 0.0)
        self._paid_at = memoryview(mmap.mmap(-1, 8 * _CLIENT_SLOTS)).cast("d")

    def charge(self, client: str) -> None:
        slot, now = hash(client) % _CLIENT_SLOTS, time.monotonic()
        paid_at = max(self._paid_at[slot], now)
        if (early := paid_at - now - self._credit) > 0:
            raise too_many(f"a client may send {self._per_second:g} requests a second", early)
        self._paid_at[slot] = paid_at + self._price


# What this thread holds of its process's `Turns`.
_place: ContextVar[ExitStack | None] = ContextVar("place", default=None)
_has_turn: ContextVar[bool] = ContextVar("has_turn", default=False)


class Turns:
    """Requests that cost much time or memory go one at a time, so the others are never held up.

    At most `places` of them stand in line. `end_turn` gives up the place and the turn, after
    a call of `tidy`.
    """

    def __init__(self, places: int, tidy: Callable[[], None] = lambda: None) -> None:
        self._tidy = tidy
        self._places = threading.Semaphore(places)
        self._turn = threading.Lock()

    def line_up(self) -> ExitStack:
        held = _place.get()
        if held is None:
            if not self._places.acquire(blocking=False):
                raise _busy()
            _place.set(held := ExitStack())
            held.callback(self._places.release)
        return held

    def take(self) -> None:
        if not _has_turn.get():
            held = self.line_up()
            if not self._turn.acquire(timeout=_TURN_SECONDS):
                raise _busy()
            _has_turn.set(True)
            held.callback(self._turn.release)
            held.callback(self._tidy)


def end_turn() -> None:
    if (held := _place.get()) is not None:
        _place.set(None)
        _has_turn.set(False)
        held.close()


def _busy() -> Problem:
    return too_many("too many large requests are being checked", 2)


class Effort:
    """Watches the processor time that the engine takes for one request."""

    def __init__(self, turns: Turns, most_seconds: float) -> None:
        self._turns, self._most_seconds = turns, most_seconds
        self._began = 0.0

    def check(self, large: bool) -> None:
        now = time.thread_time()
        self._began = self._began or now
        if now - self._began > self._most_seconds:
            raise Problem(
                422,
                f"the request takes more than {self._most_seconds:g} s to check "
                "(LEXICODE_MAX_CHECK_SECONDS); send fewer or shorter rows and lists, or use "
                "`lexicode build`, which has no such limit",
            )
        if large or now - self._began > _QUICK_SECONDS:
            self._turns.take()


class QueueRoom:
    """Keeps each queue at about `most` waiting jobs, or fewer."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._uncounted = dict.fromkeys(Queue, 0)

    def check(self, connection: Connection, queue: Queue) -> None:
        """Call it before adding a job."""
        self._uncounted[queue] -= 1
        if self._uncounted[queue] >= 0:
            return
        room = self._most - 1 - jobs.count_queued(connection, queue, self._most)
        if room < 0:
            raise too_many(f"the {queue} queue is full, with {self._most:,} jobs waiting", 5)
        # Counting takes a walk along the queue, so it is put off while there is plenty of room.
        self._uncounted[queue] = room // 64
