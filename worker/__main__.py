"""`lexicode worker`: one Celery worker for each queue, and a sweeper.

The kernels are loaded once, here, and the processes that run them are forked from this one.
"""

from __future__ import annotations

import logging
import sys
from functools import partial

from lexengine.warmup import warm_up
from service import logs
from service.broker import Broker
from service.processes import Part, Supervisor
from service.settings import Settings, SetupError
from service.store.database import Database
from service.store.jobs import Queue
from worker import sweeper, tasks

log = logging.getLogger("worker")


def main(queues: list[Queue]) -> None:
    settings = Settings.from_env()
    logs.configure()
    # Neither connects before it is used, so each forked process gets connections of its own.
    database, broker = Database(settings), Broker(settings)
    if settings.warm_up:
        log.info("loading the kernels; the first time, they are compiled, which takes minutes")
        warm_up()
    parts = [Part("sweeper", partial(sweeper.run, settings, database, broker, queues))]
    for queue in queues:
        parts.append(Part(f"{queue} worker", partial(tasks.run, settings, database, broker, queue)))
    Supervisor([parts], settings.stop_seconds).run()


if __name__ == "__main__":
    try:
        main([queue for queue in Queue if queue in sys.argv[1:]] or list(Queue))
    except SetupError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
