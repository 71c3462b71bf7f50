"""Queries of the catalog, against a filter and a sort written out in Python."""

import json
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexengine.base.numerals import from_digits, rational_json, to_digits
from service.store import catalog, keys, queries
from service.store.queries import Filter

HUGE = 3**9000
SIZES = [0, 1, 2, 15, 16, 17, 256, 2**64, 2**255, 2**256, 2**20000, HUGE, 2 * HUGE]
WEIGHTS = [Fraction(0), Fraction(1, 3), Fraction(5, 4), Fraction(4, 3), Fraction(2), Fraction(10)]
ENDS = {
    "length": [None, 1, 7, 16, 17, 300],
    "rank": [None, 0, 2, 16],
    "size": [None, *SIZES, HUGE - 1, HUGE + 1, 2**20000 + 1],
    "distance": [None, *WEIGHTS, Fraction(333_333_333, 10**9)],
    "minimum_weight": [None, *WEIGHTS],
}
CHOICES = {"ring": ["F2", "Z4"], "free": [True, False], "self_dual": [True, False]}


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 2**256 - 1), st.integers(0, 2**256 - 1), st.integers(0, 200_000))
def test_keys_sort_as_numbers_do(a, b, shift):
    assert keys.first_natural(keys.natural(a) + keys.natural(b)) == a
    a, b = sorted([a << 4 * shift, b << 4 * shift])
    assert (keys.natural(a) + keys.ABOVE < keys.natural(b)) == (a < b)


@settings(derandomize=True, deadline=None)
@given(st.none() | st.integers(0, 5000), st.integers(0, 3000), st.booleans())
def test_a_key_lies_in_its_band(number, shift, by_width):
    key = keys.natural(number and number << shift * by_width)
    index = keys.band(key, by_width)
    assert keys.band_start(index, by_width) <= key < keys.band_start(index + 1, by_width)


def test_keys_tell_the_closest_weights_apart():
    close = [Fraction(2**40 - 2, 2**40 - 1), Fraction(2**40 - 1, 2**40), Fraction(1)]
    found = [keys.rational(weight) for weight in [None, Fraction(0), *close]]
    assert found == sorted(set(found))


def _invent(chance, count):
    """Parameters that need not be a code's, many of them shared."""
    for number in range(count):
        if number == 0 or chance.random() < 0.6:
            distance = chance.choice([None, *WEIGHTS])
            facts = {name: chance.choice(values) for name, values in CHOICES.items()} | {
                "weight": "hamming",
                "construction": "linear",
                "self_orthogonal": None,
                "length": chance.choice([1, 2, 7, 15, 16, 17, 256, 65536]),
                "rank": chance.choice([None, 0, 1, 2, 16, 17]),
                "size": chance.choice(SIZES),
                "distance": distance,
                "minimum_weight": chance.choice([None, distance]),
            }
        yield facts | {"hash": f"{number:064x}", "number": number}


def _entry(code):
    weights = {n: code[n] if code[n] is None else rational_json(code[n]) for n in queries.WEIGHTS}
    return catalog.entry(code | weights | {"size": to_digits(code["size"])}, code["size"])


@pytest.fixture
def stored(database):
    codes = list(_invent(random.Random(1), 400))
    with database.write() as connection:
        catalog.add(connection, [_entry(code) for code in codes])
        for code in codes[::5]:  # as an analysis does, which leaves shapes without codes
            code |= {"minimum_weight": Fraction(10), "distance": Fraction(10)}
            catalog.move(connection, [_entry(code)])
    return codes


def _matches(code, wanted):
    return all(code[name] == value for name, value in wanted.equal.items()) and all(
        code[name] is not None and (low or 0) <= code[name] and (high is None or code[name] <= high)
        for name, (low, high) in wanted.ranges.items()
    )


def _paged(connection, wanted, sort, limit):
    after = None
    while page := [
        found
        for _, found in zip(
            range(limit), queries.search(connection, wanted, sort, after, limit), strict=False
        )
    ]:
        yield from (int(json.loads(summary)["hash"], 16) for _, summary in page)
        after = page[-1][0]


def _rank(code, axis, sign):
    if axis == "created":
        return code["number"]
    if axis == "minimum_weight":  # those where it is not known come last, either way
        return [(code[axis] is None) == (sign == ""), *_rank(code, "distance", sign)]
    return [-1 if code[name] is None else code[name] for name in catalog.AXES[axis]]


@pytest.mark.parametrize("few_shapes", [0, 1000])
def test_pages_hold_each_match_once_and_in_order(database, stored, few_shapes, monkeypatch):
    monkeypatch.setattr(queries, "_FEW_SHAPES", few_shapes)  # each of the two ways to read
    monkeypatch.setattr(queries, "_FIRST_BANDS", 1)
    chance, seen = random.Random(2), 0
    with database.connect() as connection:
        for _ in range(80):
            wanted = Filter(
                {n: chance.choice(v) for n, v in CHOICES.items() if chance.random() < 0.3},
                {n: chance.choices(v, k=2) for n, v in ENDS.items() if chance.random() < 0.3},
            )
            axis = chance.choice([*catalog.AXES, "created", "minimum_weight"])
            sign = chance.choice(["", "-"])
            found = list(_paged(connection, wanted, sign + axis, chance.choice([3, 20, 200])))
            assert sorted(found) == [code["number"] for code in stored if _matches(code, wanted)]
            order = [_rank(stored[at], axis, sign) for at in found]
            assert order == sorted(order, reverse=sign == "-")
            seen += len(found)
    assert seen > 2000


def test_a_bound_is_exact_to_its_last_digit(database, stored):
    def sizes(low, high):
        found = queries.search(connection, Filter({}, {"size": (low, high)}), "size", None, 50)
        return {from_digits(json.loads(summary)["size"]) for _, summary in found}

    with database.connect() as connection:
        assert sizes(HUGE, HUGE) == {HUGE}
        assert sizes(HUGE + 1, 2 * HUGE) == {2 * HUGE}
        assert sizes(HUGE - 1, 2 * HUGE - 1) == {HUGE}


def test_the_table_has_the_largest_code_of_each_cell(database, stored):
    wanted, largest = Filter({"ring": "Z4"}, {"distance": (None, None), "length": (2, None)}), {}
    for code in stored:
        if _matches(code, wanted) and code["length"] <= 16:
            cell = code["length"], code["distance"]
            largest[cell] = max(largest.get(cell, 0), code["size"])
    with database.connect() as connection:
        rows = queries.largest_by_length(connection, wanted, 4)
    cells = [
        ((cell["length"], Fraction(cell["distance"])), from_digits(cell["size"]))
        for row in rows
        for cell in row
    ]
    assert cells == sorted(largest.items())
