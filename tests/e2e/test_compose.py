"""docker-compose.yml, without a Docker engine: its schema, and its commands as plain processes.

Only the addresses and the volume's path are replaced. Postgres is the tests' own.
"""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

import lexengine
from lexengine.base import host
from service.launcher import broker_program
from service.settings import Settings
from service.store.jobs import Queue
from tests.support.databases import POSTGRES_VARIABLE, empty_database, postgres_url
from tests.support.processes import Process, environment, free_port, until
from tests.support.service import Api
from tests.support.specs import hamming

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
DOCKERFILE = (ROOT / "Dockerfile").read_text()
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
BIN = Path(sys.executable).parent
SECRETS = {
    name: secrets.token_hex(16)
    for name in ("POSTGRES_PASSWORD", "REDIS_PASSWORD", "LEXICODE_API_KEYS")
}
OPTIONAL = {"LEXICODE_PUBLISH", "LEXICODE_URL_PREFIX", "POSTGRES_CONNECTIONS"}


def fits_the_schema(file):
    command = [BIN / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", file]
    return subprocess.run(command, capture_output=True).returncode == 0


def test_the_file_fits_the_compose_schema(tmp_path):
    assert fits_the_schema(COMPOSE)
    (tmp_path / "broken.yml").write_text(COMPOSE.read_text().replace("healthcheck:", "health:"))
    assert not fits_the_schema(tmp_path / "broken.yml")


def test_no_secret_has_a_default_and_nothing_runs_as_root():
    uses = re.findall(r"\$\{(\w+)(..)", COMPOSE.read_text())
    assert {name for name, mark in uses if mark == ":?"} == set(SECRETS)
    assert {name for name, mark in uses if mark != ":?"} == OPTIONAL
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["lexicode"]
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]


def test_the_image_gets_every_package():
    copied = {
        name for line in re.findall(r"^COPY (.*) \S+", DOCKERFILE, re.M) for name in line.split()
    }
    unshipped = {"tests", "benchmarks", "experiments"}
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")} - unshipped
    assert copied == packages | {"pyproject.toml", "README.md"}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M))


def test_postgres_allows_the_connections_of_six_workers_on_32_cores(monkeypatch):
    monkeypatch.setattr(host, "cores", lambda: 32)
    settings = Settings()
    processes = 1 + sum(getattr(settings, f"{queue}_processes") for queue in Queue)
    needed = 6 * 2 * processes + 12 * settings.api_processes
    [allowed] = re.findall(r"max_connections=\$\{\w+:-(\d+)", SERVICES["postgres"]["command"][-1])
    assert 400 < needed <= int(allowed) - 3  # Postgres keeps three for its superusers


@pytest.mark.skipif(not shutil.which("pg_isready"), reason="install Postgres's client")
def test_the_health_check_of_postgres_asks_for_a_role_that_exists():
    postgres = SERVICES["postgres"]
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = str(listener.getsockname()[1])
        command = [word.replace("5432", port) for word in postgres["healthcheck"]["test"][1:]]
        env = environment() | {"PGSSLMODE": "disable", "PGGSSENCMODE": "disable"}
        listener.settimeout(60)
        with subprocess.Popen(command, env=env), listener.accept()[0] as connection:
            greeting = connection.recv(1000)
    user = postgres["environment"]["POSTGRES_USER"]
    assert f"user\0{user}\0database\0{user}\0".encode() in greeting


class Container:
    """A service's command, variables and health check, with `places` put in."""

    def __init__(self, name, places, folder):
        self.service, self.places, self.folder = SERVICES[name], places, folder
        variables = {key: self.localized(x) for key, x in self.service["environment"].items()}
        path = os.pathsep.join([str(BIN), str(folder), os.environ["PATH"]])
        self.env = environment() | variables | {"PATH": path, "no_proxy": "*"}
        entrypoint = ["lexicode"] if "build" in self.service else []
        self.command = [*entrypoint, *map(self.localized, self.service["command"])]

    def localized(self, text):
        text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda use: SECRETS[use[1]], text)
        text = re.sub(r"\$\{\w+:-([^}]*)\}", r"\1", text)
        return re.sub("|".join(map(re.escape, self.places)), lambda at: self.places[at[0]], text)

    def start(self, stack, *more):
        log = self.folder / f"{secrets.token_hex(4)}.log"
        self.process = Process([*self.command, *more], self.env, log)
        stack.callback(self.process.kill)
        return self

    def is_healthy(self):
        kind, *words = map(self.localized, self.service["healthcheck"]["test"])
        command = ["sh", "-c", *words] if kind == "CMD-SHELL" else words
        return subprocess.run(command, env=self.env, capture_output=True).returncode == 0


@pytest.mark.skipif(not postgres_url(), reason=f"set {POSTGRES_VARIABLE} to test on Postgres")
@pytest.mark.skipif(not shutil.which("redis-cli"), reason="install Redis to test the fleet")
def test_two_apis_and_two_workers(tmp_path):
    (tmp_path / "redis-server").symlink_to(shutil.which("redis-server") or broker_program())
    with ExitStack() as stack:
        places = {
            f"postgresql://lexicode:{SECRETS['POSTGRES_PASSWORD']}@postgres:5432/lexicode": (
                stack.enter_context(empty_database("postgres", tmp_path))
            ),
            "@redis:": "@127.0.0.1:",
            "6379": str(free_port()),
            "0.0.0.0": "127.0.0.1",
            "/var/cache/lexicode": str(tmp_path),
        }
        redis = Container("redis", places, tmp_path)
        assert not redis.is_healthy()
        until(redis.start(stack, "--bind", "127.0.0.1", "--dir", str(tmp_path)).is_healthy)
        assert Container("migrate", places, tmp_path).start(stack).process.popen.wait() == 0

        ports = [str(free_port()) for _ in range(2)]
        apis = [Container("api", places | {"8000": port}, tmp_path) for port in ports]
        workers = [Container("worker", places, tmp_path) for _ in range(2)]
        assert not apis[0].is_healthy() and not workers[0].is_healthy()
        for container in [part.start(stack) for part in (*apis, *workers)]:
            until(container.is_healthy, "a healthy container")

        one, other = clients = [Api(f"http://127.0.0.1:{port}") for port in ports]
        assert one.get("/v1/jobs").status_code == 401
        for client in clients:
            client.headers["Authorization"] = f"Bearer {SECRETS['LEXICODE_API_KEYS']}"
        specs = [hamming(length, 4, "F3") for length in range(5, 25)]
        jobs = [one.submit(spec) for spec in specs]
        assert [other.submit(spec)["id"] for spec in specs] == [job["id"] for job in jobs]
        assert workers[0].process.stop() == 0
        for spec, job in zip(specs, jobs, strict=True):
            expected = lexengine.build(spec).generator_matrix.tolist()
            assert other.finish(job)["code"]["generator_matrix"] == expected
        assert one.build(hamming(9, 3, "F5"))["rank"] == 6
