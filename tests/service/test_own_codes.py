"""A user's own code over HTTP: read, analysed, kept and exported."""

import pytest

import lexengine
from tests.support.apis import problem
from tests.support.commands import lexicode, lexicode_json
from tests.support.specs import hamming

MAGMA = "C := Dual(LinearCode<GF(2), 5 | [1,1,1,1,1]>);"


def analysis(service, request):
    return service.finish(service.submit(request, "/v1/analyses"))["analysis"]


@pytest.mark.parametrize(
    ("given", "size", "least"),
    [
        ({"ring": "F4", "generator_matrix": [["1", "w", "w^2"]]}, 4, 3),
        ({"ring": "F2[t]/(t^3)", "generator_matrix": ["t^2, t^2+t"]}, 4, 1),
        ({"ring": "F2", "parity_check_matrix": ["1110", "0111"]}, 4, 2),
        ({"ring": "F2", "parity_check_matrix": [], "length": 3}, 8, 1),
        ({"ring": "F2", "codewords": ["1100", "0011", "1010"]}, 3, 2),
        ({"ring": "F2", "generator_polynomial": "x^3 + x + 1", "length": 7}, 16, 3),
        ({"ring": "Z4", "generator_polynomial": [3, 1, 2, 1], "length": 7}, 256, 3),
    ],
)
def test_each_way_to_give_a_code(service, given, size, least):
    found = analysis(service, given)
    assert (found["size"], found["minimum_weight"]) == (str(size), least)


@pytest.mark.parametrize(
    ("given", "pointer"),
    [
        ({"generator_matrix": ["11"], "codewords": ["11"]}, "/codewords"),
        ({"codewords": ["11", "11"]}, "/codewords"),
        ({"generator_polynomial": "x + 1"}, "/length"),
        ({"generator_polynomial": "x^2 + x + 1", "length": 4}, "/generator_polynomial"),
        ({"parity_check_matrix": [], "length": 65_536}, "/parity_check_matrix"),
        ({"generator_matrix": [["a", "A"]]}, "/generator_matrix/0/1"),
    ],
)
def test_a_code_that_is_refused(service, given, pointer):
    refusal = problem(service.post("/v1/analyses", {"ring": "F4", **given}), 422)
    assert refusal["errors"][0]["pointer"] == pointer


def test_a_file_is_read_and_its_bodies_serve(service):
    read = service.post("/v1/readings", {"text": MAGMA}).json()
    assert read["summary"] == "1 row of length 5 over F2, as a parity-check matrix"
    assert (read["as"], read["rows"], read["warnings"]) == ("parity-check", [[1] * 5], [])
    assert service.post("/v1/readings", data=MAGMA.encode("utf-16")).json() == read
    assert (
        analysis(service, read["analysis"])["size"] == service.build(read["spec"])["size"] == "16"
    )


def test_a_files_options_and_refusals(service):
    read = service.post("/v1/readings?ring=F2&as=polynomial&length=600", data="x + 1").json()
    assert read["spec"] is None and "not stored" in read["warnings"][0]
    for body, pointer in (({}, "/ring"), ({"ring": "Z4"}, "/text"), ({"as": "dual"}, "/as")):
        refusal = problem(service.post("/v1/readings", {"text": "1 0\n0 7", **body}), 422)
        assert refusal["errors"][0]["pointer"] == pointer


def test_a_code_is_kept_from_the_command(service):
    url = "--url", service.url
    code = lexicode_json("keep", "-", "-r", "Z4", "-w", "lee", *url, input="1 1 2")["code"]
    assert lexicode("export", code["hash"], "-f", "txt", *url).stdout == "1 1 2\n"
    assert "(3, 4, 4)$ in the Lee" in lexicode("export", code["hash"], "-f", "paper", *url).stdout
    assert lexicode("decode", code["hash"], "-", *url, input="112").stdout.startswith("unique")


def test_a_large_code_is_ready_for_a_paper_once_it_is_analysed(service):
    spec = hamming(31, 3)
    code_hash = service.build(spec)["hash"]
    path = f"/v1/codes/{code_hash}/generator?format=paper"
    assert "lexicode analyze" in problem(service.get(path), 422)["errors"][0]["message"]
    analysis(service, {"code": code_hash})
    assert service.get(path).content == b"".join(lexengine.build(spec).export("paper"))
