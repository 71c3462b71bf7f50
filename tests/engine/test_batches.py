"""A batch's members, and building them without a server."""

import csv
import hashlib
import io
import math
import random
from itertools import permutations, product

import numpy as np
import pytest

from lexengine import SpecError, build, build_batch, expand_batch, get_ring, parse_spec, plan
from lexengine.batches import parse_batch, plan_batch
from lexengine.batches.choices import random_basis, random_order, respectful_orders
from lexengine.batches.results import Tally, csv_chunks, result
from lexengine.linalg.modules import Span
from lexengine.rings.orders import disrespect
from tests.support.specs import OCTACODE, hamming

RINGS = ["F2", "Z4", "Z12", "F9", "GR(4,2)", "M2(F2)", "F4[u;frobenius]/(u^2)", "Z4[x]/(x^2)"]
RINGS += ["F2 x F2 x F2 x F2 x F2 x F2 x F2 x F2"]


def varied(vary, spec=OCTACODE):
    return {"spec": spec, "vary": vary}


def test_the_members_are_the_product_with_the_last_pointer_fastest():
    vary = {"/length": {"from": 4, "to": 9, "step": 2}, "/property/min": [3, "7/2"]}
    found = [(spec["length"], spec["property"]["min"]) for spec in expand_batch(varied(vary))]
    assert found == list(product([4, 6, 8], [3, "7/2"]))
    assert OCTACODE["property"] == {"weight": "lee", "min": 6}


def test_a_pointer_reaches_into_lists_and_makes_missing_objects():
    spec = {"RING": "Z4", "length": 3, "property": {"all": [{"isotropic": True}, {"min": 2}]}}
    vary = {"/Property/all/1/weight": ["lee"], "/limits/seconds": [5]}
    [member] = expand_batch(varied(vary, spec))
    assert member["property"]["all"] == [{"isotropic": True}, {"min": 2, "weight": "lee"}]
    assert member["limits"] == {"seconds": 5}


@pytest.mark.parametrize("name", ["F2", "Z4", "F2 x F2", "Z6", "F7", "Z8", "Z4 x F2"])
def test_respectful_gives_every_respectful_order(name):
    ring = get_ring(name)
    expected = [order for order in permutations(range(ring.size)) if not disrespect(ring, order)]
    assert list(map(tuple, respectful_orders(ring).tolist())) == expected


def test_the_rings_of_nine_elements_have_too_many_respectful_orders_for_a_batch():
    assert len(respectful_orders(get_ring("F3 x F3"))) == math.factorial(9) // 2 > 100_000
    assert len(respectful_orders(get_ring("Z9"))) == math.factorial(9) * 3 // 4


def test_each_ring_gets_its_own_respectful_orders():
    batch = varied({"/order": "respectful", "/ring": ["F2", "Z4", "F3"]}, hamming(3, 2))
    assert [spec["ring"] for spec in expand_batch(batch)] == ["F2"] * 2 + ["Z4"] * 16 + ["F3"] * 6


@pytest.mark.parametrize("name", RINGS)
def test_random_orders_are_respectful_and_random_bases_invertible(name):
    ring = get_ring(name)
    for index in range(12):
        order = random_order(ring, 7, index)
        assert sorted(order) == list(range(ring.size))
        assert disrespect(ring, order) is None
        length = 1 + index % 6
        assert Span(ring, random_basis(ring, length, 7, index)).size == ring.size**length


def test_every_order_and_every_basis_can_be_drawn():
    ring = get_ring("Z4")
    assert len({random_order(ring, 0, index) for index in range(300)}) == 16
    for name, length, bases in [("Z4", 2, 96), ("F2 x F2", 2, 36), ("F2", 3, 168)]:
        drawn = {random_basis(get_ring(name), length, 0, k).tobytes() for k in range(4000)}
        assert len(drawn) == bases


def test_the_vectors_of_the_manual():
    batch = varied({"/order": {"random": 2, "seed": 1}}, hamming(1, 1, "Z12"))
    assert [spec["order"] for spec in expand_batch(batch)] == [
        [1, 5, 9, 10, 6, 7, 4, 8, 11, 0, 2, 3],
        [7, 11, 10, 2, 1, 8, 3, 6, 0, 5, 9, 4],
    ]
    batch = varied({"/basis": {"random": 2, "seed": 1}}, hamming(3, 1, "Z4"))
    assert [spec["basis"] for spec in expand_batch(batch)] == [
        [[3, 3, 2], [1, 0, 0], [0, 3, 3]],
        [[1, 1, 2], [3, 2, 1], [2, 2, 1]],
    ]
    assert random_basis(get_ring("M2(F2)"), 2, 1, 0).tolist() == [[11, 0], [15, 11]]


