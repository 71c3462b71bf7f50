"""A stored code's matrices and words, decoding, and analyses, on a running service."""

import io
from itertools import combinations

import numpy as np
import pytest

import lexengine
from lexengine.codes.exports import FORMATS, MATRICES
from tests.support.apis import problem
from tests.support.specs import GOLAY, OCTACODE, hamming

HEXACODE = hamming(6, 4, "F4", construction="classic")


def stored(service, spec):
    return f"/v1/codes/{service.build(spec)['hash']}"


def analysis(service, request):
    job = service.finish(service.submit(request, "/v1/analyses"))
    assert (job["kind"], job["status"]) == ("analysis", "succeeded"), job["error"]
    return job["analysis"]


@pytest.mark.parametrize("matrix", MATRICES)
def test_every_matrix_in_every_format(service, matrix):
    path, code = (
        f"{stored(service, OCTACODE)}/{matrix.replace('_', '-')}",
        lexengine.build(OCTACODE),
    )
    assert service.get(path).json() == code.matrix_rows(matrix).dense().tolist()
    for name, form in FORMATS.items():
        response = service.get(path, params={"format": name.upper(), "download": "true"})
        assert response.content == b"".join(code.export(name, matrix))
        assert response.headers["Content-Type"].startswith(form.media_type)
        assert response.headers["Content-Disposition"].endswith(f'{form.suffix}"')


def test_the_longest_code_is_streamed(service):
    path = stored(service, hamming(65_536, 4))
    checks = np.load(io.BytesIO(service.get(f"{path}/parity-check?format=npy").content))
    assert checks.shape == (17, 65_536) and np.unique(checks, axis=1).shape == checks.shape
    page = service.get(f"{path}/codewords?cursor=1").json()
    assert (sum(page["items"][0]), page["next"]) == (4, "9")


def test_words_come_in_pages_and_as_dna(service):
    path, words, query = f"{stored(service, HEXACODE)}/codewords", [], {"limit": 30}
    while query.get("cursor", "") is not None:
        page = service.get(path, params=query).json()
        words, query["cursor"] = words + page["items"], page["next"]
    assert words == service.build(HEXACODE)["codewords"] and len(words) == 64
    spelled = ["".join("ACGT"[x] for x in word) for word in words]
    assert service.get(f"{path}?format=fasta&letters=ACGT").text.split()[1::2] == spelled
    assert service.get(f"{path}?format=fasta&cursor=1&limit=1").text == ">1\nAAGGGG\n"


def test_the_golay_code_corrects_any_three_errors(service):
    path, message = stored(service, GOLAY), [1, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 1]
    [sent] = service.post(f"{path}/encode", {"messages": [message]}).json()["codewords"]
    errors = [places for count in range(4) for places in combinations(range(24), count)]
    words = [[x ^ (j in places) for j, x in enumerate(sent)] for places in [*errors, (0, 1, 2, 3)]]
    found = service.post(f"{path}/decode", {"words": words}).json()
    assert found["codewords"][:-1] == [sent] * 2325 and found["messages"][:-1] == [message] * 2325
    assert found["distances"] == [*map(len, errors), 4]
    assert found["outcomes"] == ["unique"] * 2325 + ["tie"]
    near = service.post(f"{path}/decode", {"words": words[-1:], "radius": 3}).json()
    assert (near["codewords"], near["outcomes"]) == ([None], ["failed"])


@pytest.mark.parametrize(
    ("route", "body", "pointer"),
    [
        ("generator?format=xlsx", None, "/format"),
        ("codewords?cursor=-1", None, "/cursor"),
        ("codewords?format=fasta&letters=AT", None, "/letters"),
        ("encode", {"messages": [[1, 2, 3]]}, "/messages/0"),
        ("decode", {"words": [[0] * 7 + [4]]}, "/words/0/7"),
        ("decode", {"words": ["00000000"] * 300_000}, "/words"),
    ],
)
def test_refusals_name_their_field(service, route, body, pointer):
    path = f"{stored(service, OCTACODE)}/{route}"
    response = service.post(path, body) if body else service.get(path)
    assert problem(response, 422)["errors"][0]["pointer"] == pointer
    unknown = f"/v1/codes/{'0' * 64}/{route.partition('?')[0]}"
    problem(service.post(unknown, {}) if body else service.get(unknown), 404)


