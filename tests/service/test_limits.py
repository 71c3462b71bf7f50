"""What users bring fits the default limits, and what is past a limit is refused at once."""

import gzip
import json
import time
import urllib.error
import urllib.request
from contextlib import ExitStack

import numpy as np
import pytest

from lexengine.rings import get_ring
from tests.support.apis import answer, connect, lone_api, problem
from tests.support.processes import until
from tests.support.specs import OCTACODE, hamming

BODY_BYTES = 1 << 20
POST = "POST /v1/plans HTTP/1.1\r\nHost: localhost\r\n"


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    """It has two places in the line of large requests."""
    limits = {"max_nesting": 3, "max_ring_size": 1024, "max_length": 100, "max_queued_jobs": 3}
    limits |= {"max_body_bytes": "1MiB", "max_batch_bytes": "2MiB", "api_threads": 4}
    with lone_api(tmp_path_factory.mktemp("strict"), **limits) as (api, _):
        yield api


def padded(document, size):
    return json.dumps(document).encode().ljust(size)


def in_chunks(data):
    return (data[start : start + 50_000] for start in range(0, len(data), 50_000))


@pytest.mark.parametrize("send", [bytes, in_chunks])
def test_body_size(strict, send):
    assert strict.post("/v1/plans", data=send(padded(OCTACODE, BODY_BYTES))).ok
    refusal = problem(strict.post("/v1/plans", data=send(padded(OCTACODE, BODY_BYTES + 1))), 413)
    assert "1,048,576 bytes (LEXICODE_MAX_BODY_BYTES)" in refusal["detail"]


def test_a_batch_has_a_limit_of_its_own(strict):
    batch = {"specs": [OCTACODE]}
    assert strict.post("/v1/batches", data=padded(batch, 2 * BODY_BYTES)).ok
    refusal = problem(strict.post("/v1/batches", data=padded(batch, 2 * BODY_BYTES + 1)), 413)
    assert "LEXICODE_MAX_BATCH_BYTES" in refusal["detail"]


def test_a_declared_size_is_refused_before_the_body_is_sent(strict):
    with connect(strict) as connection:
        connection.sendall(f"{POST}Content-Length: {10**15}\r\n\r\n".encode())
        assert answer(connection)[0] == 413


def test_a_client_that_sends_everything_first_still_reads_its_refusal(strict):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="413"):
        direct.open(f"{strict.url}/v1/plans", bytes(12 << 20))


def test_values_are_counted_before_they_are_made(strict):
    body = b"[" + b"[]," * 300_000 + b"0]"
    assert "values" in problem(strict.post("/v1/plans", data=body), 413)["detail"]


def nested(depth):
    condition = OCTACODE["property"]
    for _ in range(depth - 1):
        condition = {"not": condition}
    return condition


@pytest.mark.parametrize(
    ("field", "most", "too_much", "pointer"),
    [
        ("property", nested(3), nested(4), "/property/not/not/not"),
        ("ring", "Z1024", "Z1025", "/ring"),
        ("length", 100, 101, "/length"),
    ],
)
def test_the_limits_on_a_spec_are_settings(strict, field, most, too_much, pointer):
    assert strict.post("/v1/plans", OCTACODE | {field: most}).ok
    spec = OCTACODE | {field: too_much}
    for path in ("/v1/plans", "/v1/jobs"):
        assert problem(strict.post(path, spec), 422)["errors"][0]["pointer"] == pointer


def test_the_limit_on_rings_holds_on_every_route(strict):
    assert "1,024" in problem(strict.get("/v1/rings/Z1025"), 404)["detail"]
    matrix = {"ring": "Z1025", "generator_matrix": [[1, 1]]}
    assert "1,024" in problem(strict.post("/v1/analyses", matrix), 422)["detail"]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (b"{'ring': 'Z4'}", 400),
        (b'{"length": NaN}', 400),
        (b'{"ring": "\xff"}', 400),
        (b'{"length": ' + b"9" * 100_000 + b"}", 400),
        (b"[" * 100_000, 422),
        (b'{"ring": "Z4", "ring": "Z8"}', 422),
        (b'{"\\ud800": "\\u0000"}', 422),
        (b"null", 422),
        (json.dumps(OCTACODE).replace("6", "1e999999").encode(), 422),
        (json.dumps(OCTACODE).replace("Z4", "Z99999999999").encode(), 422),
        (json.dumps(OCTACODE).replace("Z4", "M9(M9(F2))").encode(), 422),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_bodies(strict, body, status):
    problem(strict.post("/v1/jobs", data=body), status)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_body_in_any_unicode_form_and_of_any_type(strict, encoding):
    body = json.dumps(OCTACODE | {"ring": "ℤ₄"}, ensure_ascii=False).encode(encoding)
    as_curl_says = {"Content-Type": "application/x-www-form-urlencoded"}
    plan = strict.post("/v1/plans", data=body, headers=as_curl_says).json()
    assert plan["spec"] == OCTACODE