def test_the_manual_s_recipe_gives_the_same_members():
    def words(purpose, index):
        for block in range(100):
            digest = hashlib.sha256(f"{purpose}:5:{index}:{block}".encode()).digest()
            yield from (int.from_bytes(digest[at : at + 4]) for at in range(0, 32, 4))

    def may_follow(order, y):  # over Z12, Rx properly contains Ry if gcd(x, 12) divides y's
        above = {d for d in (1, 2, 3, 4, 6) if y % d == 0} - {math.gcd(y, 12)}
        return y not in order and (y == 0 or above <= {math.gcd(x, 12) for x in order})

    for index in range(5):
        order, stream = [], words("order", index)
        for _ in range(12):
            allowed = [y for y in range(12) if may_follow(order, y)]
            order.append(allowed[next(stream) % len(allowed)])
        assert random_order(get_ring("Z12"), 5, index) == tuple(order)

        stream = words("basis", index)
        a, b, c = np.array([next(stream) for _ in range(48)]).reshape(3, 4, 4)
        left, right = (np.tril(m % 12, -1) + np.eye(4, dtype=int) for m in (a, c))
        upper = np.triu(b % 12, 1) + np.diag([(1, 5, 7, 11)[w % 4] for w in b.diagonal()])
        assert (random_basis(get_ring("Z12"), 4, 5, index) == left @ upper @ right % 12).all()


def test_a_random_member_does_not_depend_on_the_rest_of_its_batch():
    few = [*expand_batch(varied({"/basis": {"random": 3, "seed": 2}}))]
    many = [*expand_batch(varied({"/length": [5, 8], "/basis": {"random": 10, "seed": 2}}))]
    assert few == many[10:13]
    assert few != [*expand_batch(varied({"/basis": {"random": 3, "seed": 3}}))]


