"""Batches with their jobs carried out one at a time in this process, so that each step shows."""

from dataclasses import replace

import pytest

from lexengine import build
from service import planning
from service.store import checkpoints, codes
from service.store.jobs import Queue
from tests.support.bench import empty_bench
from tests.support.specs import OCTACODE, hamming
from worker import batch_care, batch_slice

ALL_ARE_LONG = {"short_seconds": 1e-9}


@pytest.fixture
def bench(backend, tmp_path):
    with empty_bench(tmp_path, backend) as bench:
        yield bench


def lengths(first, last, spec=OCTACODE):
    return {"spec": spec, "vary": {"/length": {"from": first, "to": last}}}


def column(members, name):
    return [member[name] for member in members]


def test_members_are_listed_before_they_are_built_and_after_a_cancellation(bench, monkeypatch):
    monkeypatch.setattr(batch_slice, "SLICE_TURNS", 1)
    batch = bench.submit(lengths(4, 8))
    assert bench.get(batch)["status"] == "queued"
    bench.step(Queue.BATCH)
    assert bench.get(batch)["status"] == "running"
    assert column(bench.results(batch), "status") == ["queued"] * 4 + ["succeeded"]
    cancelled = bench.http.delete(batch).json
    assert (cancelled["status"], cancelled["best"]["size"]) == ("cancelled", "256")
    assert cancelled["counts"] == dict.fromkeys(cancelled["counts"], 0) | {
        "succeeded": 1,
        "cancelled": 4,
    }
    assert not bench.drain()
    values = column(bench.results(batch, "status=cancelled"), "values")
    assert values == [{"/length": length} for length in range(4, 8)]


def test_a_slice_that_was_running_cannot_revive_a_cancelled_batch(bench):
    batch = bench.submit(lengths(4, 8))
    job = bench.claim(Queue.BATCH)
    cancelled = bench.http.delete(batch).json
    bench.carry_out(job)
    assert bench.get(batch) == cancelled


def test_one_run_serves_a_range_of_lengths_across_slices(bench, monkeypatch):
    monkeypatch.setattr(batch_slice, "SLICE_TURNS", 2)
    batch = bench.submit(lengths(2, 8))
    assert len(bench.drain()) == 4
    members = bench.results(batch)
    assert column(members, "source") == ["cut"] * 6 + ["built"]
    for member in members:
        expected = build(OCTACODE | {"length": member["length"]}).to_json()
        assert bench.get(f"/v1/codes/{member['hash']}") == expected
    again = bench.submit(lengths(2, 8))
    bench.drain()
    assert column(bench.results(again), "source") == ["stored"] * 7


def test_two_batches_take_turns(bench, monkeypatch):
    monkeypatch.setattr(batch_slice, "SLICE_TURNS", 1)
    large = bench.submit({"spec": OCTACODE, "vary": {"/basis": {"random": 5000}}})
    for _ in range(10):
        bench.step(Queue.BATCH)
    small = bench.submit(lengths(4, 6))
    for _ in range(9):
        bench.step(Queue.BATCH)
    assert bench.get(small)["status"] == "succeeded"
    assert bench.get(large)["counts"]["succeeded"] == 16


def test_a_batch_spreads_over_as_many_processes_as_there_are(bench, monkeypatch):
    monkeypatch.setattr(batch_slice, "SLICE_TURNS", 1)
    batch = bench.submit({"spec": OCTACODE, "vary": {"/basis": {"random": 64}}})
    for processes in (1, 2, 3, 4):
        running = [*iter(lambda: bench.claim(Queue.BATCH), None)]
        assert len(running) == bench.get(batch)["counts"]["running"] == processes
        for job in running:
            bench.carry_out(job)


def test_shorter_lengths_wait_for_a_long_member_s_own_job(bench):
    bench.set(**ALL_ARE_LONG)
    batch = bench.submit(lengths(4, 8))
    bench.drain(Queue.BATCH)
    waiting = bench.results(batch)[-1]
    assert bench.get(f"/v1/jobs/{waiting['job']}")["queue"] == "batch_long"
    assert column(map(vars, bench.drain()), "kind").count("code") == 1
    members = bench.results(batch)
    assert column(members, "source") == ["cut"] * 4 + ["built"]
    assert column(members, "job") == [None] * 4 + [waiting["job"]]


