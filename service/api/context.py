"""What a request handler works with."""

from __future__ import annotations

from dataclasses import dataclass

from flask import current_app

from lexengine.base import Kept
from lexengine.codes import Code
from service.api import heap
from service.api.limits import QueueRoom, Turns
from service.api.waiting import Waiters
from service.broker import Broker
from service.counters import Counters
from service.settings import Settings
from service.store.database import Database


@dataclass(frozen=True)
class Parts:
    settings: Settings
    database: Database
    broker: Broker
    waiters: Waiters
    turns: Turns
    queue_room: QueueRoom
    counters: Counters
    loaded: Kept[Code]  # by hash; each keeps the tables that were made for decoding

    @classmethod
    def connect(cls, settings: Settings) -> Parts:
        broker = Broker(settings)
        # A quarter of the threads never wait, so that the API can always answer.
        waiters = Waiters(broker, places=settings.api_threads * 3 // 4)
        loaded = Kept[Code](settings.api_cache_bytes)

        def tidy() -> None:
            loaded.trim()
            heap.give_back_free_memory()

        return cls(
            settings,
            Database(settings),
            broker,
            waiters,
            Turns(places=max(1, settings.api_threads // 2), tidy=tidy),
            QueueRoom(settings.max_queued_jobs),
            Counters(broker),
            loaded,
        )


def parts() -> Parts:
    found: Parts = current_app.extensions["lexicode"]
    return found