def test_a_compressed_body_is_named_as_one(strict):
    body, headers = gzip.compress(b"{}"), {"Content-Encoding": "gzip"}
    assert "gzip" in problem(strict.post("/v1/plans", data=body, headers=headers), 415)["detail"]


def test_what_is_not_a_route_or_not_http_gets_a_problem_too(strict):
    problem(strict.get("/v2"), 404)
    response = strict.request("PUT", "/v1/plans")
    problem(response, 405)
    assert "POST" in response.headers["Allow"]
    problem(strict.get("/v1/rings/" + "Z" * 600_000), 414)
    problem(strict.get("/healthz", headers={"Cookie": "a" * 10_000}), 431)
    with connect(strict) as connection:
        connection.sendall(f"{POST}Transfer-Encoding: chunked\r\n\r\nzz\r\n".encode())
        assert answer(connection)[0] == 400


def test_a_full_queue_takes_no_new_job(strict):
    waiting = [strict.submit(hamming(length, 3)) for length in (5, 6, 7)]
    assert "3 jobs" in problem(strict.post("/v1/jobs", hamming(8, 3)), 429)["detail"]
    assert len(strict.get("/v1/jobs").json()["items"]) == 3
    assert strict.submit(hamming(5, 3))["id"] == waiting[0]["id"]
    strict.delete(f"/v1/jobs/{waiting[0]['id']}")
    assert strict.submit(hamming(8, 3))["status"] == "queued"


def test_large_requests_line_up_while_small_ones_are_served(strict):
    body = padded(OCTACODE, 200_000)
    with ExitStack() as stack:
        uploads = [stack.enter_context(connect(strict)) for _ in range(2)]
        for upload in uploads:
            upload.sendall(f"{POST}Content-Length: {len(body)}\r\n\r\n".encode() + body[:-1])

        def in_line():
            # A probe would take a place itself, so ask only once both have been read.
            time.sleep(1)
            return strict.get("/v1/rings/Z1000").status_code == 429

        until(in_line, "both uploads to be in line")
        problem(strict.post("/v1/plans", data=body), 429)
        problem(strict.post("/v1/plans", OCTACODE | {"ring": "Z32 x Z32"}), 429)
        assert strict.post("/v1/plans", OCTACODE).ok
        for upload in uploads:
            upload.sendall(body[-1:])
            assert answer(upload)[0] == 200
    assert strict.get("/v1/rings/Z1000").ok


def test_a_silent_client_is_let_go(tmp_path):
    with lone_api(tmp_path, client_timeout_seconds=0.5, api_threads=1) as (api, _):
        with connect(api) as connection:
            connection.sendall(f"{POST}Content-Length: 10\r\n\r\n{{".encode())
            assert answer(connection)[0] == 408
        with connect(api) as connection:
            connection.sendall(POST.encode())
            assert connection.recv(1) == b""


def test_the_rate_is_each_keys_own_across_processes(tmp_path):
    settings = {"max_requests_per_second": 0.001, "api_keys": "one two", "api_processes": 3}
    with lone_api(tmp_path, **settings) as (api, _):
        for key in ("one", "two"):
            api.headers = {"Authorization": f"Bearer {key}"}
            first, *others = (api.get("/v1/rings") for _ in range(12))
            assert first.ok
            assert {response.status_code for response in others} == {429}
            assert 800 < int(others[0].headers["Retry-After"]) <= 1000
        assert api.get("/healthz").ok and api.get("/").ok


def test_the_defaults_take_the_largest_basis_and_ring_as_people_write_them(service):
    ring = get_ring("M2(F4)")
    tables = {"add": ring.add.tolist(), "mul": ring.mul.tolist()}
    basis = np.triu(np.full((512, 512), ring.one)).tolist()
    spec = hamming(512, 2, tables, basis=basis)
    response = service.post("/v1/plans", data=json.dumps(spec, indent=4).encode("utf-16"))
    assert response.json()["spec"]["basis"] == basis


def test_checking_is_given_up_after_its_time(tmp_path):
    rows = np.random.default_rng(1).integers(6, size=(400, 400)).tolist()
    with lone_api(tmp_path, max_check_seconds=0.01) as (api, _):
        refusal = problem(api.post("/v1/plans", hamming(400, 2, "Z6", basis=rows)), 422)
        assert "LEXICODE_MAX_CHECK_SECONDS" in refusal["detail"]
