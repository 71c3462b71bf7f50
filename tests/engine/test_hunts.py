"""Hunts: their requests, their answers by the definitions, and the codes that they must reach."""

import os
import subprocess
import sys
from itertools import islice

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from lexengine import SpecError, build, get_ring, hunt, hunt_table, lexicode, linear_code
from lexengine.base import Run, Stopped
from lexengine.hunts import Found, hunt_slice, lexicode_spec, parse_hunt, run_hunt, warm_up
from lexengine.hunts.bch import bch_code
from lexengine.hunts.orbits.explorer import Explorer
from lexengine.hunts.orbits.factors import Factoring
from lexengine.hunts.request import Goal
from lexengine.rings import get_weight
from tests.engine import brute
from tests.engine.strategies import RINGS, seeded, spaces

PATIENCE = 60  # seconds, for hunts that end by themselves long before


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    warm_up()


def minimum_of(code):
    words = brute.words_of(code)
    assert len(words) == code.size
    return int(code.weight.steps[words[words.any(axis=1)]].sum(axis=1).min()) * code.weight.unit


def found_of(ring, rows, weight="hamming"):
    code = build({"construction": "span", "ring": ring, "start": rows, "weight": weight})
    return Found.of(code, code.minimum_weight(), "given")


def until(request, is_enough, known=()):
    """The codes of a hunt that is stopped at the first good enough one, and so needs no timing."""
    run, founds = Run(threads=1, seconds=PATIENCE), []

    def hear(found):
        founds.append(found)
        if is_enough(found):
            run.stop()

    with pytest.raises(Stopped):
        hunt_slice(parse_hunt(request), 0, run, known, hear)
        run.check()
    return founds


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"length": 8}, "/distance", "two of length, distance and size"),
        ({"length": 8, "distance": 3, "size": 4}, "/size", "two of length, distance and size"),
        ({"length": 8, "distance": 0}, "/distance", "above 0"),
        ({"length": 8, "distance": 9}, "/distance", "weighs more than 8"),
        ({"length": 513, "distance": 3}, "/length", "from 1 to 512"),
        ({"length": 8, "size": 257}, "/size", "so many words"),
        ({"length": 8, "size": 1}, "/size", "from 2"),
        ({"length": 8, "size": "9^9999"}, "/size", "from 2"),
        ({"length": 8, "size": "many"}, "/size", '"many"'),
        ({"size": "2^500", "distance": 100}, "/size", "up to 512"),
        ({"length": {"from": 9, "to": 8}}, "/length/to", "at least"),
        ({"length": {"from": 4}}, "/length/to", "required"),
        ({"length": {"from": 4, "to": 8}, "size": 4}, "/size", "a table seeks the size"),
        ({"length": 8, "distance": 3, "seconds": 0}, "/seconds", "above 0"),
        ({"length": 8, "distance": 3, "weight": [0, 0]}, "/weight", "all weigh 0"),
        ({"length": 8, "distanse": 3}, "/distanse", 'did you mean "distance"'),
        ({"ring": "M2(F2)", "length": 4, "size": 2, "self_orthogonal": True},
         "/self_orthogonal", "commutative"),
        ({"spec": {}}, "/ring", 'beside "spec"'),
        ({"ring": None, "spec": {"ring": "F2"}}, "/spec/length", "required"),
        ({"ring": None, "spec": {"ring": "F2", "length": 4, "property": {"isotropic": True}}},
         "/spec", "classic"),
    ],
)  # fmt: skip
def test_a_bad_request_is_refused(fields, pointer, words):
    with pytest.raises(SpecError) as caught:
        parse_hunt({"ring": "F2", **fields})
    assert caught.value.pointer == pointer and words in caught.value.message


CONSTANT_WEIGHT = {
    "ring": "F2",
    "length": 9,
    "construction": "classic",
    "property": {"weight": "hamming", "min": 4},
    "words": {"weight": "hamming", "in": [3]},
}


