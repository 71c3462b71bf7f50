"""The classical construction."""

from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given

import lexengine
from lexengine import Code, LimitExceeded, parse_spec
from lexengine.base.control import Run
from lexengine.codes.classic import ClassicCode
from lexengine.search.classic.builder import build_classic
from lexengine.search.classic.estimate import SIEVE, WALK
from lexengine.search.classic.literal import literal_words
from lexengine.search.construct import construct
from tests.engine.strategies import classic_specs, seeded


def classic(ring, length, distance, **fields):
    return lexengine.lexicode(ring, length, distance, construction="classic", **fields)


def listed(code):
    return list(zip(code.rows.dense().tolist(), code.row_levels.tolist(), strict=True))


@seeded(250)
@given(classic_specs())
def test_each_method_keeps_the_literal_words_from_any_checkpoint(document):
    spec = parse_spec(document)
    expected, whole = literal_words(spec), construct(spec)
    assert listed(whole) == expected
    level = spec.length // 2
    early = whole.row_levels <= level
    half = ClassicCode.of(spec, whole.rows.dense()[early], whole.row_levels[early], level)
    half = Code.from_bytes(spec, half.to_bytes())
    assert listed(construct(spec, resume=half)) == expected
    for method, known in product((SIEVE, WALK), (None, half)):
        assert listed(build_classic(spec, Run(), known, method)) == expected, method


@seeded(100)
@given(classic_specs())
def test_additive_and_linear_are_as_defined(document):
    code = lexengine.build(document)
    ring, words = code.spec.ring, code.rows.dense()

    def inside(vectors):
        return {*map(bytes, vectors.reshape(-1, code.length))} <= {*map(bytes, words)}

    additive = code.size > 0 and all(inside(ring.add[word, words]) for word in words)
    assert code.additive == additive
    assert code.linear == (additive and inside(ring.mul[:, words]))
    assert (code.rank is None) == (not code.linear)


@pytest.mark.parametrize(("ring", "length", "distance"), [("F3", 11, 3), ("Z300", 2, 2)])
def test_the_methods_agree_past_one_slice(ring, length, distance):
    spec = classic(ring, length, distance).spec
    sieved, walked = (build_classic(spec, Run(), method=method) for method in (SIEVE, WALK))
    assert listed(sieved) == listed(walked)


def test_the_hexacode():
    code = classic("F4", 6, 4)
    assert (code.size, code.linear, code.rank, code.free) == (64, True, 3, True)
    assert Counter(np.count_nonzero(code.rows.dense(), axis=1).tolist()) == {0: 1, 4: 45, 6: 18}


def test_linear_over_a_nim_field_and_only_additive_over_f8():
    """Conway and Sloane, Lexicographic codes (1986): base 2^a adds, base 2^(2^a) multiplies."""
    assert classic("Nim16", 4, 3).linear
    over_f8 = classic("F8", 4, 3)
    assert (over_f8.additive, over_f8.linear, over_f8.rank) == (True, False, None)
    assert not classic("F3", 8, 4).additive


def test_the_759_octads_form_a_steiner_system():
    octads = classic("F2", 24, 8, words={"weight": "hamming", "in": [8]}).rows.dense()
    assert len(octads) == 759
    fives = {five for octad in octads for five in combinations(np.flatnonzero(octad).tolist(), 5)}
    assert len(fives) == 42_504  # every five of the 24 places


def test_no_word_at_all():
    document = classic("Z4", 3, 2, words={"weight": "hamming", "min": 4}).to_json()
    assert (document["size"], document["codewords"], document["additive"]) == ("0", [], False)


def test_a_python_predicate():
    code = classic("Z4", 3, 2, words=lambda x: x[0] == 3)
    assert code.rows.dense().tolist() == [[3, x, x] for x in range(4)]


def test_too_many_words_are_refused_by_the_plan_and_stopped_in_the_search():
    spec = {"ring": "F2", "length": 40, "construction": "classic"}
    spec["property"] = {"weight": "hamming", "min": 3}
    plan = lexengine.plan(spec)
    assert plan.verdict == "infeasible"
    assert "33,554,432 entries" in plan.refusal
    with pytest.raises(LimitExceeded, match="may have 838,860 words") as caught:
        lexengine.build(spec, insist=True)
    assert (caught.value.partial.searched, caught.value.partial.size) == (24, 2**19)


def test_the_walk_stands_in_when_the_sieve_does_not_fit():
    run, expected = Run(memory_bytes=8 << 20), classic("F3", 8, 4)
    assert listed(build_classic(expected.spec, run, method=SIEVE)) == listed(expected)
    assert run.tracker.method == WALK
