"""What is known of a stored code, and what its listing says."""

import json
from fractions import Fraction

import pytest

import lexengine
from service.api import create_app
from service.settings import Settings
from service.store import codes, queries
from service.store.queries import Filter
from tests.support.commands import lexicode
from tests.support.specs import OCTACODE, hamming


def listed(connection, **equal):
    return [
        json.loads(text) for _, text in queries.search(connection, Filter(equal), "size", None, 9)
    ]


@pytest.mark.parametrize("construction", ["linear", "classic"])
@pytest.mark.parametrize("weight", [[0, 3, 2], [0, 1, 0], [0, "1/2", 2], [0, 2, 2]])
def test_a_listing_never_promises_more_than_the_code_has(construction, weight):
    for rule in {"min": 5}, {"in": [4, 5, 6, 7, 8]}, {"min": 1, "multiple_of": 2}:
        spec = {"ring": "F3", "length": 7, "property": {"weight": weight, **rule}}
        code = lexengine.build(spec | {"construction": construction})
        unweighed = codes.record(code, code.to_json() | {"minimum_weight": None})
        distance = json.loads(unweighed["entry"].listing["summary"])["distance"]
        assert code.size == 1 or Fraction(distance) <= code.minimum_weight()


def test_a_later_analysis_replaces_a_wrong_fact_and_a_dump_does_not(database):
    code = lexengine.build(OCTACODE)
    right = code.to_json()
    wrong = right | {"minimum_weight": 7, "covering_radius": 4}
    wrong["bounds"] = right["bounds"] | {"plotkin": {"size": "1"}}
    with database.write() as connection:
        codes.store(connection, [codes.record(code, wrong)])
        assert listed(connection)[0]["distance"] == 7
        codes.learn(
            connection, code.spec, {name: right[name] for name in ("minimum_weight", "bounds")}
        )
        codes.learn(connection, code.spec, {"minimum_weight": None, "covering_radius": None})
        codes.merge(connection, [codes.record(code, wrong)])
        assert json.loads(codes.document(connection, code.hash)) == right | {"covering_radius": 4}
        assert [(s["distance"], s["minimum_weight"]) for s in listed(connection)] == [(6, 6)]


@pytest.fixture
def get(database, database_url):
    """Asks an API on the test's database, for the JSON of its answer."""
    app = create_app(Settings(database_url=database_url, broker_url="redis+socket:///unused"))
    return lambda query: app.test_client().get(f"/v1/codes{query}").get_json()


def store(database, *specs):
    built = [lexengine.build(spec) for spec in specs]
    with database.write() as connection:
        codes.store(connection, map(codes.record, built))
    return [code.hash for code in built]


def hashes(page):
    return [item["hash"] for item in page["items"]]


DOUBLED = [[int(j % 20 == i) for j in range(40)] for i in range(20)]  # too many words to glance at
SPAN = {"construction": "span", "ring": "F2", "start": DOUBLED}
WORDS = {"construction": "words", "ring": "F3", "codewords": ["000", "111", "221"]}


def test_codes_without_a_known_minimum_come_last_in_its_order(database, get):
    golay = lexengine.build(hamming(24, 8))
    with database.write() as connection:
        codes.store(connection, [codes.record(golay, golay.to_json() | {"minimum_weight": None})])
    three, four, empty = store(database, hamming(7, 3), hamming(8, 4), hamming(2, 3))
    orders = {"": [three, four, empty, golay.hash], "-": [four, three, golay.hash, empty]}
    for sign, expected in orders.items():
        query, page, found = f"?sort={sign}minimum_weight&limit=1", {"next": None}, []
        for _ in expected:
            page = get(query + (f"&cursor={page['next']}" if page["next"] else ""))
            found += hashes(page)
        assert (found, page["next"]) == (expected, None)
    assert hashes(get("?sort=minimum_weight&minimum_weight_min=4")) == [four]
    for cursor in "length~.~1", "length~00001~1", "length~-~1", "length~fffffff.~1":
        page = get(f"?size_min=2&cursor={cursor}")
        assert "items" in page or page["status"] == 422


def test_an_edit_distance_answers_only_for_its_metric(database, get):
    classic = hamming(5, 3, "Z4", construction="classic")
    metrics = ("hamming", "levenshtein", "seqlev")
    stored = store(database, *(classic | {"metric": metric} for metric in metrics))
    for metric, code in zip(metrics, stored, strict=True):
        for query in f"metric={metric}", f"metric={metric}&weight=hamming", f"weight={metric}":
            assert hashes(get(f"?{query}&distance=3")) == [code]
            assert get(f"/best?ring=Z4&length=5&distance=3&{query}")["hash"] == code
            assert get(f"/table?ring=Z4&{query}")["items"][0]["cells"][0]["hash"] == code
    assert get("/best?ring=Z4&length=5&distance=3")["hash"] == stored[0]
    assert [item["metric"] for item in get("?sort=created")["items"]] == [None, *metrics[1:]]
    assert get("?metric=seqlev&weight=lee")["status"] == 422


def test_found_codes_keep_their_minimum_and_their_note(database, database_url, get, tmp_path):
    span, words = lexengine.build(SPAN), lexengine.build(WORDS)
    assert span.known_minimum_weight is None
    with database.write() as connection:
        codes.store(connection, [codes.record(span)])
        codes.merge(connection, [codes.found(span, 2, "by luck"), codes.found(words, None, "so")])
        codes.merge(connection, [codes.found(span, 2, "again")])
    shown = get(f"/{span.hash}")
    assert (shown["minimum_weight"], shown["found_by"]) == (2, "by luck") and shown["bounds"]
    assert hashes(get("?construction=span&minimum_weight=2")) == [span.hash]
    assert hashes(get("?construction=words&distance=2")) == [words.hash]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LEXICODE_DATABASE_URL", database_url)
        dumped = lexicode("dump").stdout_bytes
    lexicode("load", "--check", "--rebuild", "-", input=dumped)
    lexicode("load", "-", "--data-dir", tmp_path, input=dumped)
    moved = lexicode("dump", "--data-dir", tmp_path).stdout.splitlines()
    assert list(map(json.loads, moved)) == list(map(json.loads, dumped.splitlines()))
