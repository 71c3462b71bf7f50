"""The service as separate commands, each of which can be killed, frozen or started again."""

from __future__ import annotations

import socket
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import sqlalchemy as sa

from service.broker import BROKER_ERRORS, Broker
from service.launcher import broker_program
from service.settings import Settings
from service.store import jobs
from service.store.database import Now
from service.store.migrate import migrate
from tests.support.databases import connect, empty_database
from tests.support.processes import LEXICODE, Process, environment, free_port, until
from tests.support.relay import Relay
from tests.support.service import Api, Json, announced_url


class Started(NamedTuple):
    broker: Process
    worker: Process
    api: Process


class Fleet(Api):
    """A broker, an API and any number of workers. `database` and `broker` reach behind the API."""

    def __init__(self, folder: Path, database_url: str, stack: ExitStack, settings: Json) -> None:
        super().__init__("")
        self._folder, self._stack = folder, stack
        self._started = 0
        self._relay: Relay | None = None
        self._broker_port = free_port()
        broker_url = f"redis://127.0.0.1:{self._broker_port}/0"
        self.broker = Broker(Settings(broker_url=broker_url))
        self.database = connect(database_url)
        stack.callback(self.database.close)
        migrate(self.database)
        self.settings = {"database_url": database_url, "broker_url": broker_url, **settings}

    def _start(self, name: str, command: Sequence[str], **settings: object) -> Process:
        self._started += 1
        env = environment(**{"host_dir": self._folder / "host", **self.settings, **settings})
        process = Process(command, env, self._folder / f"{self._started}-{name}.log")
        self._stack.callback(process.kill)
        return process

    def start_broker(self) -> Process:
        options = ["--bind", "127.0.0.1", "--port", str(self._broker_port), "--save", ""]
        process = self._start("broker", [broker_program(), *options, "--dir", str(self._folder)])

        def answers() -> bool:
            with suppress(*BROKER_ERRORS):
                return bool(self.broker.redis.ping())
            return False

        until(answers, "the broker to start")
        return process

    def start_api(self, port: int = 0, **settings: object) -> Process:
        """From now on, requests go to this API."""
        process = self._start("api", [*LEXICODE, "api", "--port", str(port)], **settings)
        self.url = announced_url(process)
        return process

    def start_worker(self, *queues: str, **settings: object) -> Process:
        options = [f"--queue={queue}" for queue in queues]
        return self._start("worker", [*LEXICODE, "worker", *options], **settings)

    def start_all(self, **settings: object) -> Started:
        """The broker, a worker for short jobs and the API. `settings` hold from now on."""
        self.settings |= settings
        return Started(self.start_broker(), self.start_worker("short"), self.start_api())

    def lease_has_lapsed(self, job: Json) -> bool:
        row = self.row(job)
        with self.database.connect() as connection:
            return bool(connection.scalar(sa.select(Now() > row.lease_until)))

    def row(self, job: Json) -> jobs.Job:
        with self.database.connect() as connection:
            found = jobs.get(connection, job["id"])
        assert found
        return found

    def runner(self, job: Json) -> psutil.Process:
        """The process that last claimed `job`."""
        return psutil.Process(int(str(self.row(job).worker).split(":")[1]))

    def make_database_removable(self) -> None:
        """Call it before starting the parts that `database_away` is to cut off."""
        if self.database.is_sqlite:
            return
        with self.database.engine.connect() as connection:
            server = connection.connection.driver_connection.info  # type: ignore[union-attr]
            host, port = server.host, server.port

        def dial() -> socket.socket:
            if not host.startswith("/"):
                return socket.create_connection((host, port))
            local = socket.socket(socket.AF_UNIX)
            local.connect(f"{host}/.s.PGSQL.{port}")
            return local

        self._relay = Relay(dial)
        self._stack.callback(self._relay.close)
        url = self.database.url.difference_update_query(["host", "port"])
        url = url.set(host="127.0.0.1", port=self._relay.port)
        self.settings["database_url"] = url.render_as_string(hide_password=False)

    @contextmanager
    def database_away(self) -> Iterator[None]:
        """Postgres cannot be reached; SQLite is locked."""
        if self._relay is None:
            with self.no_writers():
                yield
            return
        self._relay.cut()
        try:
            yield
        finally:
            self._relay.mend()

    @contextmanager
    def no_writers(self) -> Iterator[None]:
        """Meanwhile no other process is inside a transaction that writes jobs."""
        with self.database.write() as connection:
            if not self.database.is_sqlite:
                connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = 0"))
                connection.execute(sa.text("LOCK TABLE jobs IN EXCLUSIVE MODE"))
            yield


@contextmanager
def empty_fleet(folder: Path, backend: str, **settings: object) -> Iterator[Fleet]:
    """A migrated database with nothing started yet. Whatever is started is killed at the end."""
    with ExitStack() as stack:
        database_url = stack.enter_context(empty_database(backend, folder))
        yield Fleet(folder, database_url, stack, settings)
