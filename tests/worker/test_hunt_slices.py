"""Hunts with their slices carried out one at a time in this process."""

from dataclasses import replace

import pytest

from lexengine import build
from lexengine.hunts import Found
from service import planning
from service.store import codes
from service.store.hunts import State
from service.store.jobs import Queue
from tests.support.bench import empty_bench
from tests.support.specs import OCTACODE, hamming
from worker import hunt_slice

# No bound that can be proved is met here, so the hunt takes all its time.
OPEN = {"ring": "F2", "length": 40, "distance": 10, "seconds": 600}


@pytest.fixture
def bench(backend, tmp_path, monkeypatch):
    monkeypatch.setattr(hunt_slice, "SLICE_SECONDS", 0.3)
    monkeypatch.setattr(hunt_slice, "_SLICES", 1e9)
    with empty_bench(tmp_path, backend) as bench:
        yield bench


def start(bench, request=OPEN, **changes):
    return bench.submit(request | changes, "/v1/hunts")


def store(bench, spec):
    code = build(spec)
    with bench.database.write() as connection:
        codes.store(connection, [codes.record(code)])
    return code


def test_the_clock_runs_while_any_slice_does():
    state = State("size", None)
    assert [state.book(now, 2, 5) for now in (100, 101)] == [2, 2]
    assert state.spent(102) == 2
    assert state.book(500, 2, 5) == 2  # the wait was no part of it
    assert state.book(501.5, 2, 5) == 0.5
    assert state.book(502, 2, 5) == 0
    state.give_back(501)
    assert state.book(600, 2, 5) == 1


def test_a_hunt_ends_with_its_time_and_stores_a_span(bench):
    hunt = start(bench, seconds=0.7)
    bench.drain(Queue.BATCH)
    ended = bench.get(hunt)
    assert (ended["status"], ended["optimal"]) == ("succeeded", False)
    assert ended["seconds"] <= 0.7 and ended["tried"] > 0
    code = bench.get(f"/v1/codes/{ended['best']['hash']}")
    assert (code["spec"]["construction"], code["size"]) == ("span", ended["best"]["size"])
    assert code["minimum_weight"] == build(code["spec"]).minimum_weight() >= 10
    assert code["found_by"] == ended["best"]["how"]
    assert int(code["size"]) < int(ended["upper_bound"]["value"])


def test_a_stored_code_that_meets_the_bound_ends_it_without_a_search(bench):
    store(bench, OCTACODE)
    hunt = start(bench, {"ring": "Z4", "weight": "lee", "length": 8, "distance": 6})
    assert len(bench.drain()) == 1
    ended = bench.get(hunt)
    assert (ended["optimal"], ended["tried"], ended["best"]["size"]) == (True, 0, "256")
    assert bench.get(f"/v1/codes/{ended['best']['hash']}")["spec"]["construction"] == "span"


def test_slices_have_their_own_seeds_and_share_the_best(bench, monkeypatch):
    seen, search = [], hunt_slice.hunt_slice

    def watched(request, seed, run, known, *others, **options):
        seen.append((seed, max((found.size for found in known), default=0)))
        return search(request, seed, run, known, *others, **options)

    monkeypatch.setattr(hunt_slice, "hunt_slice", watched)
    hunt, sizes = start(bench), [0]
    for _ in range(3):
        hunt_slice._loaded.cache_clear()  # as in another process
        bench.step(Queue.BATCH)
        sizes.append(int(bench.get(hunt)["best"]["size"]))
    assert seen == list(enumerate(sizes[:3]))


def test_a_worse_find_that_comes_late_changes_nothing(bench, monkeypatch):
    """Another slice writes between this one's reading and its writing."""
    better, worse = (
        Found.of_rows(code.ring, code.weight, code.rows.dense(), 10, "given")
        for code in (build(hamming(40, 10)), build(hamming(40, 20)))
    )
    finds, write = [better], hunt_slice._Best._write

    def overtaken(best, *arguments):
        if finds:
            best.share([finds.pop()])
        return write(best, *arguments)

    monkeypatch.setattr(hunt_slice._Best, "_write", overtaken)
    monkeypatch.setattr(hunt_slice, "hunt_slice", lambda *given, first: given[4](worse) or 1)
    hunt = start(bench)
    bench.step(Queue.BATCH)
    assert [found["hash"] for found in bench.results(hunt)] == [better.spec.hash]


