"""The cost of /metrics and of the job list with 10,000 ended jobs and with 1,000,000.

The jobs are invented. Of the newest 10,000 the sweeper's own step adds up the times; the others
are marked as added. Failures and analyses are rare and old, which is the worst for a filter. Each
page is asked of the Flask application, without a socket and without a broker.
"""

from __future__ import annotations

import statistics as averages
import time
from collections.abc import Iterator
from contextlib import ExitStack

import sqlalchemy as sa
from flask.testing import FlaskClient

from benchmarks import harness
from benchmarks.stock import backends, migrated
from service.api import create_app
from service.settings import Settings
from service.store import statistics
from service.store.database import Database

TARGET = 2.0
PATHS = (
    "/metrics",
    "/v1/jobs",
    "/v1/jobs?status=failed",
    "/v1/jobs?status=queued,running",
    "/v1/jobs?kind=analysis",
    "/v1/jobs?kind=code&status=failed,cancelled",
)

_FILL = sa.text("""
    INSERT INTO jobs (id, kind, hash, status, queue, direct, request, limits, attempts, losses,
                      seconds, created_at, started_at, finished_at, counted)
    WITH RECURSIVE series (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < :count)
    SELECT 'job-' || (10000000 + n), CASE WHEN n <= 100 THEN 'analysis' ELSE 'code' END,
           'hash-' || (10000000 + n),
           CASE WHEN n BETWEEN 101 AND 200 THEN 'failed' ELSE 'succeeded' END, 'short', true,
           '{}', '{}', 1, 0, n % 100 / 10.0, n, n + 0.2, n + 10,
           CASE WHEN n <= :count - :fresh THEN true END
    FROM series
""")


def _fill(database: Database, count: int, fresh: int) -> None:
    with database.connect() as connection:
        connection.execute(_FILL, {"count": count, "fresh": fresh})
    with database.write() as connection:
        while statistics.count_some(connection):
            pass
    if not database.is_sqlite:
        with database.connect() as connection:  # as Postgres does by itself within a minute
            connection.exec_driver_sql("VACUUM ANALYZE")


def _time(client: FlaskClient, path: str) -> float:
    began = time.perf_counter()
    response = client.get(path)
    harness.agree(response.status_code == 200 and bool(response.data), path)
    return time.perf_counter() - began


def _pages(backend: str, few: int, many: int) -> Iterator[list[object]]:
    with ExitStack() as stack:
        clients = []
        for count in few, many:
            url, database = stack.enter_context(migrated(backend))
            _fill(database, count, few)
            app = create_app(Settings(database_url=url, broker_url="redis+socket:///unused"))
            clients.append(app.test_client())
            harness.agree("lexicode_job_seconds_count" in clients[-1].get("/metrics").text, url)
        for path in PATHS:
            rounds = [[_time(client, path) for client in clients] for _ in range(15)]
            small, large = (averages.median(times) for times in zip(*rounds, strict=True))
            times = harness.duration(small), harness.duration(large), harness.ratio(large / small)
            yield [f"`{path}`", *times, harness.verdict(large <= TARGET * small)]


def main(quick: bool) -> None:
    few, many = (300, 3000) if quick else (10_000, 1_000_000)
    for backend in backends():
        harness.table(
            f"Years of jobs on {backend} (target: at most {TARGET:g}×)",
            ("Request", f"{few:,} jobs", f"{many:,} jobs", "Ratio", "Verdict"),
            _pages(backend, few, many),
        )


if __name__ == "__main__":
    harness.run(main)
