"""What `serve`, `api` and `worker` check before they start."""

from __future__ import annotations

import logging
from contextlib import closing

from service.broker import Broker
from service.settings import Settings, SetupError
from service.store import readiness
from service.store.database import Database
from service.store.migrate import NOT_MIGRATED

log = logging.getLogger(__name__)

# The parts of a fleet may start in any order.
_PASSING = (readiness.NOT_REACHABLE, NOT_MIGRATED)


def _judge(server: str, fault: str | None) -> None:
    """A server that is away is waited for. One that is there and cannot work ends the start."""
    if fault is None:
        return
    if fault not in _PASSING:
        raise SetupError(f"cannot use {server}: {fault}")
    log.warning("waiting for %s, which is %s", server, fault)


def check_database(settings: Settings) -> None:
    with closing(Database(settings)) as database:
        _judge("the database", readiness.fault(database))


def check_broker(settings: Settings) -> None:
    broker = Broker(settings)
    with closing(broker.redis):
        _judge(f"the broker at {broker.place}", broker.fault())
