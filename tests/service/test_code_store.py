"""What is known of a stored code, and what its listing says."""

import json
from fractions import Fraction

import pytest

import lexengine
from service.store import codes, queries
from service.store.queries import Filter
from tests.support.specs import OCTACODE


def listed(connection, **equal):
    return [
        json.loads(text) for _, text in queries.search(connection, Filter(equal), "size", None, 9)
    ]


@pytest.mark.parametrize("construction", ["linear", "classic"])
@pytest.mark.parametrize("weight", [[0, 3, 2], [0, 1, 0], [0, "1/2", 2], [0, 2, 2]])
def test_a_listing_never_promises_more_than_the_code_has(construction, weight):
    for rule in {"min": 5}, {"in": [4, 5, 6, 7, 8]}, {"min": 1, "multiple_of": 2}:
        spec = {"ring": "F3", "length": 7, "property": {"weight": weight, **rule}}
        code = lexengine.build(spec | {"construction": construction})
        unweighed = codes.record(code, code.to_json() | {"minimum_weight": None})
        distance = json.loads(unweighed["entry"].listing["summary"])["distance"]
        assert code.size == 1 or Fraction(distance) <= code.minimum_weight()


def test_a_later_analysis_replaces_a_wrong_fact_and_a_dump_does_not(database):
    code = lexengine.build(OCTACODE)
    right = code.to_json()
    wrong = right | {"minimum_weight": 7, "covering_radius": 4}
    wrong["bounds"] = right["bounds"] | {"plotkin": {"size": "1"}}
    with database.write() as connection:
        codes.store(connection, [codes.record(code, wrong)])
        assert listed(connection)[0]["distance"] == 7
        codes.learn(
            connection, code.spec, {name: right[name] for name in ("minimum_weight", "bounds")}
        )
        codes.learn(connection, code.spec, {"minimum_weight": None, "covering_radius": None})
        codes.merge(connection, [codes.record(code, wrong)])
        assert json.loads(codes.document(connection, code.hash)) == right | {"covering_radius": 4}
        assert [(s["distance"], s["minimum_weight"]) for s in listed(connection)] == [(6, 6)]