def test_a_hunt_takes_turns_with_a_batch_and_with_another_hunt(bench):
    works = [start(bench), start(bench, seed=1), bench.submit({"specs": [OCTACODE]})]
    parents = [bench.step(Queue.BATCH).parent for _ in range(5)]
    assert parents == [works[i].rpartition("/")[2] for i in (0, 1, 2, 0, 1)]
    assert start(bench) == works[0]
    assert len(bench.get("/v1/hunts")["items"]) == 2
    assert len(bench.get("/v1/batches")["items"]) == 1
    assert bench.http.get(works[0].replace("hunts", "batches")).status_code == 404


def test_a_long_slice_gives_way_to_work_that_arrives(bench, monkeypatch):
    monkeypatch.setattr(hunt_slice, "_SLICES", 1)
    search = hunt_slice.hunt_slice

    def interrupted(request, seed, run, *others, **options):
        assert run.clock.limit >= 30
        bench.submit({"specs": [OCTACODE]})
        return search(request, seed, run, *others, **options)

    monkeypatch.setattr(hunt_slice, "hunt_slice", interrupted)
    hunt = start(bench)
    assert bench.get(f"/v1/jobs/{bench.step(Queue.BATCH).id}")["seconds"] < 29
    assert bench.get(hunt)["seconds"] < 29


def test_a_lexicode_that_fits_in_no_slice_gets_a_job_and_counts(bench, monkeypatch):
    honest = planning.plan_here
    monkeypatch.setattr(planning, "plan_here", lambda *given: replace(honest(*given), seconds=5))
    monkeypatch.setattr(hunt_slice, "hunt_slice", lambda *given, first: 0)
    hunt = start(bench)
    bench.step(Queue.BATCH)
    assert bench.get(hunt)["best"] is None
    bench.step(Queue.BATCH_LONG)
    bench.step(Queue.BATCH)
    assert bench.get(hunt)["best"]["size"] == str(build(hamming(40, 10)).size)


def test_a_stopped_hunt_keeps_its_best_even_if_a_slice_was_running(bench):
    hunt = start(bench)
    bench.step(Queue.BATCH)
    job = bench.claim(Queue.BATCH)
    stopped = bench.http.delete(hunt).json
    bench.carry_out(job)
    assert (stopped["status"], stopped["found"]) == ("cancelled", 1)
    assert bench.get(hunt) == stopped and not bench.drain(Queue.BATCH)


def test_a_hunt_goes_on_when_its_best_is_deleted_or_a_slice_is_lost(bench):
    hunt = start(bench)
    bench.step(Queue.BATCH)
    bench.http.delete(f"/v1/codes/{bench.get(hunt)['best']['hash']}")
    assert bench.get(hunt)["best"]["hash"] is None
    bench.lose(bench.claim(Queue.BATCH))
    bench.step(Queue.BATCH)
    [best] = bench.results(hunt)
    assert bench.get(f"/v1/codes/{best['hash']}")["size"] == best["size"]


def test_a_table_that_cannot_be_improved_ends_before_its_time(bench):
    hunt = start(bench, {"ring": "F2", "length": {"from": 3, "to": 4}, "seconds": 600})
    bench.drain()
    table = {(one["length"], one["minimum_weight"]): one["size"] for one in bench.results(hunt)}
    assert table == {(3, 1): "8", (3, 2): "4", (3, 3): "2", (4, 1): "16", (4, 2): "8", (4, 4): "2"}
    assert bench.get(hunt)["best"] is None and bench.get(hunt)["seconds"] < 600


def test_a_hunt_without_a_code_fails(bench, monkeypatch):
    monkeypatch.setattr(hunt_slice, "hunt_slice", lambda *given, first: 0)
    hunt = start(bench, seconds=0.01)
    bench.drain(Queue.BATCH)
    assert bench.get(hunt)["error"]["limit"] == "seconds"


def test_a_hunt_for_words_starts_from_the_best_of_an_earlier_one(bench, monkeypatch):
    spec = hamming(13, 4, construction="classic", words={"weight": "hamming", "in": [5]})
    first = start(bench, {"spec": spec, "seconds": 0.3})
    bench.drain()
    monkeypatch.setattr(hunt_slice, "hunt_slice", lambda *given, first: 0)
    second = start(bench, {"spec": spec, "seconds": 0.01})
    bench.drain()
    assert bench.get(second)["best"]["hash"] == bench.get(first)["best"]["hash"]
    assert int(bench.get(first)["best"]["size"]) >= build(spec).size
