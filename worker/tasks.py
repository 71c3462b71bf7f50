"""The Celery worker of one queue, and its one task."""

from __future__ import annotations

import ctypes
import logging
import math
import multiprocessing
import os
import signal
import socket
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import billiard
from celery import bootsteps, signals
from celery.apps.worker import Worker, install_worker_term_handler
from celery.exceptions import SecurityWarning

from service.broker import BROKER_ERRORS, WORK_TASK, Broker, celery_app, queue_name
from service.settings import Settings
from service.store import jobs
from service.store.database import Database, DatabaseAway
from service.store.jobs import Queue
from worker import presence
from worker.attempt import Attempt, Site
from worker.handlers import HANDLERS

log = logging.getLogger(__name__)

_PULSE_SECONDS = 1.0
_SERVED_SECONDS = 6.0
_RETRY_SECONDS = 5.0


def work(site: Site, on_claim: Callable[[bool], None] = lambda worked: None) -> None:
    """Carry out the jobs of the site's queue until there are none.

    `on_claim` hears whether the database could be asked for one.
    """
    worker = presence.own_name(site.settings, os.getpid())
    while not site.stopping():
        try:
            with site.database.connect() as connection:  # one statement needs no transaction
                job = jobs.claim(connection, site.queue, worker, site.settings.lease_seconds)
        except DatabaseAway as error:
            log.warning("the database is away: %s", error)  # the sweeper will call again
            on_claim(False)
            return
        on_claim(True)
        if job is None:
            return
        Attempt(site, job).carry_out(HANDLERS)


class _Worker(Worker):  # type: ignore[misc]
    def install_platform_tweaks(self, worker: Worker) -> None:
        """Of Celery's signal handlers only TERM's: a terminal's signals are the supervisor's."""
        install_worker_term_handler(worker)


class QueueWorker:
    """Made by the supervisor, and run in a process that is forked from it."""

    def __init__(
        self, settings: Settings, database: Database, broker: Broker, queue: Queue
    ) -> None:
        # These are in memory that forked processes share.
        self._trial_at = multiprocessing.RawValue(ctypes.c_double, 0.0)  # never, once it is passed
        self._started = multiprocessing.RawValue(ctypes.c_bool, False)
        self._stopping = multiprocessing.RawValue(ctypes.c_bool, False)
        self._site = Site(settings, database, broker, queue, lambda: bool(self._stopping.value))

    @property
    def has_started(self) -> bool:
        return bool(self._started.value)

    def run(self) -> None:
        """Serve the queue until TERM, at which running jobs are saved and handed back."""
        site = self._site
        self._stopping.value, self._trial_at.value = False, 0.0
        # Children get the task and the kernels from this process, also where spawn is the default.
        billiard.set_start_method("fork", force=True)
        signals.worker_shutting_down.connect(self._on_stop, weak=False)
        signals.worker_process_init.connect(_ignore_hangup, weak=False)
        signals.setup_logging.connect(lambda **_: None, weak=False)  # keeps Celery off our logging
        # Celery warns root of what a pickled message could do, but only JSON is accepted.
        warnings.simplefilter("ignore", SecurityWarning)
        app = celery_app(site.settings)
        app.set_current()
        app.steps["consumer"].add(self._pulse_step())

        @app.task(name=WORK_TASK)
        def look_at_queue() -> None:
            work(site, self._on_claim)

        _Worker(
            app=app,
            hostname=f"{site.queue}-{os.getpid()}@{socket.gethostname()}",
            queues=[queue_name(site.queue)],
            concurrency=getattr(site.settings, f"{site.queue}_processes"),
            pool_cls="prefork",
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()

    def _on_stop(self, **_: object) -> None:
        self._stopping.value = True

    def _on_claim(self, worked: bool) -> None:
        is_news = worked and self._trial_at.value < math.inf
        self._trial_at.value = math.inf if worked else time.monotonic() + _RETRY_SECONDS
        if is_news:
            self._mark_served()

    def _pulse(self, pool: Any) -> None:
        """The queue counts as served only once a message has come all the way to a claim."""
        self._started.value = True
        pool.maintain_pool()  # left to Celery, a killed child's place stays taken for seconds
        if self._trial_at.value == math.inf:
            self._mark_served()
        elif time.monotonic() >= self._trial_at.value:
            self._site.broker.wake(self._site.queue)

    def _mark_served(self) -> None:
        with suppress(*BROKER_ERRORS):
            self._site.broker.mark_served(self._site.queue, _SERVED_SECONDS)

    def _pulse_step(self) -> type:
        pulse = self._pulse

        class Pulse(bootsteps.StartStopStep):  # type: ignore[misc]
            """Beats in Celery's event loop, and so only while messages are being taken."""

            requires = ("celery.worker.consumer.tasks:Tasks",)
            timer: Any = None

            def start(self, consumer: Any) -> None:
                pulse(consumer.pool)
                self.timer = consumer.timer.call_repeatedly(_PULSE_SECONDS, pulse, (consumer.pool,))

            def stop(self, _: Any) -> None:
                if self.timer:
                    self.timer.cancel()

        return Pulse


def _ignore_hangup(**_: object) -> None:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
