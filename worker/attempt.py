"""One worker's turn at one job, of any kind: run its handler, keep the lease, record the end."""

from __future__ import annotations

import gc
import logging
import os
import random
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from lexengine.base import LimitExceeded, Run, SpecError, StartError, Stopped, format_bytes
from lexengine.codes import Code
from service import logs
from service.broker import Broker
from service.planning import CODE, progress_json
from service.settings import Settings
from service.store import checkpoints, jobs
from service.store.database import Connection, Database, DatabaseAway
from service.store.jobs import Job, Json, Queue
from worker.kernels import STOPWATCH
from worker.sharing import Share

log = logging.getLogger(__name__)

_CHECKPOINT_COST = 50  # work runs this many times as long as it took to save, before the next save
_LOADING_SECONDS = 0.3  # a kernel that is ready sooner has only been loaded


@dataclass(frozen=True)
class Site:
    """What the jobs of one worker process have in common."""

    settings: Settings
    database: Database
    broker: Broker
    queue: Queue
    stopping: Callable[[], bool]


@dataclass(frozen=True)
class Work:
    """What a handler is given. It must call `run.check` or `run.report` several times a second.

    A handler may be stopped and called again, here or elsewhere. To fail the job it raises
    `SpecError` or `LimitExceeded`. What it gives to `show` is the job's result while it runs.
    """

    job: Job
    run: Run
    settings: Settings
    database: Database
    broker: Broker
    show: Callable[[Json], None] = lambda result: None


@dataclass(frozen=True)
class Outcome:
    """What a handler returns. `store` runs in the transaction that marks the job succeeded, so
    its writes are made exactly once; `then` runs after the commit, and may be lost in a crash."""

    result: Json | None = None
    store: Callable[[Connection], object] | None = None
    then: Callable[[], object] | None = None


class PartlyDone(LimitExceeded):
    """A limit fails the job, which still shows the `result` that it has reached."""

    def __init__(self, limit: Literal["seconds", "memory_bytes"], message: str, result: Json):
        super().__init__(limit, message)
        self.result = result


Handler = Callable[[Work], Outcome]


@cache
def _heart(pid: int) -> ThreadPoolExecutor:
    """One thread for all of a process's jobs: starting one takes as long as a small job."""
    return ThreadPoolExecutor(1)


