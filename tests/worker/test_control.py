"""Progress, cancelling, limits, checkpoints and fairness, with real workers."""

import pytest

import lexengine
from service.settings import Settings
from service.store.jobs import Queue
from tests.engine.brute import random_code
from tests.support.paced_jobs import (
    HALF_WAY,
    OTHER,
    PACED,
    SETTINGS,
    assert_built_once,
    assert_resumed,
    held_job,
    levels_saved,
)
from tests.support.processes import until
from tests.support.specs import hamming
from worker.sharing import Share

# Minutes in one level, and little memory.
ENDLESS = hamming(64, 27, "F3")


def test_a_cancelled_job_goes_on_from_its_checkpoint(pacer, start_service, backend):
    service = start_service(backend, **SETTINGS)
    job = held_job(service, service.database, pacer)
    progress = until(lambda: (at := service.job(job)["progress"])["level"] == HALF_WAY and at)
    size = lexengine.build(PACED).size_at(HALF_WAY)
    assert (progress["levels"], progress["size"]) == (15, str(size))
    assert progress["seconds_left"] > 0

    assert service.delete(f"/v1/jobs/{job['id']}").json()["status"] == "cancelled"
    reached = until(lambda: service.job(job).get("partial"), "the worker to stop")
    assert (reached["searched"], reached["size"]) == (HALF_WAY, str(size))
    assert service.post("/v1/plans", PACED).json()["levels_known"] == HALF_WAY
    again = service.submit(PACED)
    assert again["id"] != job["id"]
    assert_resumed(service, service.database, pacer, again)


def test_a_job_is_cancelled_inside_one_long_level(start_service):
    service = start_service(short_seconds=1e9)
    job = service.submit(ENDLESS | {"limits": {"seconds": 3600}})
    until(lambda: service.job(job)["seconds"] > 3, "the job to be deep in a level")
    service.delete(f"/v1/jobs/{job['id']}")
    assert_built_once(service, service.database, service.submit(OTHER))  # in the only process
    assert service.job(job)["partial"]["searched"] < 64


def test_a_job_that_hits_a_limit_says_so_and_can_go_on(pacer, start_service, backend):
    service = start_service(backend, **SETTINGS)
    service.build(OTHER)  # loads the kernels, outside the limit
    pacer.order(PACED, "hold", HALF_WAY)
    job = service.finish(service.submit(PACED | {"limits": {"seconds": 4}}))
    assert (job["status"], job["error"]["limit"]) == ("failed", "seconds")
    assert job["error"]["message"] == "the time limit of 4 s ran out after level 9 of 15"
    assert job["partial"]["searched"] == levels_saved(service.database) == HALF_WAY
    assert_resumed(service, service.database, pacer, service.submit(PACED))

    long = hamming(1500, 5)
    job = service.finish(service.submit(long | {"limits": {"memory_bytes": 2 << 20}}))
    assert job["error"]["limit"] == "memory_bytes" and "needs" in job["error"]["message"]
    assert 100 < job["partial"]["searched"] < 1500
    assert_built_once(service, service.database, service.submit(long))


def test_other_lengths_are_cut_from_a_stored_code_or_go_on_from_it(pacer, start_service, backend):
    service = start_service(backend, **SETTINGS)
    service.build(PACED)
    shorter, longer = PACED | {"length": 11}, PACED | {"length": 18}
    for spec in (shorter, longer):
        assert_built_once(service, service.database, service.submit(spec))
    assert (pacer.levels(shorter), pacer.levels(longer)) == ([], [16, 17, 18])


def test_short_jobs_never_wait_behind_long_ones(pacer, start_service):
    """Not even behind those that were predicted to be short."""
    service = start_service(short_seconds=0.5, medium_seconds=1, heartbeat_seconds=0.1)
    specs = [PACED | {"length": length} for length in (15, 16, 17)]
    for spec in specs:
        pacer.order(spec, "hold", HALF_WAY)
    jobs = [service.submit(spec) for spec in specs]
    assert {job["queue"] for job in jobs} == {"short"}
    assert_built_once(service, service.database, service.submit(OTHER))
    until(lambda: {service.job(job)["queue"] for job in jobs} == {"long"}, "the jobs to move")
    assert_built_once(service, service.database, service.submit(OTHER | {"length": 8}))
    assert not any(service.job(job)["finished_at"] for job in jobs)
    for spec in specs:
        pacer.release(spec)
    for job in jobs:
        assert_built_once(service, service.database, job)


@pytest.mark.parametrize("kind", ["code", "analysis"])
def test_a_job_waits_for_the_memory_that_another_holds(start_service, kind):
    service = start_service(memory_bytes="256MiB")
    if kind == "code":
        path, request = "/v1/jobs", hamming(100, 9)
    else:
        path = "/v1/analyses"
        request = {"code": service.build(hamming(36, 12))["hash"], "parts": ["covering_radius"]}
    other = Share(Settings(memory_bytes=256 << 20, host_dir=service.folder / "host"), Queue.SHORT)
    assert other.claim(255 << 20)
    job = service.submit(request, path)
    until(lambda: "that other jobs hold" in service.process.output, "the job to wait")
    assert service.job(job)["status"] == "running"
    other.leave()
    ended = service.finish(job)
    assert ended["status"] == "succeeded" and not ended[kind].get("skipped")


def test_jobs_divide_the_cores_and_leave_memory_for_shorter_ones(tmp_path):
    settings = Settings(cores=5, memory_bytes=16 << 30, host_dir=tmp_path)
    one, two, short = (Share(settings, queue) for queue in (Queue.LONG, Queue.LONG, Queue.SHORT))
    assert one.threads() == 5
    assert one.claim(10 << 30) and not two.claim(5 << 30) and two.claim(4 << 30)
    assert sorted([one.threads(), two.threads()]) == [2, 3]
    assert short.claim(2 << 30) and not short.claim(3 << 30)
    one.leave()
    assert two.claim(14 << 30)
    for share in (two, short):
        share.leave()
    assert not list(tmp_path.iterdir())


def test_an_analysis_reports_progress_and_is_cancelled(start_service):
    service = start_service(long_processes=1)
    rows = random_code("F2", 96, 44).generator_matrix.tolist()
    request = {"ring": "F2", "generator_matrix": rows, "parts": ["weight_distribution"]}
    job = service.submit(request, "/v1/analyses")
    assert (job["queue"], job["analysis"]) == ("long", None)
    until(lambda: (service.job(job)["progress"] or {}).get("seconds_left"), "the time left")
    service.delete(f"/v1/jobs/{job['id']}")
    until(lambda: "analysis job cancelled" in service.process.output, "the worker to stop")
    assert service.job(job)["status"] == "cancelled"
