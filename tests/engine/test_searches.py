"""Every search over rings selects exactly the vectors of the literal algorithm."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lexengine
from lexengine import Code, LimitExceeded, SpecError, StartError, parse_spec
from lexengine.base.control import Run
from lexengine.base.errors import Stopped
from lexengine.linalg.modules import Span
from lexengine.search.construct import code_of, construct
from lexengine.search.general import costs
from lexengine.search.general.builder import METHODS, GeneralBuilder
from lexengine.search.reference import literal_search
from tests.engine.strategies import linear_specs, seeded, vectors


def selected(code):
    return list(zip(code.generator_matrix.tolist(), code.levels, strict=True))


def by_method(spec, method, **controls):
    builder = GeneralBuilder(spec, None, [method])
    builder.complete(Run(**controls))
    return code_of(spec, builder.selection())


def check_every_method(spec):
    expected = literal_search(spec)
    code = construct(spec)
    assert selected(code) == expected
    for method in METHODS:
        assert selected(by_method(spec, method)) == expected, method
    span = Span(spec.ring, code.generator_matrix)
    assert (code.size, code.rank, code.free) == (span.size, span.rank, span.is_free)


@seeded(250)
@given(linear_specs())
def test_any_property(document):
    check_every_method(parse_spec(document))


@seeded(150)
@given(linear_specs(minimum=True))
def test_minimum_weights(document):
    check_every_method(parse_spec(document))


@seeded(120)
@given(linear_specs(), st.data())
def test_start_codes(document, data):
    other = lexengine.build(document | {"basis": "standard", "order": None})
    ring, rows = other.spec.ring, other.generator_matrix.tolist()
    stray = st.lists(vectors(ring, other.length), min_size=1, max_size=2)
    start = data.draw(st.one_of(st.just(rows[-1:]), st.just(rows[:2] * 2), stray))
    try:
        spec = parse_spec(document | {"start": start, "search": "exhaustive"})
        literal_search(spec)
    except StartError:
        with pytest.raises(StartError) as caught:
            construct(spec)
        witness = np.array([caught.value.witness])
        assert witness.any() and witness[0] in Span(ring, spec.start)
        assert not spec.condition.holds(witness)[0]
    except SpecError:
        assume(False)  # not free, or not self-orthogonal
    else:
        check_every_method(spec)


class StopsAt(Run):
    def __init__(self, level):
        super().__init__()
        self.last = level

    def check(self):
        if self.tracker.level >= self.last:
            raise Stopped("on purpose")


@seeded(100)
@given(linear_specs(), st.integers(1, 4))
def test_a_stored_checkpoint_resumes_to_the_same_code(document, level):
    spec = parse_spec(document)
    assume(level < spec.length)
    with pytest.raises(Stopped) as caught:
        construct(spec, StopsAt(level))
    checkpoint = Code.from_bytes(parse_spec(spec.document), caught.value.partial.to_bytes())
    assert checkpoint.searched >= level
    assert construct(spec, resume=checkpoint).to_json() == construct(spec).to_json()


@seeded(100)
@given(linear_specs(), st.sampled_from(["reverse", "standard"]), st.integers(1, 7))
def test_another_length_is_cut_or_continued(document, basis, length):
    code = lexengine.build(document | {"basis": basis})
    assume(code.spec.nests and code.spec.ring.size**length < 1 << 20)
    other = document | {"basis": basis, "length": length}
    assert lexengine.build(other, resume=code).to_json() == lexengine.build(other).to_json()


def dense_basis(ring, length):
    random = np.random.default_rng(1)
    while True:
        rows = random.integers(ring.size, size=(length, length))
        if Span(ring, rows).size == ring.size**length:
            return rows.tolist()


# Too large for the literal search: tables of many pages, and trees that threads share.
@pytest.mark.parametrize(
    ("ring", "length", "condition", "more"),
    [
        ("Z4", 14, {"weight": "lee", "min": 9}, {"zero_satisfies": True}),
        ("Z4", 13, {"weight": "lee", "min": 8}, {"order": "1<3<2<0"}),
        ("F3", 17, {"weight": "hamming", "min": 8}, {}),
        ("Z6", 9, {"weight": "homogeneous", "min": 6}, {"zero_satisfies": True}),
        ("Z9", 8, {"weight": "lee", "min": 10}, {"zero_satisfies": True}),
        ("F37", 5, {"weight": "hamming", "min": 4}, {}),
        ("M2(F2)", 7, {"weight": "rank", "min": 5}, {"zero_satisfies": True}),
        ("Z4", 11, {"weight": "euclidean", "multiple_of": 4, "min": 8}, {}),
        ("F2", 20, {"weight": "hamming", "in": [8, 12, 16]}, {}),
        ("Z4", 10, {"weight": "lee", "min": 5}, {"basis": None}),
        ("F5", 9, {"weight": "hamming", "min": 4}, {"basis": None}),
        ("Z8", 7, {"weight": [0, 300, 301, 300, 500, 300, 301, 300], "min": 1200}, {}),
    ],
)
def test_the_methods_agree_for_any_number_of_threads(ring, length, condition, more):
    if "basis" in more:
        more = {"basis": dense_basis(lexengine.get_ring(ring), length)}
    spec = parse_spec({"ring": ring, "length": length, "property": condition, **more})
    expected = selected(by_method(spec, costs.TABLE, threads=1))
    assert len(expected) > 1
    for method in METHODS:
        assert selected(by_method(spec, method, threads=3)) == expected, method


def test_without_memory_for_a_table_the_method_changes():
    spec = parse_spec({"ring": "F3", "length": 20, "property": {"weight": "hamming", "min": 10}})
    run = Run(memory_bytes=1 << 19)
    assert selected(construct(spec, run)) == selected(by_method(spec, costs.TABLE))
    assert run.tracker.method == costs.WORDS and run.memory.peak <= 1 << 19


def test_without_any_method_the_message_gives_the_need_and_the_level():
    spec = {"ring": "Z4", "length": 200, "property": {"weight": "lee", "min": 6}}
    with pytest.raises(LimitExceeded, match=r"needs .*iB.* after level \d+ of 200") as caught:
        lexengine.build(spec | {"limits": {"memory_bytes": 1 << 22}})
    partial = caught.value.partial
    assert 50 < partial.searched < 200 and partial.maximal is None
    assert selected(lexengine.build(spec, resume=partial)) == selected(lexengine.build(spec))


@pytest.mark.parametrize("order", ["0<1<2<3", "1<3<2<0"])
def test_the_longest_code_is_small_to_hold_and_to_store(order):
    code = lexengine.lexicode("Z4", 65_536, 2, weight="lee", order=order)
    blob, document = code.to_bytes(), code.to_json()
    assert (code.size, code.rank) == (4**65_535, 65_535)
    assert len(blob) < 1 << 20
    assert len(document["size"]) == 39_457 and document["generator_matrix"] is None
    last = Code.from_bytes(code.spec, blob).rows.dense(65_534)[0]
    assert last[0] == 1 and np.count_nonzero(last) == (2 if order[0] == "0" else 65_536)


UNCOMPILED = [
    {"ring": "Z4", "length": 5, "property": {"weight": "lee", "min": 4}, "zero_satisfies": True},
    {
        "ring": "Z6",
        "length": 3,
        "property": {"weight": "lee", "min": 3},
        "basis": ["111", "012", "001"],
    },
    {"ring": "F3", "length": 5, "property": {"weight": "hamming", "in": [3, 5]}},
    {"ring": "F3", "length": 4, "property": {"weight": [0, 300, 301], "min": 700}},
]


def test_every_method_runs_uncompiled():
    script = (
        "from tests.engine.test_searches import *\n"
        "for document in UNCOMPILED: check_every_method(parse_spec(document))"
    )
    plain = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script], env=plain, check=True
    )
