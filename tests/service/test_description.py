"""The OpenAPI document leaves nothing out: no field, no type and no operation's name.

Answers are sent as stored text, so no schema filters them. Here real answers of every operation
must fit the document after each of its objects is closed to fields that it does not list.
"""

import re

import pytest
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from tests.support.service import SMALL, running_service
from tests.support.specs import OCTACODE, hamming

JSON_TYPES = ("application/json", "application/problem+json")
TYPING = {"type", "$ref", "anyOf", "oneOf", "allOf"}
# A batch may vary any part of a spec, and is given back as it was sent, wrong members and all.
ANY_VALUE = ("BatchRequest/vary/*/", "Result/values/*", "read_batch_request")
F2_TABLES = {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]]}
EVERY_PROPERTY = {
    "all": [
        {"weight": [0, "3/2", 2, "3/2"], "min": 2, "max": 9, "in": [3, 4], "multiple_of": "1/2"},
        {"any": [{"isotropic": True}, {"sum_in_ideal": 2}, {"not": {"in_span": ["1100"]}}]},
    ]
}
SPECS = [
    OCTACODE,
    hamming(7, 3),
    hamming(4, 2, F2_TABLES, order=[1, 0], basis="standard", start=["1111"]),
    hamming(4, 2, self_orthogonal=True, basis=["1100", "0110", "0011", "0001"]),
    {"ring": "Z4", "length": 4, "property": EVERY_PROPERTY, "zero_satisfies": True},
    hamming(5, 3, construction="classic", words={"weight": "hamming", "in": [3]}),
    hamming(4, 2, "Z4", construction="classic", metric="seqlev", max_run=2, avoid=["01"]),
    hamming(3, 2, "F3", construction="classic", reverse_complements=True, complement=[1, 0, 2]),
    hamming(3, 1, "Z4", construction="classic", self_complementary=False, pool=["012", "113"]),
    {"construction": "span", "ring": "Z4", "start": ["1111", "0202"], "weight": "lee"},
    {"construction": "words", "ring": "F2", "codewords": ["110", "011"]},
    hamming(4, 3, start=["1100"]),  # it fails, with a witness
    hamming(3000, 5, "F3", limits={"seconds": 0.2}),  # and this with a partial code
]


def closed(part):
    if isinstance(part, list):
        return [closed(member) for member in part]
    if not isinstance(part, dict):
        return part
    lists_fields = part.get("type") == "object" and part.get("properties")
    closing = {"additionalProperties": False} if lists_fields else {}
    return {name: closed(member) for name, member in part.items()} | closing


class Described:
    """Calls the service, and checks each answer against the closed document."""

    def __init__(self, api):
        self.api, self.document = api, closed(api.get("/openapi.json").json())
        self.operations = {
            (method.upper(), path): operation
            for path, methods in self.document["paths"].items()
            for method, operation in methods.items()
            if method != "parameters"
        }

    def faults(self, schema, value):
        validator = Draft202012Validator({"components": self.document["components"], **schema})
        errors = (best_match([error]) for error in validator.iter_errors(value))
        return [f"{error.json_path}: {error.message[:300]}" for error in errors]

    def call(self, method, path, body=None, query=None, **ids):
        response = self.api.request(method, path.format(**ids), json=body, params=query)
        kind = response.headers.get("Content-Type")
        if kind not in JSON_TYPES:
            return response
        answer = self.operations[method, path]["responses"][str(response.status_code)]
        if "$ref" in answer:
            answer = self.document["components"]["responses"][answer["$ref"].rpartition("/")[2]]
        assert self.faults(answer["content"][kind]["schema"], response.json()) == [], path
        return response

    def finish(self, path, body):
        made = self.call("POST", path, body)
        assert made.ok, made.text
        job = self.api.finish(made.json())
        return self.call("GET", "/v1/jobs/{job_id}", job_id=job["id"]).json()


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("described"), **SMALL) as api:
        yield Described(api)


def test_each_operation_has_a_name_of_its_own(described):
    names = [operation["operationId"] for operation in described.operations.values()]
    assert sorted(names) == sorted(set(names)) and "submit_job" in names


def untyped(schema, place):
    """The places where a schema allows anything, or an object that holds anything."""
    kinds, values = schema.get("type", ()), schema.get("additionalProperties")
    inner = {**schema.get("properties", {})}
    inner |= {"[]": schema.get("items", {})} if "array" in kinds else {}
    inner |= {"*": values} if isinstance(values, dict) else {}
    inner |= dict(enumerate(one for key in ("anyOf", "oneOf") for one in schema.get(key, ())))
    if not TYPING & schema.keys() or ("object" in kinds and not inner):
        yield place
    for name, member in inner.items():
        yield from untyped(member, f"{place}/{name}")


def test_no_object_is_left_open(described):
    schemas = dict(described.document["components"]["schemas"])
    for operation in described.operations.values():
        for part in (operation.get("requestBody", {}), *operation["responses"].values()):
            for kind, content in part.get("content", {}).items():
                schemas[f"{operation['operationId']} {kind}"] = content["schema"]
    places = [place for name, schema in schemas.items() for place in untyped(schema, name)]
    places = [place for place in places if not place.startswith(ANY_VALUE)]
    assert not places, "\n".join(places)
    assert list(untyped({"type": "object", "properties": {"a": {}}}, "x")) == ["x/a"]


@pytest.mark.parametrize("spec", SPECS)
def test_every_kind_of_code_and_its_analysis(described, spec):
    assert described.call("POST", "/v1/plans", spec).ok
    job = described.finish("/v1/jobs", spec)
    assert (job["status"] == "failed") == (spec in SPECS[-2:])
    if job["code"]:
        asked = {"code": job["hash"], "property": {"weight": "hamming", "min": 1}}
        assert described.finish("/v1/analyses", asked)["analysis"]["size"] == job["code"]["size"]
        assert described.call("GET", "/v1/codes/{code_hash}", code_hash=job["hash"]).ok


def test_a_field_that_is_not_listed_is_noticed(described):
    code, schema = described.api.build(OCTACODE), {"$ref": "#/components/schemas/Code"}
    assert described.faults(schema, code) == []
    code["gray_image"]["shade"] = 1
    assert "shade" in str(described.faults(schema, code))


def test_a_refusal_with_a_plan(described):
    assert "plan" in described.call("POST", "/v1/jobs", hamming(4000, 30, "F9")).json()


def test_every_operation_with_its_own_example(described):
    """What is posted gives the ids for what is read, and deleting comes last."""
    ids = {"code_hash": described.api.build(OCTACODE)["hash"], "name": "M2(F2)"}
    required = {"ring": "Z4", "length": 8, "distance": 1}
    order = ("POST", "GET", "DELETE")
    for method, path in sorted(described.operations, key=lambda key: order.index(key[0])):
        operation = described.operations[method, path]
        content = operation.get("requestBody", {}).get("content", {})
        body = content.get("application/json", {}).get("example")
        names = {one["name"]: one.get("required") for one in operation.get("parameters", ())}
        query = {name: value for name, value in required.items() if names.get(name)}
        query |= {"wait": 60} if "wait" in names else {}
        query |= {"weight": "lee"} if "weight" in names else {}
        response = described.call(method, path, body, query, **ids)
        assert response.ok, (path, response.text)
        if made := re.fullmatch(r"/v1/(\w+?)e?s/([\w-]+)", response.headers.get("Location", "")):
            ids.setdefault(f"{made[1]}_id", made[2])