@pytest.mark.parametrize(
    "fields",
    [
        {"ring": "z/4z", "weight": "Lee", "length": "24", "distance": 12, "free": True},
        {"ring": "F4", "size": "4^40", "distance": 5, "seed": 3},
        {"ring": "Z6", "weight": [0, 1, "1/2", 2, 1, 1], "length": 5, "size": 30},
        {"ring": "Z9", "weight": "homogeneous", "length": {"from": 2, "to": 6}, "distance": "3/2"},
        {"ring": "F3", "length": {"from": 2, "to": 6}, "self_orthogonal": True},
        {"spec": CONSTANT_WEIGHT, "size": 9},
    ],
)
def test_a_request_is_read_back_from_its_document(fields):
    request = parse_hunt(fields)
    again = parse_hunt(request.document)
    assert again.document == request.document
    for name in ("sought", "lengths", "least", "most_distance", "free", "self_orthogonal"):
        assert getattr(again, name) == getattr(request, name)


def test_what_the_api_calls_loads_no_numba():
    script = (
        "import sys; from lexengine.hunts import atlas, parse_hunt\n"
        "request = parse_hunt({'ring': 'Z4', 'weight': 'lee', 'length': 8, 'distance': 6})\n"
        "best = request.best(atlas(['Z4']))\n"
        "assert request.is_optimal(best) and request.upper_bound() and best[0].code().to_json()\n"
        "request.lexicodes()\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_each_question_has_its_own_order():
    pair, triple = found_of("F2", ["1100", "0011"]), found_of("F2", ["1100", "0110", "0011"])
    single, short = found_of("F2", ["1111"]), found_of("F2", ["110", "011"])
    twin, other_ring = found_of("F2", ["1010", "0101"]), found_of("F3", ["1011", "0112"])
    every = [pair, twin, single, other_ring, triple, short]

    def best(**fields):
        return parse_hunt({"ring": "F2", **fields}).best(every)

    assert best(length=4, distance=2) == [triple]
    assert best(length=4, distance=2, self_orthogonal=True) == [pair]
    assert best(length=4, size=2) == [single]
    assert best(size=3, distance=2) == [short]
    assert best(length=5, distance=2) == []
    assert best(length={"from": 3, "to": 4}) == [short, triple, single]
    assert best(length={"from": 4, "to": 4}, distance={"from": 1, "to": 2}) == [triple]


@settings(seeded(40), phases=[Phase.generate])  # a timed search cannot be replayed
@given(st.data())
def test_an_answer_is_what_it_says(data):
    given, ring, length = data.draw(spaces(vectors_at_most=5000))
    weight = get_weight(ring, data.draw(brute.weights(ring).filter(lambda w: any(w))))
    distance = weight.of(
        data.draw(st.lists(st.integers(1, ring.size - 1), min_size=1, max_size=length))
    )
    distance = distance or max(weight.values)
    free, orthogonal = data.draw(st.booleans()), ring.is_commutative and data.draw(st.booleans())
    request = parse_hunt(
        {"ring": given, "weight": weight.document, "length": length, "distance": distance,
         "free": free, "self_orthogonal": orthogonal, "seconds": PATIENCE}
    )  # fmt: skip
    told = []
    hunt_slice(request, 0, Run(threads=1, seconds=0.1), (), told.append)
    for found in told:
        code, rows = found.code(), found.spec.start
        assert found.spec.construction == "span" and found.length == length
        assert minimum_of(code) == found.minimum_weight >= distance
        assert code.size <= request.most_words(*request.least[:2]).size
        assert not free or code.free
        assert not orthogonal or not brute.dots(ring, rows, rows).any()
    assert [request.best(told[: i + 1]) for i in range(len(told))] == [[found] for found in told]


def test_a_hunt_is_no_worse_than_the_lexicode(monkeypatch):
    monkeypatch.setattr("lexengine.hunts.chase.Chase.explore", lambda *_: None)
    code = hunt("Z4", weight="lee", length=12, distance=6, free=True, seconds=PATIENCE)
    assert code.size == lexicode("Z4", 12, 6, weight="lee").size
    assert code.how == "the default lexicode"
    unfree = lexicode("Z4", 8, 4, weight="lee", zero_satisfies=True)
    assert hunt("Z4", weight="lee", length=8, distance=4).size == unfree.size == 2**11


@pytest.mark.parametrize(
    ("fields", "length", "size", "distance"),
    [
        ({"ring": "F3", "length": 12, "distance": 6}, 12, 3**6, 6),  # the ternary Golay code
        ({"ring": "F2", "length": 24, "size": 4000}, 24, 2**12, 8),  # the binary one
        ({"ring": "F4", "size": 1000, "distance": 5}, 10, 4**5, 5),
        ({"ring": "Z4", "weight": "lee", "length": 8, "distance": 6}, 8, 256, 6),  # the octacode
        ({"ring": "F2", "length": 8, "distance": 2, "self_orthogonal": True}, 8, 16, 2),
        ({"ring": "F16", "length": 17, "distance": 7}, 17, 16**11, 7),  # Reed and Solomon's
    ],
)
def test_a_hunt_stops_at_an_upper_bound(fields, length, size, distance):
    code = hunt(**fields, seconds=PATIENCE)
    assert code.optimal and (code.length, code.size) == (length, size)
    assert code.known_minimum_weight >= distance
    sought = {"length": length, "size": size, "distance": distance}[code.upper_bound["sought"]]
    assert code.upper_bound["value"] == str(sought)
    assert build(code.spec.document).hash == code.hash


@pytest.mark.parametrize(
    ("fields", "size"),
    [
        # The lifted Golay code, and Kerdock's code (Hammons and others, 1994).
        ({"ring": "Z4", "weight": "lee", "length": 24, "distance": 12}, 4**12),
        ({"ring": "Z4", "weight": "lee", "length": 32, "distance": 28}, 4**6),
        # Goethals' code, which is not free.
        ({"ring": "Z4", "weight": "lee", "length": 8, "distance": 8}, 2**5),
        # Preparata's code, whose size is past a float's precision.
        ({"ring": "Z4", "weight": "lee", "length": 32, "distance": 6}, 4**26),
        # The quadratic residue code.
        ({"ring": "F4", "length": 18, "distance": 8}, 4**9),
    ],
)
def test_famous_codes_are_reached(fields, size):
    last = until(fields, lambda found: found.size >= size)[-1]
    same = linear_code(last.spec.ring, last.spec.start, weight=last.spec.weight)
    assert same.size == size and same.minimum_weight() == fields["distance"]


@pytest.mark.parametrize("method", ["by_rows", "by_columns"])
@pytest.mark.parametrize(
    ("ring", "weight", "goal"),
    [
        ("F2", "hamming", Goal(15, 6, 2**5)),
        ("F4", "hamming", Goal(12, 6, 4**4)),
        ("Z4", "lee", Goal(9, 6, 4**3)),
        ("Z6", "lee", Goal(8, 5, 6**3)),
        ("Z9", "homogeneous", Goal(8, 10, 9**3)),
        ("M2(F2)", "rank", Goal(7, 5, 16**2)),
        ("F3", [0, 1, 2], Goal(10, 5, 3**3)),
    ],
)
def test_each_method_screens_small_codes_exactly(method, ring, weight, goal):
    request = parse_hunt({"ring": ring, "weight": weight, "length": goal.length, "distance": 1})
    explorer = Explorer(request, Factoring(request.ring), "seed")
    leads = filter(None, (getattr(explorer, method)(goal, lambda: None) for _ in range(2000)))
    leads = [lead for lead in islice(leads, 12) if not len(lead.draft.relations)]
    assert leads
    for draft, distance, _ in leads:
        bare = linear_code(ring, draft.rows, weight=weight)
        assert bare.size == draft.size and bare.minimum_weight() >= distance * request.weight.unit


@pytest.mark.parametrize("given", RINGS, ids=lambda given: str(given)[:12])
def test_factors_multiply_to_their_binomial(given):
    factoring = Factoring(ring := get_ring(given))
    for size in (1, 4, 6, 7, 9, 15):
        for twist in ring.units[factoring.is_central[ring.units]][:3].tolist():
            factors, roots = factoring.factors(size, twist), factoring.by_root(size, twist)
            assert factoring.product(factors).tolist() == factoring.binomial(size, twist).tolist()
            assert not roots or all(roots.count(f) == len(f) - 1 for f in factors)


def test_factors_over_a_field_are_as_many_as_the_cyclotomic_cosets():
    for q, size in [(2, 63), (2, 47), (3, 26), (4, 21), (5, 24), (9, 20)]:
        cosets = {frozenset(i * q**j % size for j in range(size)) for i in range(size)}
        factors = Factoring(get_ring(f"F{q}")).factors(size, 1)
        assert [len(f) - 1 for f in factors] == sorted(map(len, cosets))


@pytest.mark.parametrize("ring", ["F2", "F3", "F4", "F8", "Z4", "Z9", "M2(F2)"])
def test_a_bch_code_has_the_distance_that_it_claims(ring):
    size, factoring = get_ring(ring).size, Factoring(get_ring(ring))
    for fields in (
        {"length": 15, "distance": 5},
        {"length": 9, "distance": 4},
        {"length": 17, "size": size**8},
        {"size": size**5, "distance": 6},
    ):
        request = parse_hunt({"ring": ring, **fields})
        draft = bch_code(request, factoring, request.least)
        bare = linear_code(ring, draft.rows)
        assert request.best_of([(Goal(bare.length, draft.floor, bare.size), draft)])
        assert bare.size == draft.size and bare.minimum_weight() >= draft.floor
        joined = linear_code(ring, draft.beside_repetition().rows)
        assert (joined.size, joined.minimum_weight()) == (size * draft.size, draft.floor)


def test_a_reed_solomon_code_needs_no_search():
    code = hunt("F256", length=60, distance=21, seconds=PATIENCE)
    assert code.optimal and code.size == 256**40 and code.how.startswith("a BCH code")


def test_a_table_is_told_when_its_time_is_cut_short():
    request, told = parse_hunt({"ring": "F3", "length": {"from": 20, "to": 22}}), []

    def cut(_):
        run.clock.limit = run.clock.elapsed if run.clock.elapsed > 1 else PATIENCE

    run = Run(threads=1, seconds=PATIENCE, on_progress=cut)
    hunt_slice(request, 0, run, (), told.append)
    assert {found.length for found in told} >= {20}


def test_a_slice_starts_from_its_neighbours_and_tells_only_what_is_better():
    golay = Found.of(lexicode("F2", 24, 8), 8, "the Golay code")
    first = until({"ring": "F2", "length": 21, "distance": 7}, lambda _: True, [golay])[0]
    assert (first.size, first.minimum_weight) == (2**10, 7)
    assert first.how == "the Golay code, shortened by 2 columns, punctured by 1 column"
    request, told = parse_hunt({"ring": "F2", "length": 24, "distance": 8}), []
    hunt_slice(request, 0, Run(seconds=PATIENCE), [golay], told.append)
    assert told == [] and request.is_done([golay])


def test_a_table_has_true_entries_and_none_that_another_implies():
    request = parse_hunt(
        {"ring": "Z4", "weight": "lee", "length": {"from": 2, "to": 6}, "seconds": 3}
    )
    best = run_hunt(request).best
    assert {found.length for found in best} == {2, 3, 4, 5, 6}
    for found in best:
        assert minimum_of(found.code()) == found.minimum_weight
        rivals = [f for f in best if f.length == found.length and f.size >= found.size]
        assert [f for f in rivals if f.minimum_weight >= found.minimum_weight] == [found]
    codes = hunt_table("F3", (11, 12), distance={"from": 5, "to": 6}, seconds=PATIENCE)
    assert [(code.length, code.size) for code in codes] == [(11, 729), (11, 243), (12, 729)]


def test_where_only_zero_will_do():
    code = hunt("F5", weight="lee", length=3, distance=6, seconds=PATIENCE)
    assert code.size == 1 and code.optimal and code.known_minimum_weight is None
    with pytest.raises(SpecError, match="hunt_table"):
        hunt("F2", length={"from": 1, "to": 2})


def test_the_papers_algorithm_builds_a_free_result():
    code = hunt("Z4", weight="lee", length=8, distance=6, free=True, seconds=PATIENCE)
    rows = build(lexicode_spec(code)).rows.dense()[: code.rank]
    assert brute.as_set(brute.span(code.ring, rows)) == brute.as_set(brute.words_of(code))
    assert lexicode_spec(found_of("Z4", ["22"], "lee")) is None


def test_a_hunt_for_words_stops_at_johnsons_bound():
    outcome = run_hunt(parse_hunt({"spec": CONSTANT_WEIGHT, "seconds": PATIENCE}))
    words = outcome.best[0].code().rows.dense()
    assert outcome.optimal and len(words) == 12 > build(CONSTANT_WEIGHT).size
    assert (words.sum(axis=1) == 3).all() and np.triu(words @ words.T, 1).max() == 1


def test_a_small_hunt_runs_uncompiled():
    script = "import lexengine; assert lexengine.hunt('F3', length=6, distance=3, seconds=60).tried"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