class Attempt:
    """The handler runs in the calling thread, and the heartbeat in a thread of its own."""

    def __init__(self, site: Site, job: Job) -> None:
        self._site, self._settings, self._job = site, site.settings, job
        self._share = Share(site.settings, site.queue)
        self._started = time.monotonic()
        self._waited = 0.0  # for memory; it is not held against the time limit
        self._compiled = 0.0  # nor is this
        self._shown: Json = {}
        self._next_checkpoint = self._started + site.settings.checkpoint_seconds
        self._saved: Json | None = None
        self._over = threading.Event()
        self._run = self._new_run()
        self._next_queue: Queue | None = None  # set once the job has outgrown its own
        self._lost_at: float | None = None

    def carry_out(self, handlers: Mapping[str, Handler]) -> None:
        with self._tagged():
            STOPWATCH.on_lap = self._excuse
            heartbeat = _heart(os.getpid()).submit(self._beat_until_over)
            try:
                self._settle(handlers)
            finally:
                STOPWATCH.on_lap = None
                self._over.set()
                heartbeat.result()
                self._let_go()

    def _let_go(self) -> None:
        """Free the search's tables, and only then offer their memory to other jobs."""
        self._run.checkpoint.drop()
        if self._share.held:
            gc.collect()
        self._share.leave()

    def _tagged(self) -> Any:
        return logs.tagged(job_id=self._job.id, request_id=self._job.request_id)

    def _excuse(self, compiling_seconds: float) -> None:
        self._compiled += compiling_seconds
        self._run.clock.excuse(compiling_seconds)

    @property
    def _seconds_here(self) -> float:
        return max(0.0, time.monotonic() - self._started - self._compiled - STOPWATCH.running_for)

    @property
    def _seconds(self) -> float:
        return self._job.seconds + self._seconds_here - self._waited

    def _limit(self, name: str, of_server: Any) -> Any:
        return min(self._job.limits.get(name, of_server), of_server)

    def _new_run(self) -> Run:
        return Run(
            threads=self._share.threads(),
            memory_bytes=self._limit("memory_bytes", self._settings.job_memory_bytes),
            seconds=self._limit("seconds", self._settings.job_seconds) - self._seconds,
            claim=self._share.claim,
        )

    # The working thread

    def _settle(self, handlers: Mapping[str, Handler]) -> None:
        try:
            self._succeed(self._call(handlers[self._job.kind]))
        except (Stopped, DatabaseAway):
            self._hand_back()
        except SystemExit:  # this process was sent TERM
            self._hand_back()
            raise
        except PartlyDone as error:
            described = {"type": "limit", "limit": error.limit, "message": str(error)}
            self._fail(described, result=error.result)
        except Exception as error:
            self._fail(self._describe(error))

    def _call(self, handler: Handler) -> Outcome:
        def show(result: Json) -> None:
            self._shown = result

        site = self._site
        while True:
            self._share.refused = 0
            try:
                return handler(
                    Work(self._job, self._run, site.settings, site.database, site.broker, show)
                )
            except LimitExceeded as error:
                if error.limit != "memory_bytes" or not self._share.refused:
                    raise
            self._wait_for_memory(self._share.refused)

    def _wait_for_memory(self, total_bytes: int) -> None:
        """Other jobs hold what this one needs. It waits holding nothing, so none can deadlock."""
        log.info("waiting for %s that other jobs hold", format_bytes(total_bytes))
        before, partial = self._run, self._run.checkpoint.take()
        self._persist(lambda connection: self._save(connection, self._record(partial)))
        self._let_go()
        before.checkpoint.offer(lambda: partial)
        before.clock.limit = None
        began = time.monotonic()
        try:
            while not self._share.claim(total_bytes):
                before.check()
                time.sleep(random.uniform(0.1, 0.3))
        finally:
            self._waited += time.monotonic() - began
        self._run = self._new_run()

    def _succeed(self, outcome: Outcome) -> None:
        report = self._report() | {"result": outcome.result}

        def write(connection: Connection) -> bool:
            held = jobs.succeed(connection, self._job, **report)
            if held and outcome.store:
                outcome.store(connection)
            return held

        if not self._persist(write):
            self._hand_back()
            return
        self._site.broker.announce(self._job.id)
        log.info("%s job succeeded in %.3f s", self._job.kind, report["seconds"])
        if outcome.then:
            outcome.then()

    def _fail(self, error: Json, **more: Json) -> None:
        partial = self._run.checkpoint.take()
        record, report = self._record(partial), self._report(partial) | more

        def write(connection: Connection) -> bool:
            held = jobs.fail(connection, self._job, error, **report)
            if held:
                self._save(connection, record)
            return held

        if self._persist(write):
            self._site.broker.announce(self._job.id)
            log.info("%s job failed: %s", self._job.kind, error["message"])

    def _hand_back(self) -> None:
        """Save the work so far. The job is queued again, unless it is cancelled or another's."""
        partial = self._run.checkpoint.take()
        record, report, last_report = self._record(partial), self._report(), self._report(partial)
        queue = self._next_queue

        def write(connection: Connection) -> str | None:
            if jobs.release(connection, self._job, queue, **report):
                fate = f"moved to the {queue} queue" if queue else "handed back"
            elif jobs.note_cancelled(connection, self._job, **last_report):
                fate = "cancelled"
            else:
                return None
            self._save(connection, record)
            return fate

        fate = self._persist(write)
        log.info("%s job %s", self._job.kind, fate or "is no longer this worker's")
        if fate not in (None, "cancelled"):
            self._site.broker.wake(queue or self._job.queue)

    def _persist(self, write: Callable[[Connection], Any]) -> Any:
        """Make a transaction, waiting for the database for as long as this worker runs."""
        while True:
            try:
                with self._site.database.write() as connection:
                    return write(connection)
            except DatabaseAway as error:
                log.warning("the database is away: %s", error)
                if self._site.stopping():
                    return None
                time.sleep(self._settings.heartbeat_seconds)

    def _describe(self, error: Exception) -> Json:
        reached = self._run.tracker.reached
        if isinstance(error, LimitExceeded):
            message = str(error)
            if error.limit == "seconds":  # the run was given only what was left of the limit
                limit = self._limit("seconds", self._settings.job_seconds)
                message = f"the time limit of {limit:g} s ran out {reached}"
            return {"type": "limit", "limit": error.limit, "message": message}
        if isinstance(error, MemoryError):
            message = f"the worker's host ran out of memory {reached}"
            return {"type": "limit", "limit": "memory_bytes", "message": message}
        if isinstance(error, SpecError):
            witness = {"witness": error.witness} if isinstance(error, StartError) else {}
            return {"type": "input", "pointer": error.pointer, "message": error.message, **witness}
        log.error("the job met a fault", exc_info=error)
        message = f"a fault in the service ({type(error).__name__}); the worker's log has the trace"
        return {"type": "internal", "message": message}

    # Both threads

    def _report(self, partial: Code | None = None) -> dict[str, Any]:
        report: dict[str, Any] = {"seconds": self._seconds, "result": self._shown or None}
        if self._run.tracker.levels:
            report["progress"] = progress_json(self._run.tracker.progress)
        if partial is not None and self._job.kind == CODE:
            report["result"] = {"partial": partial.to_json() | {"searched": partial.searched}}
        return report

    def _record(self, partial: Code | Json | None) -> Json | None:
        """The checkpoint's row, unless it is saved. Work that builds no code offers the row."""
        if isinstance(partial, Code):
            partial = checkpoints.record(partial) if partial.searched or partial.bookmarks else None
        return None if partial == self._saved else partial

    def _save(self, connection: Connection, record: Json | None) -> bool:
        return record is not None and checkpoints.save(connection, record)

    # The heartbeat's thread

    def _beat_until_over(self) -> None:
        while not self._over.wait(self._settings.heartbeat_seconds):
            with self._tagged():
                try:
                    self._steer()
                    with suppress(DatabaseAway):  # the work goes on, and may still count
                        self._beat()
                except Exception:
                    log.exception("the heartbeat met a fault")

    def _steer(self) -> None:
        now, settings = time.monotonic(), self._settings
        if self._site.queue is Queue.SHORT and self._seconds_here > settings.short_seconds:
            self._next_queue = Queue.MEDIUM
        if self._site.queue is Queue.MEDIUM and self._seconds_here > settings.medium_seconds:
            self._next_queue = Queue.LONG
        if self._next_queue or self._site.stopping():
            self._run.stop()
        if self._lost_at is not None and now - self._lost_at > 2 * settings.lease_seconds:
            log.error("the job does not stop, so its process ends; Celery will start another")
            os._exit(1)
        self._share.enter()
        self._run.threads = self._share.threads()

    def _beat(self) -> None:
        began = time.monotonic()
        partial = self._run.checkpoint.take() if began >= self._next_checkpoint else None
        record, report = self._record(partial), self._report()
        if STOPWATCH.running_for > _LOADING_SECONDS:
            report["result"] = self._shown | {"compiling": True}
        making = time.monotonic() - began
        lease = self._settings.lease_seconds
        with self._site.database.write() as connection:
            held = jobs.renew(connection, self._job, lease, **report)
            if held and self._save(connection, record):
                jobs.renew(connection, self._job, lease, losses=0)
        if not held:
            self._lost_at = self._lost_at or time.monotonic()
            self._run.stop()
        elif partial is not None:
            self._saved = record or self._saved
            pause = max(self._settings.checkpoint_seconds, _CHECKPOINT_COST * making)
            self._next_checkpoint = began + pause
