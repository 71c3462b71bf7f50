"""Plans, and the host's limits that they start from. Times are judged in the benchmarks."""

from bisect import bisect

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexengine
from lexengine import SpecError, parse_spec
from lexengine.base import host
from lexengine.base.control import Run
from lexengine.search import planner
from lexengine.search.construct import construct
from tests.engine.strategies import classic_specs, linear_specs, seeded
from tests.support.specs import OCTACODE, hamming

GIB = 1 << 30


@pytest.mark.parametrize(
    ("spec", "method"),
    [
        (hamming(1000, 4), "closed form"),
        (hamming(1000, 5), "pair sieve"),
        (hamming(100, 8), "bit planes"),
        (hamming(40, 15), "binary tree"),
        (hamming(28, 15, "F3"), "ring tree"),
        (OCTACODE | {"length": 100}, "coset table"),
        ({"ring": "Z9", "length": 16, "property": {"isotropic": True}}, "word search"),
    ],
)
def test_the_plan_names_the_method_and_about_the_memory(spec, method):
    planned, run = lexengine.plan(spec), Run()
    construct(parse_spec(spec), run)
    assert (planned.method, run.tracker.method, planned.verdict) == (method, method, "feasible")
    assert run.memory.peak / 20 < planned.memory_bytes < 20 * max(run.memory.peak, 1 << 16)


@seeded(150)
@given(st.one_of(linear_specs(), classic_specs()))
def test_no_small_spec_is_refused(spec):
    assert lexengine.plan(spec).verdict == "feasible"


@pytest.mark.parametrize("ring", ["F2", "F3", "Z4", "Z6", "F9", "M2(F2)", "F256", "Z1024", "Z4096"])
@pytest.mark.parametrize("zero_satisfies", [False, True])
def test_a_spec_that_is_built_without_a_plan_would_not_be_refused(ring, zero_satisfies):
    def spec(distance, length):
        return parse_spec(hamming(length, distance, ring) | {"zero_satisfies": zero_satisfies})

    for distance in range(1, 22):
        lengths = range(1, 65_537)
        longest = bisect(lengths, False, key=lambda n, d=distance: not planner.is_small(spec(d, n)))
        assert planner.plan(spec(distance, longest), 8 * GIB, 2).verdict != "infeasible"


@seeded(60)
@given(st.sampled_from(["F2", "Z4", "F9", "M2(F2)", "Z4096"]), st.integers(1, 65_536), st.data())
def test_any_length_has_a_plan_in_plain_numbers(ring, length, data):
    found = lexengine.plan(hamming(length, data.draw(st.integers(1, length)), ring)).to_json()
    assert 0 < found["seconds"] <= 1e30 and 0 <= found["memory_bytes"] < 2**53


@pytest.mark.parametrize("spec", [hamming(5000, 9), hamming(4000, 30, "F9"), hamming(900, 8, "Z4")])
def test_a_hopeless_spec_gets_the_longest_length_that_would_do(spec):
    def verdict(length):
        return planner.plan(parse_spec(spec | {"length": length}), 8 * GIB, 2).verdict

    refused = planner.plan(parse_spec(spec), 8 * GIB, 2)
    assert refused.verdict == "infeasible" and f"{refused.longest_length:,}" in refused.refusal
    assert verdict(refused.longest_length) == "feasible" != verdict(refused.longest_length + 1)


def test_a_containers_limits_bind(tmp_path):
    (tmp_path / "membership").write_text("0::/pod/job\n")
    (tmp_path / "pod/job").mkdir(parents=True)
    (tmp_path / "pod/job/cpu.max").write_text("max 100000\n")
    (tmp_path / "pod/job/memory.max").write_text("max\n")
    (tmp_path / "pod/cpu.max").write_text("50000 100000\n")
    (tmp_path / "pod/memory.max").write_text(f"{GIB // 4}\n")
    places = tmp_path, tmp_path / "membership"
    assert (host.cores(*places), host.memory(*places)) == (1, GIB // 4)


def test_a_python_predicate_is_a_property():
    def lee(word):
        return sum(min(x, 4 - x) for x in word) >= 3

    own = lexengine.lexicode("Z4", 5, property=lee)
    named = lexengine.lexicode("Z4", 5, 3, weight="lee")
    assert own.generator_matrix.tolist() == named.generator_matrix.tolist()


@pytest.mark.parametrize("arguments", [{}, {"weight": "lee"}, {"distance": 2, "threads": 0}])
def test_bad_plain_arguments(arguments):
    with pytest.raises(SpecError, match=r"^(distance|threads): "):
        lexengine.lexicode("Z4", 5, **arguments)
