"""/metrics. Each figure is the whole service's, whichever process is asked."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flask import Response
from flask_smorest import Blueprint
from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from service.api.context import parts
from service.broker import BROKER_ERRORS
from service.store import statistics
from service.store.database import DatabaseAway
from service.store.jobs import Queue, Status

blueprint = Blueprint("metrics", __name__, description="For Prometheus")

_BOUNDS = (0.01, 0.1, 0.5, 2.0, 10.0, 60.0, 600.0, 3600.0, 21_600.0, 86_400.0)
_TIMES = {
    "lexicode_job_seconds": ("How long jobs ran", statistics.RUN_SECONDS),
    "lexicode_job_wait_seconds": ("How long jobs waited for a worker", statistics.WAIT_SECONDS),
}
_BACKLOGS = {
    "lexicode_queue_depth": ("Jobs that wait", Status.QUEUED, "jobs"),
    "lexicode_queue_oldest_seconds": ("The age of the oldest", Status.QUEUED, "oldest_seconds"),
    "lexicode_jobs_running": ("Jobs that run", Status.RUNNING, "jobs"),
}
_COUNTS = {
    "cache_hits": "Submissions that a stored result answered",
    "cache_misses": "Submissions that made or joined a job",
}


def _from_database() -> Iterator[Metric]:
    with parts().database.connect() as connection:
        backlogs = statistics.backlogs(connection)
        for name, (meaning, status, figure) in _BACKLOGS.items():
            gauge = GaugeMetricFamily(name, meaning, labels=["queue"])
            for queue in Queue:
                backlog = backlogs.get((status, queue), statistics.Backlog())
                gauge.add_metric([queue], getattr(backlog, figure))
            yield gauge
        for name, (meaning, seconds) in _TIMES.items():
            histogram = HistogramMetricFamily(name, meaning, labels=["kind", "status"])
            for spread in statistics.spreads(connection, seconds, _BOUNDS):
                buckets = [*zip([*map(str, _BOUNDS), "+Inf"], spread.counts, strict=True)]
                histogram.add_metric([spread.kind, spread.status], buckets, spread.total_seconds)
            yield histogram


def _from_broker() -> Iterator[Metric]:
    totals = parts().counters.totals()
    for name, meaning in _COUNTS.items():
        yield CounterMetricFamily(f"lexicode_{name}", meaning, totals.get(name, 0))


@dataclass
class _Service(Collector):
    """A part that is away leaves its figures out."""

    sources: dict[str, Callable[[], Iterator[Metric]]]

    def collect(self) -> Iterator[Metric]:
        up = GaugeMetricFamily("lexicode_up", "Whether the part answers", labels=["part"])
        for part, source in self.sources.items():
            try:
                yield from list(source())
                up.add_metric([part], 1)
            except (DatabaseAway, *BROKER_ERRORS):
                up.add_metric([part], 0)
        yield up


@blueprint.get("/metrics")
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
def read_metrics() -> Response:
    """Queue depth, job times and cache hits"""
    text = generate_latest(_Service({"database": _from_database, "broker": _from_broker}))
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
