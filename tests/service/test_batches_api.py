"""/v1/batches on a running service, and the searches that docs/batches.md shows."""

import csv
import io
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from lexengine import expand_batch, get_ring, parse_spec
from lexengine.client import Client
from lexengine.linalg.modules import Span
from tests.support.apis import problem
from tests.support.processes import PATIENCE
from tests.support.specs import OCTACODE, hamming

# Wikipedia, "Lexicographic code": the dimensions for n = 1, 2, ..., and d = 1, 2, ... up to 18.
DIMENSIONS = """
1
2 1
3 2 1
4 3 1 1
5 4 2 1 1
6 5 3 2 1 1
7 6 4 3 1 1 1
8 7 4 4 2 1 1 1
9 8 5 4 2 2 1 1 1
10 9 6 5 3 2 1 1 1 1
11 10 7 6 4 3 2 1 1 1 1
12 11 8 7 4 4 2 2 1 1 1 1
13 12 9 8 5 4 3 2 1 1 1 1 1
14 13 10 9 6 5 4 3 2 1 1 1 1 1
15 14 11 10 7 6 5 4 2 2 1 1 1 1 1
16 15 11 11 8 7 5 5 2 2 1 1 1 1 1 1
17 16 12 11 9 8 6 5 3 2 2 1 1 1 1 1 1
18 17 13 12 9 9 7 6 3 3 2 2 1 1 1 1 1 1
19 18 14 13 10 9 8 7 4 3 2 2 1 1 1 1 1 1
20 19 15 14 11 10 9 8 5 4 3 2 2 1 1 1 1 1
21 20 16 15 12 11 10 9 5 5 3 3 2 2 1 1 1 1
22 21 17 16 12 12 11 10 6 5 4 3 2 2 1 1 1 1
23 22 18 17 13 12 12 11 6 6 5 4 2 2 2 1 1 1
24 23 19 18 14 13 12 12 7 6 5 5 3 2 2 2 1 1
25 24 20 19 15 14 12 12 8 7 6 5 3 3 2 2 1 1
26 25 21 20 16 15 12 12 9 8 7 6 4 3 2 2 2 1
27 26 22 21 17 16 13 12 9 9 7 7 5 4 3 2 2 2
"""


@pytest.fixture
def client(each_service):
    with Client(each_service.url) as client:
        yield client


def finish(client, batch):
    return client.wait(client.batch(batch), PATIENCE)


def merit(member):
    return int(member["size"]), Fraction(member["minimum_weight"] or -1), -member["index"]


def test_example_5_3a_is_one_batch(client):
    spec = {"ring": "Z4", "length": 3, "property": {"weight": "lee", "min": 2}}
    batch = finish(client, {"spec": spec, "vary": {"/order": "respectful"}})
    assert batch["sizes"] == [{"size": "16", "count": 16}]
    for member in client.results(batch):
        order = member["values"]["/order"]
        last = 3 if order[0] in (1, 3) and order[1] == 0 else 2 if {*order[:2]} == {1, 3} else 1
        code = Span(get_ring("Z4"), np.array(client.fetch(member)["generator_matrix"]))
        assert [0, 1, 1] in code
        assert [1, 0, last] in code


def test_the_table_of_binary_dimensions_is_one_batch(client):
    vary = {"/length": {"from": 1, "to": 27}, "/property/min": {"from": 1, "to": 18}}
    batch = finish(client, {"spec": hamming(1, 1), "vary": vary})
    members = [*client.results(batch)]
    rows = [line.split() + ["0"] * 18 for line in DIMENSIONS.strip().splitlines()]
    assert [member["rank"] for member in members] == [int(k) for row in rows for k in row[:18]]
    assert sum(member["source"] == "built" for member in members) <= 18


def test_random_bases_beat_the_reverse_basis_over_z4(client):
    spec = OCTACODE | {"length": 10}
    batch = finish(client, {"spec": spec, "vary": {"/basis": {"random": 40, "seed": 1}}})
    assert client.build(spec)["size"] == "256"
    assert batch["sizes"] == [{"size": "256", "count": 37}, {"size": "1024", "count": 3}]
    rows = np.array(client.fetch(batch["best"])["generator_matrix"])
    words = np.array([*product(range(4), repeat=5)])[1:] @ rows % 4
    assert np.minimum(words, 4 - words).sum(axis=1).min() == batch["best"]["minimum_weight"] == 6