@pytest.mark.parametrize(
    ("batch", "pointer", "cause"),
    [
        ([], "", "must be an object"),
        ({}, "", "got neither"),
        (OCTACODE, "/ring", "unknown field"),
        ({"specs": [], "spec": {}}, "", 'got "specs" and "spec"'),
        ({"specs": []}, "/specs", "at least one"),
        ({"specs": [0] * 100_001}, "/specs", "at most 100,000"),
        ({"specs": [0], "name": "a\nb"}, "/name", "one line"),
        ({"spec": OCTACODE}, "/vary", "required"),
        (varied([]), "/vary", "must be an object"),
        (varied({"length": [1]}), "/vary/length", "JSON pointer"),
        (varied({"/lenght": [1]}), "/vary/~1lenght", 'did you mean "length"'),
        (varied({"/ring/add": [1]}), "/vary/~1ring~1add", "no place"),
        (varied({"/length": []}), "/vary/~1length", "at least one"),
        (varied({"/length": "respectful"}), "/vary/~1length", "must be a list"),
        (varied({"/length": {"from": 9, "to": 8}}), "/vary/~1length/to", "from 9"),
        (varied({"/length": {"from": 1, "to": 10**15}}), "/vary/~1length/to", "to 100,000"),
        (varied({"/length": {"random": 5}}), "/vary/~1length", "only /order and /basis"),
        (varied({"/basis": {"random": 0}}), "/vary/~1basis/random", "from 1"),
        (varied({"/basis": {"random": 5, "seed": 0.5}}), "/vary/~1basis/seed", "whole"),
        (varied({"/basis": {"random": 5, "sead": 1}}), "/vary/~1basis/sead", "seed"),
        (varied({"/basis": {"random": 10_000}, "/order": "respectful"}), "/vary", "160,000"),
        (varied({"/order": "respectful"}, hamming(3, 2, "Z9")), "/vary/~1order", "random"),
        (varied({"/order": "respectful", "/ring": ["Z4", "Q"]}), "/vary/~1ring/1", "Q"),
        (varied({"/property": [1], "/property/min": [1]}), "/vary/~1property~1min", "overlaps"),
        (varied({"/length": [3]}, hamming(3, 2, "Q")), "/spec/ring", "Q"),
        (varied({"/length": [3]}, OCTACODE | {"ring": "F4"}), "/spec/property/weight", "F4"),
        (varied({"/basis": {"random": 2}}, {"ring": "Z4"}), "/spec/length", "required"),
    ],
)
def test_a_bad_batch_is_refused_with_the_field_and_the_cause(batch, pointer, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        parse_batch(batch)
    assert caught.value.pointer == pointer


def test_a_fault_of_only_some_members_is_theirs_alone():
    members = {m.index: m for m in build_batch(varied({"/ring": ["F4", "Z4"], "/length": [0, 8]}))}
    assert [members[index].error.pointer for index in range(3)] == [
        "/length",
        "/property/weight",
        "/length",
    ]
    assert members[3].code.size == 256


@pytest.mark.parametrize("listed", [False, True])
def test_a_range_of_lengths_is_cut_from_one_run(listed):
    batch = varied({"/length": {"from": 3, "to": 9}, "/property/min": [3, 4]})
    specs = [*expand_batch(batch)]
    members = [*build_batch({"specs": specs} if listed else batch)]
    assert [m.source for m in members] == (["built"] + ["cut"] * 6) * 2
    assert sorted(m.index for m in members) == list(range(14))
    for member in members:
        assert member.code.to_json() == build(specs[member.index]).to_json()


def coded(index, size, weight):
    return result(index, {}, "succeeded", size=str(size), minimum_weight=weight)


def tally_of(members):
    tally = Tally()
    for member in members:
        tally.add(member)
    return tally.to_json()


def test_the_best_is_by_size_then_minimum_weight_then_index():
    members = [coded(0, 99, 9), coded(1, 100, "5/2"), coded(2, 100, 3), coded(3, 100, 3)]
    for shuffled in permutations([*members, coded(4, 8, None)]):
        summary = tally_of(shuffled)
        assert (summary["best"]["index"], summary["best_is_certain"]) == (2, True)
    assert [(s["size"], s["count"]) for s in summary["sizes"]] == [("8", 1), ("99", 1), ("100", 3)]


def test_an_unknown_minimum_weight_is_not_guessed():
    summary = tally_of([coded(0, 16, None), coded(1, 16, 2)])
    assert (summary["best"]["index"], summary["best_is_certain"]) == (1, False)
    assert tally_of([coded(0, 32, None), coded(1, 16, 2)])["best_is_certain"]


def test_the_spread_keeps_exact_counts_of_the_largest_sizes():
    sizes = random.Random(1).sample([*range(1, 301)] * 3, 900)
    spread = tally_of(coded(index, size, 1) for index, size in enumerate(sizes))["sizes"]
    assert spread == [{"size": str(size), "count": 3} for size in range(101, 301)]


def test_text_stays_text_in_a_spreadsheet():
    texts = ["=1+1", " +x", "-x", "@x", "\tx", "a;=1", 'b,"\n=2', "\ud800\0", "F2+uF2", -3]
    members = [result(index, {"/ring": text}, "failed") for index, text in enumerate(texts)]
    data = b"".join(csv_chunks(["/ring"], members)).decode()
    cells = [row["/ring"] for row in csv.DictReader(io.StringIO(data, newline=""))]
    assert cells == [
        *("'=1+1", "' +x", "'-x", "'@x", "'\tx", "a;'=1", "b,\"\n'=2"),
        *("\\ud800\\x00", "F2+uF2", "-3"),
    ]


def test_a_batch_is_planned_by_its_members_and_not_by_its_spec():
    spec = hamming(24, 8)
    request = varied({"/basis": {"random": 5000, "seed": 1}}, spec)
    member = plan(parse_spec(next(expand_batch(request))))
    assert member.seconds != plan(parse_spec(spec)).seconds
    found = plan_batch(parse_batch(request))
    assert found.seconds == pytest.approx(5000 * member.seconds)
    assert (found.longest_seconds, found.refused) == (member.seconds, 0)
    assert 0 < found.planned < found.total == 5000


def test_a_range_of_lengths_costs_as_much_as_its_longest_that_can_be_built():
    found = plan_batch(parse_batch(varied({"/length": [30, 60_000, 40, 0]}, hamming(1, 20))))
    assert found.seconds == found.longest_seconds == plan(parse_spec(hamming(40, 20))).seconds
    assert (found.planned, found.refused, found.error["index"]) == (4, 2, 1)
    assert "no method could finish" in found.error["message"]