def test_the_golay_code_and_the_octacode(each_service):
    golay = analysis(each_service, {"code": each_service.build(GOLAY)["hash"]})
    counts = {"0": "1", "8": "759", "12": "2576", "16": "759", "24": "1"}
    assert (golay["weight_distribution"], golay["covering_radius"]) == (counts, 4)
    octacode = analysis(each_service, {"code": each_service.build(OCTACODE)["hash"]})
    counts = {"0": "1", "6": "112", "8": "30", "10": "112", "16": "1"}
    assert (octacode["weight_distribution"], octacode["minimum_weight"]) == (counts, 6)


def test_an_analysis_is_cached_and_fills_in_the_stored_code(each_service):
    path = stored(each_service, hamming(9, 5, "F7"))
    before = each_service.get(path)
    request = {"code": before.json()["hash"]}
    analysis(each_service, request | {"weight": "lee"})
    assert each_service.get(path).json()["covering_radius"] is None
    radius = analysis(each_service, request)["covering_radius"]
    after = each_service.get(path, headers={"If-None-Match": before.headers["ETag"]})
    assert after.json() == before.json() | {"covering_radius": radius} and radius == 4
    again = each_service.post("/v1/analyses", request | {"weight": "Hamming"})
    assert (again.status_code, again.json()["cached"]) == (200, True)


def test_theorem_4_8_on_a_users_matrix(service):
    matrix = {"ring": "F2", "generator_matrix": ["111000", "111000", "000000"]}
    found = analysis(service, matrix | {"property": {"weight": "hamming", "min": 3}})
    assert (found["size"], found["satisfies"], found["is_maximal"]) == ("2", True, False)
    extended = service.build(hamming(6, 3, start=["111000"]))
    assert extended["generator_matrix"][1] == found["witness"]
    found = analysis(service, matrix | {"property": {"weight": "hamming", "min": 4}})
    assert (found["satisfies"], found["witness"]) == (False, [1, 1, 1, 0, 0, 0])


def test_an_analysis_under_a_clients_limit_does_not_answer_for_others(service):
    request = {"code": service.build(hamming(26, 10))["hash"], "parts": ["covering_radius"]}
    job = service.finish(
        service.submit(request | {"limits": {"memory_bytes": 1000}}, "/v1/analyses")
    )
    assert (job["status"], job["error"]["limit"]) == ("failed", "memory_bytes")
    assert (job["analysis"]["size"], job["analysis"]["covering_radius"]) == ("256", None)
    assert analysis(service, request)["covering_radius"] >= 5


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"code": "0" * 64}, "/code"),
        ({"ring": "Z4", "generator_matrix": [[4]]}, "/generator_matrix/0/0"),
    ],
)
def test_a_bad_analysis_is_refused(service, body, pointer):
    assert problem(service.post("/v1/analyses", body), 422)["errors"][0]["pointer"] == pointer


def test_the_largest_stored_code_and_queries(each_service):
    for length, distance in [(5, 3), (5, 4), (6, 3)]:
        each_service.build(hamming(length, distance, "F13"))
    best = each_service.get("/v1/codes/best?ring=GF(13)&length=5&distance=2").json()
    assert (best["size"], best["minimum_weight"]) == (str(13**3), 3)
    listed = each_service.get("/v1/codes?ring=F13&sort=-size&size_max=13^3").json()["items"]
    assert [code["rank"] for code in listed] == [3, 2]
    problem(each_service.get("/v1/codes/best?ring=F13&length=5&distance=5"), 404)
    assert "length_min" in problem(each_service.get("/v1/codes?lenght_min=1"), 422)["detail"]
