"""`lexicode worker`: one Celery worker for each queue, and a sweeper.

The kernels of small jobs are loaded here, and the processes that run them are forked from this one.
"""

from __future__ import annotations

import gc
import logging
import sys

from service import logs, start
from service.broker import Broker
from service.processes import Part, Supervisor
from service.settings import Settings, SetupError
from service.store.database import Database
from service.store.jobs import Queue
from worker import kernels
from worker.sharing import host_folder
from worker.sweeper import Sweeper
from worker.tasks import QueueWorker


def main(queues: list[Queue]) -> None:
    settings = Settings.from_env()
    logs.configure()
    logging.getLogger("lexengine").setLevel(logging.ERROR)  # each process would announce compiling
    host_folder(settings)
    start.check_broker(settings)
    start.check_database(settings)
    # Neither connects before it is used, so each forked process gets connections of its own.
    database, broker = Database(settings), Broker(settings)
    parts = []
    if settings.warm_up:
        kernels.preload()
        parts.append(Part("compiler", kernels.Compiler(settings, broker).run, once=True))
    gc.freeze()  # or each child's collector would copy the pages that they could all share
    workers = {queue: QueueWorker(settings, database, broker, queue) for queue in queues}
    parts += [Part(f"{queue} worker", worker.run) for queue, worker in workers.items()]
    parts.append(Part("sweeper", Sweeper(settings, database, broker, queues).run))
    Supervisor([parts], settings.stop_seconds).run(
        ready=lambda: all(worker.has_started for worker in workers.values())
    )


if __name__ == "__main__":
    try:
        main([queue for queue in Queue if queue in sys.argv[1:]] or list(Queue))
    except (SetupError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