def test_bad_and_failed_members_are_reported_and_the_rest_are_built(client):
    specs = [
        hamming(7, 3, "=Q"),
        OCTACODE,
        None,
        hamming(3, 2, start=[[1, 0, 0]]),
        hamming(5000, 40),
        hamming(9000, 6, limits={"seconds": 0.01}),
        OCTACODE | {"ring": "z/4z"},
    ]
    batch = finish(client, {"specs": specs, "name": "<mixed> ℤ₄"})
    assert (batch["status"], batch["name"], batch["error"]) == ("succeeded", "<mixed> ℤ₄", None)
    assert (batch["best"]["index"], batch["best"]["hash"]) == (1, parse_spec(OCTACODE).hash)
    errors = {m["index"]: m["error"] for m in client.results(batch, status="failed")}
    assert {index: error.get("pointer", error.get("limit")) for index, error in errors.items()} == {
        0: "/ring",
        2: "",
        3: "/start",
        4: "/length",
        5: "seconds",
    }
    assert errors[3]["witness"] == [1, 0, 0]
    assert (batch["counts"]["succeeded"], batch["counts"]["failed"]) == (2, 5)


def test_a_batch_without_one_good_member_fails(client):
    batch = finish(client, {"spec": OCTACODE, "vary": {"/length": [0, -1]}})
    assert (batch["status"], batch["best"]) == ("failed", None)
    assert "member 0: must be a whole number" in batch["error"]["message"]


def test_pages_and_csv_hold_the_same_results_in_both_orders(client, each_service):
    spec = {"ring": "Z10", "property": {"weight": "homogeneous"}, "zero_satisfies": True}
    vary = {"/length": [0, 2, 3], "/property/min": [1.25, 2], "/order": {"random": 55}}
    request = {"spec": spec, "vary": vary}
    batch = finish(client, request)
    path = f"/v1/batches/{batch['id']}"
    assert each_service.get(f"{path}/request").json() == request

    def paged(sort):
        query = {"sort": sort, "limit": 70}
        while query.get("cursor", "") is not None:
            page = each_service.get(f"{path}/results", params=query).json()
            yield from page["items"]
            query["cursor"] = page["next"]

    by_index, by_merit = [*paged("index")], [*paged("best")]
    assert [member["index"] for member in by_index] == list(range(330))
    specs = [*expand_batch({"spec": spec, "vary": vary | {"/length": [2, 3]}})]
    assert [member["hash"] for member in by_index[110:]] == [parse_spec(s).hash for s in specs]
    assert by_merit == sorted(by_index[110:], key=merit, reverse=True)
    assert by_merit[0] == batch["best"]
    for sort, members in (("index", by_index), ("best", by_merit)):
        text = b"".join(client.results_csv(batch, sort)).decode()
        rows = [(r["index"], r["/order"], r["size"]) for r in csv.DictReader(io.StringIO(text))]
        assert rows == [(str(m["index"]), m["values"]["/order"], m["size"] or "") for m in members]


def test_the_largest_batch_is_accepted_at_once_and_can_be_cancelled(service):
    specs = [hamming(5, 2, "F7", order=[0, 1, 2, 3, 4, 5, 6 + n]) for n in range(100_000)]
    for request in ({"specs": specs}, {"spec": OCTACODE, "vary": {"/basis": {"random": 100_000}}}):
        response = service.post("/v1/batches", request)
        assert (response.status_code, response.json()["total"]) == (202, 100_000)
        batch = service.delete(response.headers["Location"]).json()
        assert (batch["status"], sum(batch["counts"].values())) == ("cancelled", 100_000)
    newest = service.get("/v1/batches?status=cancelled&limit=1").json()
    assert newest["items"] == [batch]
    assert service.get(f"/v1/batches?cursor={newest['next']}").json()["items"][0]["varies"] == []


def test_refusals_are_problem_documents(service):
    bad = {"spec": OCTACODE | {"ring": "Z"}, "vary": {"/length": [3]}}
    assert problem(service.post("/v1/batches", bad), 422)["errors"][0]["pointer"] == "/spec/ring"
    problem(service.post("/v1/batches", data=b"{"), 400)
    problem(service.get("/v1/batches?cursor=x"), 422)
    for path in ("%00", f"{'0' * 36}/results", "x/request"):
        problem(service.get(f"/v1/batches/{path}"), 404)
