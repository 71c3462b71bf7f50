"""Counts that all processes of a service add to. They are kept in the broker."""

from __future__ import annotations

import os
import threading
import time
from collections import Counter

from service.broker import BROKER_ERRORS, Broker

_KEY = "lexicode.counts"
_RETRY_SECONDS = 1.0


class Counters:
    """`add` never waits: a thread sends the counts on, and keeps them while the broker is away."""

    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._unsent: Counter[str] = Counter()
        self._changed = threading.Condition()
        self._sender: threading.Thread | None = None

    def add(self, name: str, count: int = 1) -> None:
        with self._changed:
            if self._sender is None:  # not sooner, since threads do not survive a fork
                self._sender = threading.Thread(target=self._send_for_ever, daemon=True)
                self._sender.start()
            self._unsent[name] += count
            self._changed.notify()

    def totals(self) -> dict[str, int]:
        """The counts of the whole service. Raises one of `BROKER_ERRORS` if the broker is away."""
        found = self._broker.redis.hgetall(_KEY)
        return {os.fsdecode(name): int(count) for name, count in found.items()}

    def _send_for_ever(self) -> None:
        while True:
            with self._changed:
                name = self._changed.wait_for(lambda: next(iter(self._unsent), ""))
                count = self._unsent.pop(name)
            try:
                self._broker.redis.hincrby(_KEY, name, count)
            except BROKER_ERRORS:
                self.add(name, count)
                time.sleep(_RETRY_SECONDS)
