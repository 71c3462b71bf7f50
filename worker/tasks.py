"""The Celery worker of one queue, and its one task."""

from __future__ import annotations

import ctypes
import logging
import multiprocessing
import os
import socket

from celery import signals

from service.broker import WORK_TASK, Broker, celery_app, queue_name
from service.settings import Settings
from service.store import jobs
from service.store.database import Database, DatabaseAway
from service.store.jobs import Queue
from worker.attempt import Attempt, Site
from worker.handlers import HANDLERS

log = logging.getLogger(__name__)


def work(site: Site) -> None:
    """Carry out the jobs of the site's queue until there are none."""
    worker = f"{socket.gethostname()}:{os.getpid()}"
    while not site.stopping():
        try:
            with site.database.write() as connection:
                job = jobs.claim(connection, site.queue, worker, site.settings.lease_seconds)
        except DatabaseAway as error:
            log.warning("the database is away: %s", error)  # the sweeper will call again
            return
        if job is None:
            return
        Attempt(site, job).carry_out(HANDLERS)


def run(settings: Settings, database: Database, broker: Broker, queue: Queue) -> None:
    """Serve `queue` until a stop signal, at which running jobs are saved and handed back."""
    stopping = multiprocessing.RawValue(ctypes.c_bool, False)  # shared with the pool's processes
    site = Site(settings, database, broker, queue, lambda: bool(stopping.value))

    def on_stop(**_: object) -> None:
        stopping.value = True

    signals.worker_shutting_down.connect(on_stop, weak=False)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # keeps Celery off our logging
    app = celery_app(settings)
    app.set_current()

    @app.task(name=WORK_TASK)
    def look_at_queue() -> None:  # Celery cannot take a lambda
        work(site)

    app.Worker(
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue_name(queue)],
        concurrency=getattr(settings, f"{queue}_processes"),
        pool_cls="prefork",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
