"""The second promise: what the release stored opens whole, but for the facts that were wrong."""

import json
from contextlib import closing

import pytest

import lexengine
from service.store import analyses, checkpoints, codes, jobs
from service.store.migrate import migrate
from tests.released import cases, program
from tests.released.stored import losses, read, read_json, restore
from tests.support.commands import lexicode
from tests.support.databases import connect
from tests.support.processes import until

WITHDRAWN = ("minimum", "lopsided")
MENDED = {
    *(f"{sort} {name}" for sort in ("code", "job") for name in ("minimum", "maximal")),
    *(f"analysis {name}" for name in (*WITHDRAWN, "maximal")),
    *("batch listed", "results listed", "batches", "codes", "job cancelled"),
}
HASHES = read_json("library")["answers"]["hashes"]


@pytest.fixture(scope="module")
def released(backend):
    return read_json(f"{backend}-answers")


@pytest.fixture(scope="module")
def answers(upgraded, released):
    """The release's answer and today's at each address, before any test has changed them."""
    until(lambda: upgraded.get(released["unfinished batch"]).json()["finished_at"])
    until(lambda: upgraded.get(released["unfinished job"]).json()["finished_at"])
    stored = released["stored"].items()
    return {name: (old, upgraded.get(path).json()) for name, (path, old) in stored}


def test_codes_jobs_analyses_and_batches_read_as_before(answers):
    for name, (old, new) in answers.items():
        assert losses(old, new, path=name) == [] or name in MENDED


def test_only_the_wrong_facts_have_changed(answers):
    def changed(name):
        old, new = answers[name]
        if "items" in old and name != "results listed":  # the unfinished work has added some
            new = new | {"items": [i for i in new["items"] if _key(i) in map(_key, old["items"])]}
        return sorted(loss.split()[0] for loss in losses(old, new))

    assert changed("code minimum") == ["/bounds", "/minimum_weight"]
    assert changed("job minimum") == ["/code/bounds", "/code/minimum_weight"]
    assert changed("code maximal") == ["/maximal"]
    assert changed("job maximal") == ["/code/maximal"]
    assert changed("job cancelled") == ["/partial/bounds"]
    assert changed("batch listed") == ["/best/minimum_weight"]
    assert changed("batches") == ["/items/0/best/minimum_weight"]
    assert changed("results listed") == ["/items/0/minimum_weight"]
    at = {name: f"/items/{index}" for index, name in enumerate(cases.SPECS)}
    assert changed("codes") == [
        f"{at['minimum']}/distance",
        f"{at['minimum']}/minimum_weight",
        f"{at['distance']}/distance",
        f"{at['maximal']}/maximal",
    ]
    assert changed("analysis maximal")[:2] == ["/analysis/is_maximal", "/error"]
    for name in WITHDRAWN:
        wrong = ["/analysis/bounds", "/analysis/minimum_weight"]
        assert changed(f"analysis {name}") == [
            *wrong,
            "/error",
            "/progress/seconds_left",
            "/status",
        ]
        assert answers[f"analysis {name}"][1]["error"]["type"] == "withdrawn"


def _key(item):
    return item.get("id") or item["hash"]


def assert_mended(code):
    """`code` gives a stored code's JSON by its name."""
    assert code("minimum")["minimum_weight"] is code("minimum")["bounds"] is None
    assert code("maximal")["maximal"] is None
    assert code("plotkin")["bounds"]["plotkin"]["holds_for"] == "linear"
    assert code("octacode")["covering_radius"] == 4  # an analysis found it, and it was right


def test_the_wrong_facts_answer_no_query(upgraded, answers):
    assert_mended(lambda name: answers[f"code {name}"][1])
    assert answers["analysis plotkin"][1]["analysis"]["bounds"]["plotkin"]["holds_for"] == "linear"
    for query in "length=34&weight=0,1,2&distance=3", "length=9&weight=0,3,2&distance=5":
        assert upgraded.get(f"/v1/codes/best?ring=F3&{query}").status_code == 404


