"""The ring tree, with windows and slices so small that little specs reach every part of it."""

from contextlib import contextmanager
from itertools import cycle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexengine
from lexengine import get_ring, parse_spec
from lexengine.base.control import Run
from lexengine.linalg.packing import Packing, plus
from lexengine.rings.weights import get_weight
from lexengine.search import prices
from lexengine.search.construct import code_of
from lexengine.search.general import costs
from lexengine.search.general.builder import GeneralBuilder
from lexengine.search.general.tree import crew
from lexengine.search.reference import literal_search
from tests.engine.strategies import (
    RINGS,
    bases,
    linear_specs,
    respectful_orders,
    seeded,
    spaces,
    weight_conditions,
)
from tests.engine.test_searches import by_method, selected

WINDOWS = st.sampled_from([(1, 0), (0, 0), (1, 1), (2, 1), (1, 2)])


@contextmanager
def in_small_steps(window):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(costs, "window_columns", lambda size: window if size < 17 else (1, 0))
        patch.setattr(costs, "MEMO_BYTES", 512)
        patch.setattr(costs, "SLICE", 2e-5)
        patch.setattr(crew, "_FIRST_FUEL", 2000)
        patch.setattr(crew, "_FIRST_WORDS", 4)
        yield


def by_tree(spec, window, threads):
    builder, run = GeneralBuilder(spec, None, [costs.TREE]), Run(threads=threads)
    with in_small_steps(window):
        builder.complete(run)
    assert run.tracker.method in (costs.TREE, "") or spec.condition.low == 0
    return selected(code_of(spec, builder.selection()))


@pytest.mark.parametrize("ring", [*RINGS, "Z8 x F2 x F3", "F27", "Z100"], ids=str)
def test_packed_vectors_add_as_the_ring_does(ring):
    ring = get_ring(ring)
    packing = Packing(ring)
    assert packing.most_columns == costs.tree_columns(ring)
    assert len(set(packing.symbols.tolist())) == ring.size
    a, b = np.random.default_rng(1).integers(ring.size, size=(2, 50, packing.most_columns))
    pairs = zip(packing.pack(a), packing.pack(b) + packing.fields.gaps, strict=True)
    assert [plus(packing.fields, *pair) for pair in pairs] == packing.pack(ring.add[a, b]).tolist()


@seeded(80)
@given(linear_specs(minimum=True), WINDOWS, st.integers(1, 3))
def test_it_is_the_literal_search(document, window, threads):
    spec = parse_spec(document | {"self_orthogonal": False})
    assert by_tree(spec, window, threads) == literal_search(spec)


@st.composite
def longer_specs(draw):
    """Too long for the literal search, and at any rate."""
    given, ring, length = draw(spaces(vectors_at_most=1 << 18))
    length += 7 * (ring.size == 2) + 2 * (ring.size == 3)
    condition = draw(weight_conditions(ring, length, minimum=True))
    steps = get_weight(ring, condition["weight"])
    condition["min"] = str(draw(st.integers(2, 8)) * length * sum(steps.values) / ring.size / 8)
    return {
        "ring": given,
        "length": length,
        "property": condition,
        "order": draw(
            st.one_of(st.none(), respectful_orders(ring), st.permutations(range(ring.size)))
        ),
        "basis": draw(st.one_of(st.just("reverse"), bases(ring, length))),
        "zero_satisfies": draw(st.booleans()),
        "search": draw(st.sampled_from(["exhaustive", "first"])),
    }


@seeded(100)
@given(longer_specs(), WINDOWS, st.integers(1, 3), st.integers(0, 4))
def test_it_is_the_coset_table(document, window, threads, start):
    if start == 4:
        rows = lexengine.build(document | {"basis": "standard"}).generator_matrix.tolist()
        document = document | {"start": rows[-1:] or None, "search": "exhaustive"}
    spec = parse_spec(document)
    assert by_tree(spec, window, threads) == selected(by_method(spec, costs.TABLE))


@pytest.mark.parametrize(
    ("ring", "length", "weight", "least", "zero"),
    [
        ("Z4", 21, "lee", 14, True),
        ("F3", 27, "hamming", 14, False),
        ("F5", 19, "hamming", 9, False),
        ("Z9", 12, "homogeneous", 8, True),
        ("M2(F2)", 12, "rank", 7, False),
    ],
)
def test_beyond_the_tables_another_window_and_the_analysis_agree(ring, length, weight, least, zero):
    condition = {"weight": weight, "min": least}
    spec = parse_spec(
        {"ring": ring, "length": length, "property": condition, "zero_satisfies": zero}
    )
    code = lexengine.build(spec)
    with pytest.MonkeyPatch.context() as patch:
        inner, outer = costs.window_columns(spec.ring.size)
        patch.setattr(costs, "window_columns", lambda size: (inner - 1, outer))
        assert selected(by_method(spec, costs.TREE, threads=1)) == selected(code)
    assert lexengine.linear_code(ring, code.generator_matrix).minimum_weight(weight) >= least


@pytest.mark.parametrize("zero", [False, True])
@pytest.mark.parametrize(
    ("ring", "length", "least"), [("Z4", 14, 7), ("Z8", 9, 5), ("Z9", 8, 4), ("Z6", 10, 6)]
)
def test_classes_stay_open_when_threads_come_and_go(ring, length, least, zero, monkeypatch):
    """In Hamming's weight a small quotient decides, so most of the tree is skipped by class."""
    condition = {"weight": "hamming", "min": least}
    spec = parse_spec(
        {"ring": ring, "length": length, "property": condition, "zero_satisfies": zero}
    )
    expected, counts = selected(by_method(spec, costs.TABLE)), cycle([3, 3, 1, 2])
    monkeypatch.setattr(crew.Crew, "_afford", lambda *_: next(counts))
    assert by_tree(spec, (1, 0), 3) == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_a_level_that_the_residue_field_rules_out_is_not_walked_over_the_ring(threads):
    spec = parse_spec({"ring": "Z256", "length": 9, "property": {"weight": "hamming", "min": 5}})
    builder = GeneralBuilder(spec, None, [costs.TREE])
    builder.complete(Run(threads=threads))
    assert builder.cosets.size == 256**2
    assert builder._trees[0].spent / prices.TREE_FUEL < 1e8  # in steps of the walk, not by a clock
