"""Deleting codes and pruning ended work, on both databases."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

import lexengine
from service.store import (
    batch_tasks,
    batches,
    catalog,
    checkpoints,
    codes,
    jobs,
    models,
    removal,
    statistics,
)
from service.store.jobs import NewJob, Queue, Status
from tests.support.commands import lexicode
from tests.support.processes import until
from tests.support.service import SMALL, running_service
from tests.support.specs import OCTACODE, hamming

CATALOG = (catalog.groups, catalog.shapes, catalog.listings, catalog.bands)
JOB, RESULT, TASK = models.jobs.c, batches.results.c, batch_tasks.tasks.c
CODE, BATCH = codes.codes.c, batches.batches.c


def dangling(database):
    """The pointers that lead nowhere."""
    built = sa.select(JOB.hash).filter_by(kind="code", status="succeeded")
    pointers = [
        (built, CODE.hash),
        (sa.select(JOB.code).filter_by(status="succeeded"), CODE.hash),
        (sa.select(JOB.parent), BATCH.id),
        (sa.select(TASK.job), JOB.id),
        (sa.select(RESULT.job), JOB.id),
        (sa.select(RESULT.code), CODE.hash),
        (sa.select(catalog.listings.c.hash), CODE.hash),
        (sa.select(catalog.listings.c.shape_id), catalog.shapes.c.id),
        (sa.select(catalog.shapes.c.group_id), catalog.groups.c.id),
    ]
    with database.write(alone=True) as connection:
        return [
            (str(query), value)
            for query, key in pointers
            for value in {*connection.scalars(query)} - {None, *connection.scalars(sa.select(key))}
        ]


def count(database, table):
    with database.connect() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(table))


def finished_batch(api, request):
    path = f"/v1/batches/{api.submit(request, '/v1/batches')['id']}"
    until(lambda: api.get(path).json()["finished_at"])
    return path


@pytest.fixture(scope="module")
def own(backend, tmp_path_factory):
    """A service whose contents these tests may delete."""
    keys = {"api_keys": "writes", "read_only_keys": "reads", "sweep_seconds": 0.1}
    with running_service(tmp_path_factory.mktemp("removal"), backend, **SMALL | keys) as service:
        service.headers["Authorization"] = "Bearer writes"
        yield service


def test_a_code_goes_with_all_that_hangs_on_it(own):
    job = own.finish(own.submit(OCTACODE))
    path = f"/v1/codes/{job['hash']}"
    analysis = own.finish(own.submit({"code": job["hash"]}, "/v1/analyses"))
    batch = finished_batch(own, {"specs": [OCTACODE]})
    assert own.get(f"{path}/generator").ok  # so that the API has it in its memory
    assert own.delete(path, headers={"Authorization": "Bearer reads"}).status_code == 403
    assert own.delete(path).status_code == 204
    for gone in path, f"{path}/generator", f"/v1/jobs/{job['id']}", f"/v1/jobs/{analysis['id']}":
        assert own.get(gone).status_code == 404
    assert own.delete(path).status_code == own.delete("/v1/codes/%00").status_code == 404
    assert own.get("/v1/codes/spaces").json()["items"] == []
    [member] = own.get(f"{batch}/results").json()["items"]
    assert (member["hash"], member["size"], member["status"]) == (None, "256", "succeeded")
    assert own.get(batch).json()["best"] == member
    assert dangling(own.database) == []
    again = own.submit(OCTACODE)
    assert not again["cached"] and own.finish(again)["code"] == job["code"]


def test_pruning_leaves_codes_their_analyses_and_the_metrics(own, monkeypatch):
    monkeypatch.setenv("LEXICODE_DATABASE_URL", own.database_url)
    code = own.build(hamming(7, 3))
    analysis = own.finish(own.submit({"code": code["hash"]}, "/v1/analyses"))
    own.finish(own.submit({"ring": "F2", "generator_matrix": ["11"]}, "/v1/analyses"))
    batch = finished_batch(own, {"specs": [hamming(8, 4)]})

    def times():
        return [line for line in own.get("/metrics").text.splitlines() if "_bucket" in line]

    before = times()
    assert "give an age" in lexicode("prune", exits=2).stderr
    assert "with its unit" in lexicode("prune", "--older-than", "30", exits=2).stderr
    nothing = "Removed jobs: 0, batches and hunts: 0, checkpoints: 0\n"
    assert lexicode("prune", "--older-than", "1h").stdout == nothing
    assert lexicode("prune", "--older-than", "0").stdout != nothing
    assert [job["id"] for job in own.get("/v1/jobs").json()["items"]] == [analysis["id"]]
    assert own.get(batch).status_code == 404 and count(own.database, batches.results) == 0
    assert times() == before != []
    assert own.submit(hamming(7, 3))["cached"] and dangling(own.database) == []


def test_a_hunt_outlives_its_best_code_until_it_is_pruned(own):
    own.build(hamming(8, 4))  # it is optimal, so the hunt has nothing to search for
    hunt = own.submit({"ring": "F2", "length": 8, "distance": 4, "seconds": 1}, "/v1/hunts")
    path = f"/v1/hunts/{hunt['id']}"
    until(lambda: own.get(path).json()["finished_at"])
    best = own.get(path).json()["best"]
    assert own.delete(f"/v1/codes/{best['hash']}").ok
    assert own.get(path).json()["best"] == best | {"hash": None}
    assert removal.prune(own.database, 0)["batches and hunts"] == 1
    assert own.get(path).status_code == 404 and dangling(own.database) == []


def test_deleting_and_pruning_beside_running_work(own):
    specs = [hamming(length, 3, "F3") for length in range(4, 10)]
    hashes, over = [lexengine.parse_spec(spec).hash for spec in specs], threading.Event()

    def remove():
        while not over.is_set():
            for code in hashes:
                assert own.delete(f"/v1/codes/{code}").status_code in (204, 404)
            removal.prune(own.database, 0)
            assert dangling(own.database) == []

    def ask(round):
        batch = own.submit({"name": str(round), "specs": specs}, "/v1/batches")
        for spec, code in zip(specs, hashes, strict=True):
            assert own.post("/v1/jobs", spec).status_code in (200, 202)
            assert own.post("/v1/analyses", {"code": code}).status_code in (200, 202, 422)
            assert own.get("/v1/codes?ring=F3").ok and own.get("/v1/codes/table?ring=F3").ok
        answer = own.get(f"/v1/batches/{batch['id']}?wait=60")
        assert answer.status_code == 404 or answer.json()["counts"]["succeeded"] == len(specs)

    with ThreadPoolExecutor(3) as pool:
        remover = pool.submit(remove)
        try:
            list(pool.map(ask, range(8)))
        finally:
            over.set()
        remover.result()
    until(lambda: not own.get("/v1/jobs?status=queued,running").json()["items"])
    assert dangling(own.database) == [] and "met a fault" not in own.process.output


def test_the_sweeper_prunes_when_an_age_is_set(start_service):
    service = start_service(prune_after_days=1 / 86_400, sweep_seconds=0.1)
    job = service.submit(OCTACODE)
    until(lambda: service.get(f"/v1/jobs/{job['id']}").status_code == 404)
    assert service.get(f"/v1/codes/{job['hash']}").ok


def test_the_last_code_takes_the_catalogs_rows_along(database):
    built = [lexengine.build(hamming(length, 3)) for length in (40, 41, 7)]
    with database.write() as connection:
        codes.store(connection, map(codes.record, built))
        codes.learn(connection, built[0].spec, {"self_dual": True})  # it leaves an empty shape
    for code, left in zip(built, (2, 1, 0), strict=True):
        assert removal.delete_code(database, code.hash) == []
        assert count(database, catalog.shapes) == count(database, catalog.listings) == left
    assert [count(database, table) for table in CATALOG] == [0] * 4


def test_an_analysis_under_way_is_cancelled_with_its_code(database):
    code = lexengine.build(OCTACODE)
    with database.write() as connection:
        codes.store(connection, [codes.record(code)])
        jobs.submit(connection, NewJob("analysis", "a", {"code": code.hash}, Queue.SHORT))
        job = jobs.claim(connection, Queue.SHORT, "w", 60)
    assert removal.delete_code(database, code.hash) == [job.id]
    with database.write() as connection:
        assert not jobs.succeed(connection, job)


def test_a_pruned_jobs_worker_cannot_touch_the_next_job(database):
    with database.write() as connection:
        jobs.submit(connection, NewJob("code", "a", {}, Queue.SHORT))
        pruned = jobs.claim(connection, Queue.SHORT, "slow", 60)
        jobs.cancel(connection, JOB.id == pruned.id)
    time.sleep(0.01)  # SQLite's clock counts milliseconds
    assert removal.prune(database, 0)["jobs"] == 1
    with database.write() as connection:
        jobs.submit(connection, NewJob("code", "b", {}, Queue.SHORT))
        jobs.claim(connection, Queue.SHORT, "other", 60)
        assert not jobs.succeed(connection, pruned)


def test_a_batch_goes_on_when_its_members_job_is_deleted_before_it_has_heard(database):
    code, body = lexengine.build(OCTACODE), json.dumps({"specs": [OCTACODE]}).encode()
    with database.write() as connection:
        row, _ = batches.add(connection, batches.NewBatch(batches.BATCH, body, 1, {}), None)
        new = NewJob("code", code.hash, code.spec.document, Queue.BATCH_LONG, parent=row.id)
        batch_tasks.add_long(connection, row, [batch_tasks.LongMember(0, range(1), new)])
        batch_tasks.admit(connection, row, 1)
        jobs.succeed(connection, jobs.claim(connection, Queue.BATCH_LONG, "w", 60))
        codes.store(connection, [codes.record(code)])
    time.sleep(0.01)
    assert removal.prune(database, 0).total() == 0
    removal.delete_code(database, code.hash)
    with database.connect() as connection:
        assert [task.status for task in batch_tasks.in_hand(connection, row)] == ["queued"]
    assert dangling(database) == []


def test_a_checkpoint_stays_while_a_job_could_go_on_from_it(database):
    longer = lexengine.parse_spec(hamming(30, 3))
    with database.write() as connection:
        for distance in 3, 4:
            checkpoints.save(connection, checkpoints.record(lexengine.build(hamming(9, distance))))
        jobs.submit(connection, NewJob("code", longer.hash, longer.document, Queue.SHORT))
    time.sleep(0.01)
    assert removal.prune(database, 60)["checkpoints"] == 0
    assert removal.prune(database, 0)["checkpoints"] == 1
    with database.connect() as connection:
        assert checkpoints.levels_known(connection, longer) == 9


def test_job_times_count_once_whether_or_not_they_are_in_the_totals(database):
    def run_times():
        with database.connect() as connection:
            return [spread for spread in statistics.spreads(connection) if spread.measure == "run"]

    for number, seconds in enumerate([0.01, 0.25, 3.0, 1e6]):
        with database.write() as connection:
            jobs.submit(connection, NewJob("code", str(number), {}, Queue.SHORT))
            jobs.succeed(connection, jobs.claim(connection, Queue.SHORT, "w", 60), seconds=seconds)
            if number < 2:
                statistics.count_some(connection)
    counts = [1, 1, 2, 2, 3, 3, 3, 3, 3, 3, 4]
    expected = [("run", "code", Status.SUCCEEDED, pytest.approx(1e6 + 3.26), counts)]
    assert run_times() == expected
    time.sleep(0.01)
    assert removal.prune(database, 0)["jobs"] == 4
    assert run_times() == expected
