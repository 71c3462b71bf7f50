"""The messages between processes. All are hints: losing or doubling one costs only time.

A Celery message says "look at this queue", and the worker then claims the oldest job from the
database. A notice says "this job has ended", and whoever waits for it then reads the database.
"""

from __future__ import annotations

import logging
import os
import socket
import ssl
import time
from collections.abc import Callable, Iterator

import celery
import redis
from kombu.exceptions import KombuError

from service.broker_url import read_broker_url
from service.settings import Settings
from service.store.jobs import Queue
from service.store.readiness import NOT_REACHABLE

log = logging.getLogger(__name__)

WORK_TASK = "lexicode.work"
BROKER_ERRORS = (redis.RedisError, KombuError, OSError)

_ENDED = "lexicode.ended"
_COMPILING = "lexicode.compiling"
_TRIAL = "lexicode.trial"  # a queue that nobody serves
_PAUSE_SECONDS = 2.0
_QUIET_SECONDS = 10.0
_FRESH_SECONDS = 0.5


def queue_name(queue: Queue) -> str:
    return f"lexicode.{queue}"


def celery_app(settings: Settings) -> celery.Celery:
    # These are some other program's, and Celery would prefer them to its configuration.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    app = celery.Celery("lexicode", fixups=[], set_as_current=False)
    app.conf.update(
        **read_broker_url(settings.broker_url).for_celery(),
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_lost_wait=0.5,  # a task has no result to wait for
        worker_proc_alive_timeout=60,  # on a busy host a child may be slow to start
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app


def _explain(error: BaseException | None) -> str:
    """What is wrong with the broker, from an error and its causes."""
    while error is not None:
        if isinstance(error, ssl.SSLCertVerificationError):
            return (
                f"its certificate is not trusted ({error.verify_message.rstrip('.')}); "
                "name its CA with ?ssl_ca_certs=FILE in LEXICODE_BROKER_URL"
            )
        if isinstance(error, ssl.SSLError) and not isinstance(error, ssl.SSLEOFError):
            return f"TLS fails ({error.reason or error}); check LEXICODE_BROKER_URL"
        if isinstance(error, redis.AuthenticationError):
            return "it refuses the user or the password of LEXICODE_BROKER_URL"
        if isinstance(error, redis.InvalidResponse):
            return "it is not a Redis server; check the port in LEXICODE_BROKER_URL"
        if isinstance(error, redis.ResponseError):
            return f'it answers "{error}"'
        error = error.__cause__ or error.__context__
    return NOT_REACHABLE


class Broker:
    """Nothing connects until it is used. `wake`, `announce` and the news of compiling never
    raise."""

    def __init__(self, settings: Settings) -> None:
        url = read_broker_url(settings.broker_url)
        self.place = url.place
        self.redis = redis.Redis.from_url(**url.for_redis(), retry=None)
        self.celery = celery_app(settings)
        self._paused_until = 0.0
        self._compiling, self._compiling_known_until = False, 0.0

    def fault(self) -> str | None:
        """Does all that a job needs of the broker, and says what is wrong if that fails."""
        try:
            self.redis.publish(_ENDED, "")
            self.redis.set(_served(_TRIAL, ""), 1, px=1)
            with self.celery.connection_for_write() as connection:  # none is left to be forked
                self.celery.send_task(
                    WORK_TASK, queue=_TRIAL, connection=connection, ignore_result=True
                )
            self.redis.delete(_TRIAL)
        except BROKER_ERRORS as error:
            return _explain(error)
        return None

    def wake(self, queue: Queue | str, count: int = 1) -> None:
        """Have up to `count` idle workers look at `queue`. Call it after the commit."""
        name = queue_name(Queue(queue))
        for _ in range(count):
            self._try(lambda: self.celery.send_task(WORK_TASK, queue=name, ignore_result=True))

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

    def mark_compiling(self, seconds: float) -> None:
        """Say that a worker is compiling kernels, for at most this long."""
        self._try(lambda: self.redis.set(_COMPILING, 1, px=max(1, round(1000 * seconds))))

    def is_compiling(self) -> bool:
        def ask() -> None:
            self._compiling = bool(self.redis.exists(_COMPILING))

        if (now := time.monotonic()) >= self._compiling_known_until:
            self._compiling_known_until = now + _FRESH_SECONDS
            self._try(ask)
        return self._compiling


def _served(queue: str, host: str) -> str:
    return f"lexicode.served.{queue}@{host}"
