"""`lexicode serve` where no kernel is compiled yet, and where children start by spawn."""

from tests.support.apis import problem
from tests.support.databases import empty_database
from tests.support.fleet import empty_fleet
from tests.support.processes import until
from tests.support.service import SMALL, Service
from tests.support.specs import OCTACODE

AS_ON_MACOS = """
import billiard, multiprocessing
billiard.set_start_method("spawn")
multiprocessing.set_start_method("spawn")
"""


def test_a_small_job_is_done_while_the_other_kernels_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    with empty_database("sqlite", tmp_path) as url:
        service = Service(tmp_path, url, **SMALL | {"warm_up": True})
        try:
            service.launch()
            assert "The workers are taking jobs" not in service.process.output
            job = service.submit(OCTACODE)
            until(lambda: service.job(job)["compiling"], "the waiting job to say why it waits")
            until(lambda: service.get("/readyz").ok, "the workers to take jobs meanwhile")
            job = service.finish(job)
            assert (job["code"]["size"], job["compiling"]) == ("256", False)
            until(lambda: service.get("/v1/status").json()["compiling"], "the other kernels")
            assert service.process.stop() == 0
        finally:
            service.process.kill()
            service.database.close()


def test_a_job_that_compiles_says_so_and_its_clock_stands(start_service, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    service = start_service(short_seconds=3)
    assert service.get("/v1/status").json()["compiling"] is False
    job = service.submit(OCTACODE | {"limits": {"seconds": 3}})
    until(lambda: service.job(job)["compiling"], "the running job to say that it compiles")
    job = service.finish(job)
    assert (job["status"], job["queue"], job["attempts"]) == ("succeeded", "short", 1)


def test_jobs_run_where_spawn_is_the_default(start_service, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_MACOS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    service = start_service()
    assert service.build(OCTACODE)["size"] == "256"
    assert service.get("/readyz").ok


def test_a_worker_that_cannot_claim_does_not_count_as_ready(tmp_path):
    with empty_fleet(tmp_path, "sqlite", **SMALL) as fleet:
        fleet.start_broker()
        fleet.start_api()
        worker = fleet.start_worker("short", database_url=f"sqlite:///{tmp_path}/other.db")
        until(lambda: '"logger": "worker.tasks"' in worker.output, "a claim to fail")
        assert "none for short" in problem(fleet.get("/readyz"), 503)["checks"]["workers"]
        assert "lexicode migrate" in worker.output.splitlines()[0]
        assert "Traceback" not in worker.output
