"""Hunts and standings on a real service, through HTTP, the client and the commands."""

import json
from pathlib import Path

import numpy as np
import pytest

import lexengine
from lexengine.client import NotFound
from service.store import batch_tasks, batches
from tests.support.apis import problem
from tests.support.commands import lexicode, lexicode_json
from tests.support.fleet import empty_fleet
from tests.support.processes import until
from tests.support.specs import OCTACODE, hamming

GOLAY_FLAGS = ("-r", "F3", "-n", 12, "-d", 6, "--seconds", 120)


def test_a_hunt_finds_the_ternary_golay_code_and_the_lexicode_learns_of_it(client):
    hunt = client.hunt("F3", length=12, distance=6, seconds=120)
    assert (hunt["best"]["size"], hunt["upper_bound"]["value"]) == ("729", "729")
    assert hunt["optimal"] and hunt["seconds"] < 120
    assert client.status(hunt["id"]) == hunt and hunt in client.hunts("succeeded")
    assert client.standing(hunt["best"])["optimal"]

    poor = client.build({"construction": "span", "ring": "F3", "start": ["111111000000"]})
    standing = client.standing(poor)
    assert (standing["distance"], standing["best"]["size"]) == (6, "729")
    assert (standing["optimal"], standing["upper_bound"]["size"]) == (False, "729")
    assert "codetables.de" in standing["codetables_url"]
    assert "The best stored has 729 words" in lexicode("fetch", poor["hash"]).stderr
    assert "has more than 729 words" in lexicode("standing", poor["hash"]).stdout

    lexicode("delete", poor["hash"])
    with pytest.raises(NotFound):
        client.standing(poor)


def test_a_code_that_is_built_or_analysed_here_says_how_it_stands():
    assert "This one is optimal" in lexicode("build", "-r", "F2", "-n", 7, "-d", 3).stderr
    said = lexicode("analyze", "-", "--ring", "F2", input="1 1 1 0 0 0 0").stderr
    assert "has more than 16 words" in said and "This one has 2;" in said


def test_a_code_of_one_word_has_no_standing(client):
    standing = client.standing(client.build(hamming(3, 4)))
    assert (standing["best"], standing["upper_bound"], standing["optimal"]) == (None, None, False)


def test_a_set_that_is_not_linear_is_held_to_the_bound_for_all_codes(client):
    bound = client.standing(client.build(OCTACODE | {"construction": "classic"}))["upper_bound"]
    assert (bound["size"], bound["linear"]) == ("256", False)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"ring": "F2", "length": 8}, "/distance"),
        ({"ring": "F2", "length": 8, "size": 257}, "/size"),
        ({"ring": "F2", "length": 8, "distance": 4, "seconds": 1e8}, "/seconds"),
        ({"spec": hamming(0, 4, construction="classic")}, "/spec/length"),
    ],
)
@pytest.mark.parametrize("path", ["/v1/hunts", "/v1/hunts/plan"])
def test_refusals(service, path, body, pointer):
    assert problem(service.post(path, body), 422)["errors"][0]["pointer"] == pointer


@pytest.mark.parametrize("where", [(), ("--local",)], ids=["service", "local"])
def test_the_command(client, where):
    shown = lexicode("hunt", *GOLAY_FLAGS, "-o", "best.npy", *where).stdout
    assert "729 words of length 12 at distance 6" in shown
    assert lexengine.linear_code("F3", np.load("best.npy")).size == 729

    shortest = lexicode_json("hunt", "-r", "F2", "--size", "2^4", "-d", 3, *where)
    assert (shortest["best"]["length"], shortest["optimal"]) == (7, True)
    assert shortest["code"]["hash"] == shortest["best"]["hash"]

    flags = "-n", 8, "-d", 4, "--constant-weight", 4, "--seconds", 120
    words = lexicode_json("hunt", *flags, *where)["code"]["codewords"]
    assert [sum(word) for word in words] == [4] * 14  # the Steiner system S(3, 4, 8)

    lexicode("hunt", "-r", "F2", "-n", "6..7", "--seconds", 120, "-o", "table.json", *where)
    specs = json.loads(Path("table.json").read_text())
    found = {(code.length, code.size) for code in map(lexengine.build, specs)}
    assert {(6, 32), (7, 64)} <= found
    lexicode("hunt", "-r", "F2", "-n", 8, *where, exits=2)


def test_a_hunt_is_watched_and_stopped_by_its_id(client):
    hunt = lexicode_json("hunt", "-r", "F2", "-n", 41, "-d", 10, "--seconds", 600, "--no-wait")
    try:
        until(lambda: client.status(hunt)["best"], "a first code")
        assert "words of length 41" in lexicode("wait", hunt["id"], "--timeout", 0, exits=7).stderr
        assert hunt["id"] in lexicode("jobs", "--hunts", "--status", "running").stdout
    finally:
        assert lexicode_json("cancel", hunt["id"])["status"] == "cancelled"
    assert "generator matrix" in lexicode("fetch", hunt["id"]).stdout


def test_a_hunt_runs_on_two_workers_and_outlives_every_part(backend, tmp_path):
    settings = {"batch_processes": 1, "api_processes": 1, "warm_up": False, "sweep_seconds": 0.2}
    with empty_fleet(tmp_path, backend, **settings) as fleet:

        def start_all():
            workers = [fleet.start_worker("batch") for _ in range(2)]
            return [fleet.start_broker(), *workers, fleet.start_api()]

        def slices_running():
            with fleet.database.connect() as connection:
                tasks = batch_tasks.in_hand(connection, batches.get(connection, hunt["id"]))
            return [task.status for task in tasks if task.member is None].count("running")

        def latest():
            return fleet.get(f"/v1/hunts/{hunt['id']}").json()

        parts = start_all()
        request = {"ring": "F2", "length": 40, "distance": 10, "seconds": 600}
        hunt = fleet.submit(request, "/v1/hunts")
        until(lambda: slices_running() == 2 and latest()["best"], "both workers to hunt")
        before = latest()
        for part in parts:
            part.kill()
        start_all()
        tried = latest()["tried"]
        until(lambda: latest()["tried"] > tried, "the hunt to go on")
        after = fleet.delete(f"/v1/hunts/{hunt['id']}").json()
        assert int(after["best"]["size"]) >= int(before["best"]["size"])
        assert fleet.get(f"/v1/codes/{after['best']['hash']}").json()["minimum_weight"] >= 10
