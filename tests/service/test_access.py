"""Keys, and what protects a service that has none."""

import json
import re
import subprocess

import pytest

from service.http_server import check_exposure
from service.settings import Settings, SetupError
from tests.support.apis import answer, connect, lone_api, problem
from tests.support.processes import LEXICODE, environment, until
from tests.support.specs import OCTACODE

KEY, OTHER_KEY, READ_KEY = "first-Kq3vTn8w", "second+Zr/5u==", "reader-Hd72mXp1"
KEYS = {"api_keys": f"{KEY}, {OTHER_KEY}", "read_only_keys": READ_KEY}


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.fixture(scope="module")
def keyed_api(tmp_path_factory):
    with lone_api(tmp_path_factory.mktemp("keyed"), log_level="debug", **KEYS) as started:
        yield started


@pytest.fixture(scope="module")
def keyed(keyed_api):
    return keyed_api[0]


@pytest.fixture(scope="module")
def keyless(tmp_path_factory):
    with lone_api(tmp_path_factory.mktemp("keyless"), allowed_hosts="Codes.example") as (api, _):
        yield api


def operations(api):
    """Each documented operation: its method, a path that it serves, and its description."""
    for path, methods in api.get("/openapi.json").json()["paths"].items():
        for method in methods.keys() - {"parameters"}:
            yield method.upper(), re.sub(r"{\w+}", "x", path), methods[method]


def test_every_route_but_liveness_and_status_needs_a_key(keyed):
    assert keyed.get("/v1/status").json().keys() == {"version", "compiling"}
    guarded = [each for each in operations(keyed) if each[1] not in ("/healthz", "/v1/status")]
    assert {"/metrics", "/readyz", "/v1/jobs"} <= {path for _, path, _ in guarded}
    for method, path, description in guarded:
        response = keyed.request(method, path)
        problem(response, 401)
        assert response.headers["WWW-Authenticate"] == "Bearer"
        assert description["security"] == [{"key": []}]
    problem(keyed.get("/no/such/route"), 401)


@pytest.mark.parametrize(
    "path", ["/healthz", "/", "/static/main.js", "/docs", "/docs/swagger-ui.css", "/openapi.json"]
)
def test_the_page_and_the_docs_need_none(keyed, path):
    assert keyed.get(path).status_code == 200


@pytest.mark.parametrize("path", ["/docs/../v1/jobs", "/static/%2e%2e/settings.py", "//v1/jobs"])
def test_a_public_folder_leads_nowhere_else(keyed, path):
    with connect(keyed) as connection:
        connection.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        assert answer(connection)[0] in (401, 404)


@pytest.mark.parametrize(
    "header",
    ["Bearer", "Bearer ", f"Bearer {KEY[:-1]}", f"Bearer {KEY}x", f"Basic {KEY}", KEY, "Bearer é"],
)
def test_a_key_that_is_nearly_right_is_wrong(keyed, header):
    assert (
        "not valid"
        in problem(keyed.get("/v1/jobs", headers={"Authorization": header}), 401)["detail"]
    )


@pytest.mark.parametrize("header", [f"Bearer {KEY}", f"bearer  {OTHER_KEY}"])
def test_any_key_may_write_by_any_host_name(keyed, header):
    headers = {"Authorization": header, "Host": "codes.example"}
    assert keyed.post("/v1/jobs", OCTACODE, headers=headers).status_code == 202


def test_a_read_only_key_changes_nothing(keyed):
    job = keyed.post("/v1/jobs", OCTACODE, headers=bearer(KEY)).json()
    refused = {
        (method, path)
        for method, path, _ in operations(keyed)
        if keyed.request(method, path, headers=bearer(READ_KEY)).status_code == 403
    }
    assert refused == {
        ("POST", "/v1/jobs"),
        ("DELETE", "/v1/jobs/x"),
        ("POST", "/v1/batches"),
        ("DELETE", "/v1/batches/x"),
        ("POST", "/v1/analyses"),
        ("POST", "/v1/hunts"),
        ("DELETE", "/v1/hunts/x"),
        ("POST", "/v1/barcodes"),
        ("DELETE", "/v1/codes/x"),
    }
    assert keyed.get(f"/v1/jobs/{job['id']}", headers=bearer(READ_KEY)).json()["id"] == job["id"]


def test_open_reading(tmp_path):
    with lone_api(tmp_path, open_reading=True, **KEYS) as (api, _):
        assert api.get("/v1/codes").ok
        assert api.post("/v1/plans", OCTACODE).ok
        problem(api.post("/v1/jobs", OCTACODE), 401)
        assert api.post("/v1/jobs", OCTACODE, headers=bearer(KEY)).ok


def test_no_key_is_logged(keyed_api):
    api, process = keyed_api
    api.get(f"/v1/jobs/{KEY}?key={OTHER_KEY}", headers=bearer(READ_KEY) | {"X-Request-Id": KEY})
    with connect(api) as connection:  # gunicorn quotes a broken header
        connection.sendall(f"GET / HTTP/1.1\r\nAuthorization Bearer {OTHER_KEY}\r\n\r\n".encode())
        assert answer(connection)[0] == 400
    until(lambda: "Invalid request" in process.output)
    lines = [json.loads(line) for line in process.output.splitlines() if line.startswith("{")]
    assert any(line["message"] == "GET /v1/jobs/[key]" for line in lines)
    assert any(line.get("client") == "read-key-1" for line in lines)
    assert not any(key in process.output for key in (KEY, OTHER_KEY, READ_KEY))


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
        {"Host": "rebound.example", "Origin": "http://rebound.example"},
        {"Host": "rebound.example", "Sec-Fetch-Site": "same-origin"},
        {"Host": "localhost.example"},
        {"Host": "127.0.0.1.example:8000"},
    ],
)
def test_another_page_cannot_drive_a_keyless_service(keyless, headers):
    problem(keyless.post("/v1/jobs", OCTACODE, headers=headers), 403)
    problem(keyless.get("/v1/jobs", headers=headers), 403)
    assert keyless.get("/v1/jobs").json()["items"] == []


@pytest.mark.parametrize(
    "host", ["localhost:8000", "LOCALHOST.", "127.0.0.1", "[::1]:9", "a.localhost", "codes.example"]
)
def test_its_own_page_can(keyless, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert keyless.post("/v1/plans", OCTACODE, headers=headers).ok


def test_another_page_may_link_to_it_but_not_post_a_form_or_frame_it(keyless):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert keyless.get("/v1/rings/Z4", headers=headers).ok
    problem(keyless.post("/v1/jobs", OCTACODE, headers=headers), 403)
    assert keyless.get("/docs").headers["X-Frame-Options"] == "DENY"


@pytest.mark.parametrize("command", ["serve", "api"])
def test_listening_everywhere_without_keys_is_refused(command, tmp_path):
    done = subprocess.run(
        [*LEXICODE, command, "--host", "0.0.0.0", "--port", "0"],
        env=environment(data_dir=tmp_path),
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 1
    assert "LEXICODE_API_KEYS" in done.stderr and "--allow-keyless" in done.stderr


def test_which_addresses_need_keys_or_the_flag():
    for host in ("127.0.0.1", "127.8.9.10", "::1", "localhost"):
        check_exposure(host, Settings())
    for host in ("0.0.0.0", "::", "", "0"):
        with pytest.raises(SetupError, match="no keys"):
            check_exposure(host, Settings())
        check_exposure(host, Settings(allow_keyless=True))
        check_exposure(host, Settings(api_keys=(KEY,)))
