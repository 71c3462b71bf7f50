"""Batches and hunts with their jobs carried out one at a time, so that each step shows."""

import os
from contextlib import contextmanager
from dataclasses import replace

from service.api import create_app
from service.settings import Settings
from service.store import jobs
from service.store.jobs import Queue
from tests.support.fleet import empty_fleet
from worker import batch_care
from worker.attempt import Attempt, Site
from worker.handlers import HANDLERS


class Bench:
    """The real API, database and broker, with the test as the only worker."""

    def __init__(self, fleet, folder):
        self.database, self.broker = fleet.database, fleet.broker
        self.settings = Settings(
            **fleet.settings, host_dir=folder, short_seconds=600, batch_long_processes=1
        )
        self.app = create_app(replace(self.settings, max_live_batches=3))
        self.http = self.app.test_client()

    def set(self, **settings):
        self.settings = replace(self.settings, **settings)

    def submit(self, body, path="/v1/batches"):
        return f"{path}/{self.http.post(path, json=body).json['id']}"

    def get(self, path):
        return self.http.get(path).json

    def results(self, batch, query=""):
        return self.get(f"{batch}/results?limit=1000&{query}")["items"]

    def claim(self, queue):
        with self.database.write() as connection:
            return jobs.claim(connection, queue, f"test:{os.getpid()}", 600)

    def carry_out(self, job):
        site = Site(self.settings, self.database, self.broker, Queue(job.queue), lambda: False)
        Attempt(site, job).carry_out(HANDLERS)

    def step(self, queue):
        batch_care.tend(self.settings, self.database, self.broker)
        if job := self.claim(queue):
            self.carry_out(job)
        return job

    def drain(self, *queues):
        done = []
        while taken := [job for q in queues or Queue if (job := self.step(q))]:
            done += taken
        return done

    def lose(self, job):
        """As the sweeper ends a job that has killed its worker too often."""
        with self.database.write() as connection:
            [claim] = [claim for claim in jobs.claims(connection) if claim.id == job.id]
            assert jobs.take_back(connection, claim, max_attempts=1).status == "failed"


@contextmanager
def empty_bench(folder, backend):
    with empty_fleet(folder, backend) as fleet:
        fleet.start_broker()
        bench = Bench(fleet, folder)
        yield bench
        bench.app.extensions["lexicode"].database.close()
