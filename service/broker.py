"""The messages between processes. All are hints: losing or doubling one costs only time.

A Celery message says "look at this queue", and the worker then claims the oldest job from the
database. A notice says "this job has ended", and whoever waits for it then reads the database.
"""

from __future__ import annotations

import logging
import socket
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import celery
import redis
from kombu.exceptions import KombuError

from service.settings import Settings, SetupError
from service.store.jobs import Queue

log = logging.getLogger(__name__)

WORK_TASK = "lexicode.work"
BROKER_ERRORS = (redis.RedisError, KombuError, OSError)

_ENDED = "lexicode.ended"
_SCHEMES = ("redis://", "rediss://", "redis+socket://")
_TIMEOUTS: dict[str, Any] = {"socket_timeout": 2, "socket_connect_timeout": 2}
_NO_ARGUMENTS: list[object] = [[], {}, {}]
_PAUSE_SECONDS = 2.0
_QUIET_SECONDS = 10.0


def queue_name(queue: Queue) -> str:
    return f"lexicode.{queue}"


def celery_app(settings: Settings) -> celery.Celery:
    app = celery.Celery("lexicode", broker=settings.broker_url, fixups=[], set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_publish_retry=False,
        broker_transport_options={**_TIMEOUTS, "max_retries": 0},
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_lost_wait=0.5,  # a task has no result to wait for
        worker_proc_alive_timeout=60,  # on a busy host a child may be slow to start
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app


class Broker:
    """Nothing connects until it is used. `wake` and `announce` never raise."""

    def __init__(self, settings: Settings) -> None:
        if not settings.broker_url.startswith(_SCHEMES):
            raise SetupError(
                "LEXICODE_BROKER_URL must name a Redis server, as redis://HOST:6379/0, "
                "rediss://... or redis+socket:///PATH (only `lexicode serve` can start its own)"
            )
        url = settings.broker_url.replace("redis+socket:", "unix:").replace("virtual_host=", "db=")
        self.redis = redis.Redis.from_url(url, retry=None, **_TIMEOUTS)
        self.celery = celery_app(settings)
        self._paused_until = 0.0

    def wake(self, queue: Queue | str, count: int = 1) -> None:
        """Have up to `count` idle workers look at `queue`. Call it after the commit."""

        def send() -> None:
            # The least message of Celery's protocol 2: `send_task` takes longer than a small job.
            with self.celery.producer_or_acquire() as producer:
                for _ in range(count):
                    headers = {"task": WORK_TASK, "id": str(uuid.uuid4())}
                    producer.publish(_NO_ARGUMENTS, queue_name(Queue(queue)), headers=headers)

        self._try(send)

    def announce(self, *ids: str) -> None:
        """Tell waiting requests that these jobs or batches have ended. Call it after the commit."""
        if ids:
            self._try(lambda: self.redis.publish(_ENDED, " ".join(ids)))

    def _try(self, send: Callable[[], object]) -> None:
        # After a failure, stay away for a while: or each request would sit out the timeout.
        if time.monotonic() < self._paused_until:
            return
        try:
            send()
        except BROKER_ERRORS as error:
            self._paused_until = time.monotonic() + _PAUSE_SECONDS
            log.warning("the broker is away: %s", error)

    def endings(self) -> Iterator[str]:
        """The ids that are announced from now on, until the connection breaks."""
        with self.redis.pubsub(ignore_subscribe_messages=True) as channel:
            channel.subscribe(_ENDED)
            while True:
                message = channel.get_message(timeout=_QUIET_SECONDS)
                if message and message["type"] == "message":
                    yield from message["data"].decode(errors="replace").split()

    def backlog(self, queue: Queue) -> int:
        """How many messages wait in `queue`."""
        return self.redis.llen(queue_name(queue))

    def mark_served(self, queue: Queue, seconds: float) -> None:
        for host in ("", socket.gethostname()):
            self.redis.set(_served(queue, host), 1, px=round(1000 * seconds))

    def unserved(self, host: str = "") -> list[Queue]:
        """The queues for which no worker, or none on `host`, has been heard from lately."""
        marks = self.redis.mget([_served(queue, host) for queue in Queue])
        return [queue for queue, mark in zip(Queue, marks, strict=True) if not mark]


def _served(queue: Queue, host: str) -> str:
    return f"lexicode.served.{queue}@{host}"
