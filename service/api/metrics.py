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

_TIMES = {
    "run": ("lexicode_job_seconds", "How long jobs ran"),
    "wait": ("lexicode_job_wait_seconds", "How long jobs waited for a worker"),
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
        backlogs, spreads = statistics.backlogs(connection), statistics.spreads(connection)
    for name, (meaning, status, figure) in _BACKLOGS.items():
        gauge = GaugeMetricFamily(name, meaning, labels=["queue"])
        for queue in Queue:
            backlog = backlogs.get((status, queue), statistics.Backlog())
            gauge.add_metric([queue], getattr(backlog, figure))
        yield gauge
    histograms = {
        measure: HistogramMetricFamily(name, meaning, labels=["kind", "status"])
        for measure, (name, meaning) in _TIMES.items()
    }
    for measure, kind, state, seconds, counts in spreads:
        buckets = [*zip([*map(str, statistics.BOUNDS), "+Inf"], counts, strict=True)]
        histograms[measure].add_metric([kind, state], buckets, seconds)
    yield from histograms.values()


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