def test_unfinished_work_is_finished(upgraded, released, answers):
    job = upgraded.get(released["unfinished job"]).json()
    assert job["code"] == lexengine.build(cases.UNFINISHED).to_json()
    assert upgraded.get(released["unfinished batch"]).json()["counts"]["succeeded"] == 2


def test_routes_and_commands_answer_as_before(upgraded, released, answers):
    old, new = released["operations"], program.operations(upgraded.get("/openapi.json").json())
    assert sorted(old.keys() - new.keys()) == []
    for route, parameters in old.items():
        assert parameters.keys() <= new[route].keys(), route
        assert all(parameters.get(name) for name, required in new[route].items() if required), route
    routes = program.route_answers(upgraded)
    spaces = "GET /v1/codes/spaces"  # the unfinished work has added some
    names = [(space["ring"], space["weight"]) for space in routes[spaces][1]["items"]]
    assert all((s["ring"], s["weight"]) in names for s in released["routes"][spaces][1]["items"])
    predicted = ("seconds", "memory_bytes", "method", spaces)
    assert losses(released["routes"], routes, predicted) == []
    assert losses(released["commands"], program.command_answers(upgraded.url), predicted) == []


def test_the_metrics_go_on_counting(upgraded, answers):
    line = 'lexicode_job_seconds_count{kind="code",status="succeeded"}'
    assert f"{line} {len(cases.SPECS) + 1}.0" in upgraded.get("/metrics").text


def test_a_withdrawn_analysis_is_made_again_and_right(upgraded, answers):
    for name in WITHDRAWN:
        request = cases.ANALYSES[name] | ({"code": HASHES[name]} if name in HASHES else {})
        job = upgraded.finish(upgraded.submit(request, "/v1/analyses"))
        assert job["analysis"]["minimum_weight"] == cases.TRUE_MINIMUM[name]
    best = upgraded.get("/v1/codes/best?ring=F3&length=34&weight=0,1,2&distance=2").json()
    assert (best["hash"], best["minimum_weight"]) == (HASHES["minimum"], 2)


def test_a_checkpoint_opens_and_leads_to_the_same_code(database_url):
    restore(database_url)
    spec = lexengine.parse_spec(cases.UNFINISHED)
    with closing(connect(database_url)) as database:
        migrate(database)
        with database.connect() as connection:
            partial = checkpoints.head_start(connection, spec)
    assert partial.searched == cases.HALF_WAY
    assert lexengine.build(spec, resume=partial).to_json() == lexengine.build(spec).to_json()


def test_the_dump_loads_without_its_wrong_facts(database, database_url, monkeypatch):
    monkeypatch.setenv("LEXICODE_DATABASE_URL", database_url)
    lines = [json.loads(line) for line in read("dump.jsonl").splitlines()[1:-1]]
    result = lexicode("load", "-", input=read("dump.jsonl"))
    assert "Left out analyses: 3" in result.stderr
    mended = {HASHES["minimum"], HASHES["maximal"]}
    with database.connect() as connection:
        assert_mended(lambda name: json.loads(codes.document(connection, HASHES[name])))
        for line in lines:
            if line["type"] == "code":
                new = json.loads(codes.document(connection, line["hash"]))
                assert bool(losses(line["code"], new)) == (line["hash"] in mended)
            elif job := jobs.standing(connection, analyses.ANALYSIS, line["hash"]):
                assert losses(line["analysis"], job.result["analysis"]) == []
            else:
                assert (
                    line["analysis"]["weight"] == cases.LOPSIDED or line["analysis"]["is_maximal"]
                )


def test_a_database_is_not_dumped_before_its_facts_are_mended(tmp_path):
    restore(f"sqlite:///{tmp_path}/lexicode.db")
    assert "lexicode migrate" in lexicode("dump", "--data-dir", tmp_path, exits=1).stderr
