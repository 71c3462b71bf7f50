"""A search that is stopped within a level goes on from where it stood."""

import json
from functools import partial
from itertools import cycle
from unittest.mock import patch

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lexengine
from lexengine import Code, parse_spec
from lexengine.base.control import Run
from lexengine.base.errors import SpecError, Stopped
from lexengine.search.binary import lowrate_classes, sieve
from lexengine.search.binary.builder import BinaryBuilder
from lexengine.search.binary.planes import Planes
from lexengine.search.classic import estimate, supports, walk
from lexengine.search.classic import sieve as classic_sieve
from lexengine.search.classic.builder import build_classic
from lexengine.search.classic.literal import literal_words
from lexengine.search.construct import _selection_of, code_of, construct
from lexengine.search.general import costs, words
from lexengine.search.general.builder import GeneralBuilder
from lexengine.spec.classic import constant_weight
from tests.engine.strategies import classic_specs, seeded
from tests.engine.test_classic import listed
from tests.engine.test_searches import dense_basis
from tests.engine.test_tree import in_small_steps
from tests.engine.test_word_rules import ruled_specs
from tests.support.specs import hamming


def place(selection):
    return selection.searched, json.dumps(selection.bookmarks, sort_keys=True)


class StopsOnProgress(Run):
    def __init__(self, builder, threads):
        super().__init__(threads=threads)
        self.builder, self.began, self.gains = builder, place(builder.selection()), 0

    def check(self):
        self.gains += place(self.builder.selection()) != self.began
        if self.gains == 3:
            raise Stopped("on purpose")


def by_many_checkpoints(spec, make_builder):
    """The code, and the most stops in one level. A search that began its level anew would come to
    the same place twice."""
    known, places = None, []
    while True:
        builder = make_builder(known)
        try:
            builder.complete(StopsOnProgress(builder, 1 + len(places) % 3))
        except Stopped:
            stored = code_of(spec, builder.selection()).to_bytes()
            known = _selection_of(Code.from_bytes(spec, stored))
            assert place(known) not in places
            places.append(place(known))
        else:
            levels = [level for level, _ in places]
            return code_of(spec, builder.selection()), max(map(levels.count, levels))


def lee(length, least, **more):
    return {"ring": "Z4", "length": length, "property": {"weight": "lee", "min": least}, **more}


@pytest.mark.parametrize(
    ("document", "method"),
    [
        (hamming(18, 9, "F3"), costs.TREE),
        (lee(14, 9, order="1<3<2<0", zero_satisfies=True), costs.TREE),
        (lee(13, 8, order="0<2<1<3", zero_satisfies=True, search="exhaustive"), costs.TREE),
        (lee(11, 8, basis=dense_basis(lexengine.get_ring("Z4"), 11)), costs.TREE),
        (lee(11, 7), costs.WORDS),
        (lee(9, 5, basis=dense_basis(lexengine.get_ring("Z4"), 9)), costs.WORDS),
        (hamming(11, 2, "F3"), costs.WORDS),  # here the time goes into one vector's words
    ],
)
def test_over_any_ring(document, method, monkeypatch):
    spec = parse_spec(document)
    expected = lexengine.build(spec)
    monkeypatch.setattr(words, "_SLICE_FUEL", 20_000)
    with in_small_steps((1, 1)):
        code, stops = by_many_checkpoints(spec, partial(GeneralBuilder, spec, methods=[method]))
    assert code.to_bytes() == expected.to_bytes() and stops >= 3


@pytest.mark.parametrize(("length", "distance"), [(33, 13), (35, 14), (47, 21), (54, 26)])
def test_binary(length, distance, monkeypatch):
    spec = parse_spec(hamming(length, distance))
    expected = lexengine.build(spec)
    monkeypatch.setattr(lowrate_classes, "_SLICE_WORK", 500)
    with in_small_steps((4, 1)):
        code, stops = by_many_checkpoints(spec, partial(BinaryBuilder, length, distance))
    assert code.to_bytes() == expected.to_bytes() and stops >= 3


