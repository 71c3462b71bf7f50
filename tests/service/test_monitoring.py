"""Logs, /readyz and /metrics, with the parts in processes of their own."""

import json
import logging

import pytest
from prometheus_client.parser import text_string_to_metric_families

from service import logs
from tests.support.apis import problem
from tests.support.fleet import empty_fleet
from tests.support.processes import until
from tests.support.service import SMALL, Api
from tests.support.specs import OCTACODE, hamming


def metrics(api):
    """Each sample's value, by its name and the values of its labels."""
    families = text_string_to_metric_families(api.get("/metrics").text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def log_lines(process):
    return [json.loads(line) for line in process.output.splitlines() if line.startswith("{")]


@pytest.fixture
def fleet(backend, tmp_path):
    with empty_fleet(tmp_path, backend, **SMALL | {"api_processes": 2}) as fleet:
        yield fleet


def test_a_job_from_a_service_without_parts_to_its_figures(fleet):
    first = fleet.start_api()
    other = Api(fleet.url)
    fleet.start_api()
    assert problem(fleet.get("/readyz"), 503)["checks"] == {
        "database": "ok",
        "broker": "not reachable",
        "workers": "unknown",
    }
    job = other.post("/v1/jobs", OCTACODE, headers={"X-Request-Id": "trace-7"}).json()
    fleet.delete(f"/v1/jobs/{fleet.submit(hamming(5, 2))['id']}")
    figures = metrics(fleet)
    assert (figures["lexicode_up", "database"], figures["lexicode_up", "broker"]) == (1, 0)
    assert figures["lexicode_queue_depth", "short"] == 1
    assert figures["lexicode_queue_oldest_seconds", "short"] > 0
    assert figures["lexicode_queue_depth", "long"] == 0

    fleet.start_broker()
    assert "workers: none for short" in problem(fleet.get("/readyz"), 503)["detail"]
    worker = fleet.start_worker()
    until(lambda: fleet.get("/readyz").ok, "the service to be ready")
    job = fleet.finish(job)
    for api in (fleet, other) * 5:
        assert api.submit(OCTACODE)["cached"]

    def counts():
        figures = metrics(fleet)
        return figures["lexicode_cache_hits_total",], figures["lexicode_cache_misses_total",]

    until(lambda: counts() == (10, 2), "the counts of both APIs, from before the broker too")
    figures = metrics(fleet)
    assert all(metrics(api) == figures for api in (fleet, other) * 3)
    assert figures["lexicode_queue_depth", "short"] == 0
    assert figures["lexicode_job_seconds_count", "code", "succeeded"] == 1
    assert figures["lexicode_job_seconds_bucket", "code", "86400.0", "succeeded"] == 1
    total = figures["lexicode_job_seconds_sum", "code", "succeeded"]
    assert total == pytest.approx(job["seconds"], abs=1e-5)
    assert figures["lexicode_job_wait_seconds_bucket", "code", "0.01", "succeeded"] == 0
    assert ("lexicode_job_seconds_count", "code", "cancelled") not in figures  # it never ran

    *_, request = (line for line in log_lines(first) if line.get("request_id") == "trace-7")
    assert (request["message"], request["status"]) == ("POST /v1/jobs", 202)
    assert request["job_id"] == job["id"]
    done = until(lambda: [line for line in log_lines(worker) if "succeeded" in line["message"]])
    assert (done[0]["job_id"], done[0]["request_id"]) == (job["id"], "trace-7")


def test_a_database_without_tables(tmp_path):
    with empty_fleet(tmp_path, "sqlite") as fleet:
        fleet.start_api(database_url=f"sqlite:///{tmp_path}/new.db", api_processes=1)
        assert "lexicode migrate" in problem(fleet.get("/readyz"), 503)["checks"]["database"]
        problem(fleet.get("/v1/jobs"), 503)
        assert metrics(fleet)["lexicode_up", "database"] == 0
        assert fleet.get("/healthz").ok


def test_request_ids_are_new_unless_a_plain_one_is_sent(service):
    def id_for(sent):
        return service.get("/healthz", headers={"X-Request-Id": sent}).headers["X-Request-Id"]

    assert id_for("a.b_C-9") == "a.b_C-9"
    made = {id_for(sent) for sent in (None, None, "two words", "x" * 129)}
    assert [len(request_id) for request_id in made] == [16] * 4


@pytest.mark.parametrize("as_json", [True, False])
def test_a_users_text_cannot_forge_a_line(as_json):
    record = logging.makeLogRecord({"msg": "GET /a\nERROR \x1b[2J", "levelname": "INFO"})
    with logs.tagged(job_id="j1", request_id=None):
        line = logs.Formatter([], as_json=as_json).format(record)
    assert line.isprintable()
    assert "j1" in line and "request_id" not in line
