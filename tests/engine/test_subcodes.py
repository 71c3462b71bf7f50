"""Theorem 4.8 does not extend to codes that are not free. See docs/mathematics.md."""

import itertools
from collections import Counter

import numpy as np

import lexengine
from experiments import subcodes
from lexengine.batches.choices import random_order
from lexengine.search.reference import literal_search

BROKEN = {(0, 2), (0, 6), (2, 0), (6, 0), (2, 2), (6, 6)}
CODE = [[0, 0], [0, 4], [4, 0], [4, 4]]


def test_a_code_over_z8_lies_in_no_lexicode():
    ring, bases = lexengine.get_ring("Z8"), 0
    assert {(u * x % 8, u * y % 8) for u in (1, 3, 5, 7) for x, y in BROKEN} == BROKEN
    for a, b, c, d in itertools.product(range(8), repeat=4):
        if (a * d - b * c) % 2:
            bases += 1
            fields = {"basis": [[a, b], [c, d]], "order": random_order(ring, 1, bases)}
            spec = {"ring": ring, "length": 2, "property": lambda x: x not in BROKEN, **fields}
            rows = [row for row, _ in literal_search(lexengine.parse_spec(spec))]
            words = np.array([*itertools.product(range(8), repeat=len(rows))]) @ rows % 8
            assert not all(word in words.tolist() for word in CODE)
    assert bases == 1536


def test_the_survey_finds_it_whatever_the_order():
    space = subcodes.Space("Z8", 2)
    allowed = space.having(np.array([8 * x + y for x, y in BROKEN]))
    code = space.join[space.join[0, 4], 32]
    assert space.vectors[space.members[code]].tolist() == CODE and allowed[code]
    assert subcodes.Candidate(space, allowed, code).verdict() == subcodes.IMPOSSIBLE


def test_the_survey_agrees_with_the_engine_on_every_basis():
    space = subcodes.Space("Z4", 2)
    allowed = space.having(np.array([1, 3, 5, 15]))  # the unit multiples of 01 and 11
    condition, built = lambda x: x not in {(0, 1), (0, 3), (1, 1), (3, 3)}, set()
    for a, b, c, d in itertools.product(range(4), repeat=4):
        if (a * d - b * c) % 2:
            code = lexengine.lexicode("Z4", 2, property=condition, basis=[[a, b], [c, d]])
            built.add(frozenset((code.words() @ [4, 1]).tolist()))
    found = {
        frozenset(np.flatnonzero(space.members[code]).tolist())
        for code in np.flatnonzero(allowed)
        if not (allowed[space.join[code]] & ~space.members[code]).any()
        and subcodes.Candidate(space, allowed, code).is_lexicode((0, 1, 2, 3))
    }
    assert found == built and len(built) > 1
    ((kind, tried, said),) = subcodes.survey(space, 0)
    assert (kind, tried, said) == ("all", 5**3, Counter({subcodes.BUILT: said.total()}))