def test_the_pair_sieve(monkeypatch):
    spec = parse_spec(hamming(70, 6))
    expected = lexengine.build(spec)
    monkeypatch.setattr(sieve, "_SLICE_SYNDROMES", 4)
    scanner = partial(sieve.Sieve, window_bits=2)
    code, stops = by_many_checkpoints(spec, partial(BinaryBuilder, 70, 6, scanner=scanner))
    assert code.to_bytes() == expected.to_bytes() and stops >= 3


@pytest.mark.parametrize(("length", "distance"), [(60, 7), (40, 10)])
def test_the_bit_planes(length, distance, monkeypatch):
    spec = parse_spec(hamming(length, distance))
    expected = lexengine.build(spec)
    monkeypatch.setattr("lexengine.search.binary.planes._WORTH_A_THREAD", 64)
    monkeypatch.setattr("lexengine.search.binary.planes._SLICE_STEPS", 1024)
    make = partial(BinaryBuilder, length, distance, scanner=Planes)
    code, stops = by_many_checkpoints(spec, make)
    assert code.to_bytes() == expected.to_bytes() and stops >= 3


def classic_by_many_checkpoints(spec, fuel):
    """As above. The methods take turns, a slice each."""

    class StopsAfterASlice(Run):
        def report(self, **progress):
            reached = self.checkpoint.take()
            if reached.bookmarks and place(reached) not in places[-1:]:
                raise Stopped("on purpose")

    methods = [estimate.WALK] + [estimate.SIEVE] * (not spec.rules.edit_metric)
    methods = cycle(methods + [estimate.SUPPORTS] * estimate.has_constant_weight(spec))
    code, known, places = None, None, []
    with (
        patch.object(walk, "SLICE_FUEL", fuel),
        patch.object(supports, "SLICE_FUEL", fuel // 16),
        patch.object(classic_sieve, "SLICE_FUEL", fuel),
    ):
        while code is None:
            try:
                code = build_classic(spec, run := StopsAfterASlice(), known, next(methods))
            except Stopped:
                known = Code.from_bytes(spec, run.checkpoint.take().to_bytes())
                assert place(known) not in places
                assert known.row_levels.max(initial=0) <= known.searched
                places.append(place(known))
    levels = [level for level, _ in places]
    return code, max(map(levels.count, levels), default=0)


@seeded(120)
@given(classic_specs() | ruled_specs(), st.integers(100, 1000))
def test_classic_codes_keep_the_literal_words(document, fuel):
    spec = parse_spec(document)
    try:
        expected = literal_words(spec)
    except SpecError:
        assume(False)
    assert listed(classic_by_many_checkpoints(spec, fuel)[0]) == expected


@pytest.mark.parametrize(
    "document",
    [
        hamming(7, 3, "F3") | {"order": "2<0<1"},
        hamming(13, 4) | {"words": constant_weight(5)},
        hamming(10, 1) | {"words": constant_weight(4), "basis": "standard"},
    ],
)
def test_a_classic_level_goes_on_where_it_stood(document):
    spec = parse_spec(document | {"construction": "classic"})
    code, stops = classic_by_many_checkpoints(spec, 400)
    assert listed(code) == literal_words(spec) and stops >= 3


def test_the_error_of_a_stopped_build_has_the_bookmarks_and_a_longer_code_takes_them():
    class StopsInLevel(Run):
        def check(self):
            reached = self.checkpoint.take()
            if reached.searched == 25 and reached.bookmarks[costs.TREE][-1][0] == 26:
                raise Stopped("on purpose")

    spec, longer = parse_spec(hamming(26, 15, "F3")), parse_spec(hamming(27, 15, "F3"))
    with pytest.raises(Stopped) as caught:
        construct(spec, StopsInLevel())
    reached = Code.from_bytes(spec, caught.value.partial.to_bytes())
    assert reached.cut(longer).bookmarks == reached.bookmarks
    assert not reached.cut(spec.with_length(25)).bookmarks
    assert lexengine.build(longer, resume=reached).to_bytes() == lexengine.build(longer).to_bytes()