def test_a_later_batch_s_long_member_does_not_wait_for_all_of_an_earlier_one_s(bench):
    bench.set(**ALL_ARE_LONG)
    bench.submit({"spec": OCTACODE, "vary": {"/basis": {"random": 6}}})
    bench.drain(Queue.BATCH)
    later = bench.submit({"specs": [OCTACODE]})
    bench.drain(Queue.BATCH)
    parents = column(map(vars, bench.drain(Queue.BATCH_LONG)), "parent")
    assert (len(parents), parents.index(later.rpartition("/")[2])) == (7, 1)


def test_a_member_that_turns_out_long_keeps_its_work_and_gets_a_job(bench, monkeypatch):
    spec = hamming(8000, 5)
    build(hamming(100, 5))  # loads the kernels
    honest = planning.plan_here
    monkeypatch.setattr(
        planning, "plan_here", lambda *given: replace(honest(*given), seconds=0, memory_bytes=0)
    )
    bench.set(short_seconds=0.3)
    batch = bench.submit({"specs": [spec]})
    bench.step(Queue.BATCH)
    assert bench.claim(Queue.BATCH_LONG).id == bench.results(batch)[0]["job"]
    assert bench.results(batch)[0]["status"] == "running"
    [running] = bench.get(batch)["running"]
    assert (running["index"], running["progress"]["levels"]) == (0, 8000)
    with bench.database.connect() as connection:
        assert 0 < checkpoints.levels_known(connection, codes.stored_spec(spec)) < 8000


def test_a_long_member_that_fails_leaves_the_shorter_ones_to_be_built(bench):
    bench.set(**ALL_ARE_LONG)
    batch = bench.submit(lengths(6, 8))
    bench.drain(Queue.BATCH)
    bench.lose(bench.claim(Queue.BATCH_LONG))
    bench.drain()
    members = bench.results(batch)
    assert column(members, "source") == ["cut", "built", None]
    assert members[2]["error"]["type"] == "worker_lost"
    assert bench.get(batch)["status"] == "succeeded"


def test_a_member_that_kills_its_worker_is_found_and_fails_alone(bench):
    batch = bench.submit({"spec": OCTACODE, "vary": {"/basis": {"random": 5}}})
    while bench.get(batch)["finished_at"] is None:
        batch_care.tend(bench.settings, bench.database, bench.broker)
        job = bench.claim(Queue.BATCH)
        deadly = job.request["first"] <= 3 < job.request["end"] and not job.request["fate"]
        (bench.lose if deadly else bench.carry_out)(job)
    members = bench.results(batch)
    assert column(members, "status") == ["succeeded"] * 3 + ["failed", "succeeded"]
    assert members[3]["error"]["type"] == "worker_lost"


def test_a_batch_that_no_worker_can_read_fails_with_the_cause(bench):
    batch = bench.submit(lengths(4, 8))
    bench.set(max_ring_size=2)
    bench.drain()
    failed = bench.get(batch)
    assert (failed["status"], failed["error"]["pointer"]) == ("failed", "/spec/ring")


def test_cancelling_spares_the_jobs_that_others_have_asked_for(bench):
    bench.set(**ALL_ARE_LONG, batch_long_processes=3)
    specs = [hamming(9, distance) for distance in (3, 4, 5)]
    batch = bench.submit({"specs": specs})
    bench.drain(Queue.BATCH)
    other = bench.submit({"specs": specs[1:2]})
    bench.drain(Queue.BATCH)
    ids = column(bench.results(batch), "job")
    assert bench.http.post("/v1/jobs", json=specs[0]).json["id"] == ids[0]

    def statuses():
        return [bench.get(f"/v1/jobs/{job}")["status"] for job in ids]

    bench.http.delete(batch)
    assert statuses() == ["queued", "queued", "cancelled"]
    bench.http.delete(other)
    assert statuses() == ["queued", "cancelled", "cancelled"]


def test_cancelling_a_member_s_job_cancels_that_member_only(bench):
    bench.set(**ALL_ARE_LONG)
    batch = bench.submit(lengths(7, 8))
    bench.drain(Queue.BATCH)
    bench.http.delete(f"/v1/jobs/{bench.results(batch)[1]['job']}")
    bench.drain()
    assert column(bench.results(batch), "status") == ["succeeded", "cancelled"]


def test_the_same_request_in_flight_is_one_batch_and_too_many_others_are_refused(bench):
    live = [bench.submit(lengths(4, last)) for last in (4, 5, 6)]
    assert bench.submit(lengths(4, 5)) == live[1]
    refusal = bench.http.post("/v1/batches", json=lengths(4, 7))
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "10")
    assert len(bench.get("/v1/batches")["items"]) == 3
    bench.http.delete(live[1])
    assert bench.submit(lengths(4, 5)) not in live
