"""The service under a path, behind nginx as the manual sets it up."""

import re
import shutil
import socket
import time
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path

import pytest
import requests

from lexengine.client import Client
from tests.support import browser
from tests.support.apis import problem
from tests.support.processes import Process, environment, free_port, until
from tests.support.service import SMALL, Api, running_service
from tests.support.specs import OCTACODE

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
MANUAL = Path(__file__).parents[2] / "docs/operations.md"
PREFIX = "/lexicode"


@pytest.fixture(scope="module")
def behind(tmp_path_factory):
    folder = tmp_path_factory.mktemp("behind")
    with running_service(folder, **SMALL, url_prefix=f"{PREFIX}/") as service:
        yield service


@pytest.fixture(scope="module")
def proxy(behind, tmp_path_factory):
    if not NGINX:
        pytest.skip("install nginx to test the service behind a proxy")
    folder, port = tmp_path_factory.mktemp("nginx"), free_port()
    [rules] = re.findall(r"```text\n([^`]*proxy_pass[^`]*)```", MANUAL.read_text())
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {} http { access_log off;"
        + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        + f"server {{ listen 127.0.0.1:{port};\n"
        + rules.replace("http://127.0.0.1:8000", behind.url)
        + "} }"
    )
    command = [NGINX, "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"]
    nginx, proxy = Process(command, environment(), folder / "log"), Api(f"http://127.0.0.1:{port}")

    def answers():
        assert nginx.popen.poll() is None, nginx.output
        with suppress(requests.ConnectionError):
            return proxy.get(f"{PREFIX}/healthz").ok

    try:
        until(answers, "nginx to start")
        yield proxy
    finally:
        nginx.kill()


def test_every_address_that_the_service_writes_leads_back_to_it(proxy):
    for path, body in ("jobs", OCTACODE), ("batches", {"specs": [OCTACODE]}):
        made = proxy.post(f"{PREFIX}/v1/{path}", body)
        assert made.headers["Location"] == f"{PREFIX}/v1/{path}/{made.json()['id']}"
        assert proxy.get(made.headers["Location"]).json()["id"] == made.json()["id"]
    assert proxy.get(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]
    assert f" {PREFIX}/docs " in problem(proxy.get(f"{PREFIX}/nothing"), 404)["detail"]
    assert Client(proxy.url + PREFIX).build(OCTACODE)["size"] == "256"


def test_a_redirect_names_no_host(behind):
    moved = behind.get("/v1//rings?a=1", allow_redirects=False)
    assert moved.headers["Location"] == f"{PREFIX}/v1/rings?a=1"


def test_the_page_and_the_explorer(proxy, chromium):
    with browser.watched_page(chromium, proxy.url) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{PREFIX}#/rings/Z4")
        page.get_by_role("heading", name=re.compile("ideals", re.I)).first.wait_for()
        page.goto(f"{PREFIX}/docs")
        page.get_by_text("Build a lexicode", exact=True).wait_for()
    assert f"{proxy.url}{PREFIX}/v1/rings/Z4" in asked
    assert all(url.startswith((proxy.url + PREFIX, "data:", "blob:")) for url in asked)


def test_the_longest_queries(proxy, behind):
    size, weight = "9" * 236_740, ",".join(["0", *["999999998/999999999"] * 4095])
    for query in ({"size_min": size, "size_max": size}, {"weight": weight}):
        assert proxy.get(f"{PREFIX}/v1/codes", params=query).json()["items"] == []
    problem(behind.get("/v1/codes", params={"size": size * 3}), 414)


def test_an_idle_connection_outlasts_gunicorns_two_seconds(behind):
    connection = HTTPConnection(behind.url.removeprefix("http://"))
    connection.request("GET", "/healthz")
    connection.getresponse().read()
    time.sleep(4)
    with pytest.raises(BlockingIOError):  # a closed one would give b""
        connection.sock.recv(1, socket.MSG_DONTWAIT)
    connection.close()
