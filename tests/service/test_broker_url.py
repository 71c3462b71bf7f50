"""LEXICODE_BROKER_URL in its forms, each on a real Redis; and brokers that cannot work."""

import shutil
import socket
import subprocess
from contextlib import suppress

import pytest
import redis

from service.broker import Broker
from service.broker_url import read_broker_url
from service.processes import private_dir
from service.settings import Settings, SetupError
from service.store.jobs import Queue
from tests.support.apis import problem
from tests.support.fleet import empty_fleet
from tests.support.processes import LEXICODE, Process, environment, free_port, until
from tests.support.service import SMALL
from tests.support.specs import OCTACODE

PASSWORD, QUOTED = "p@ss/w?rd#%", "p%40ss%2Fw%3Frd%23%25"


class Server:
    """Debian's Redis with a password: on a plain port, a TLS port and a socket."""

    def __init__(self, folder):
        self.plain, self.tls = free_port(), free_port()
        self.socket = private_dir() / f"test-{self.plain}.sock"
        self.certificate, key = folder / "certificate.pem", folder / "key.pem"
        make = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=broker -addext"
        files = ["subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", self.certificate]
        subprocess.run([*make.split(), *files], check=True, capture_output=True)
        options = {
            "bind": "127.0.0.1", "port": self.plain, "tls-port": self.tls, "save": "",
            "unixsocket": self.socket, "dir": folder, "requirepass": PASSWORD,
            "tls-cert-file": self.certificate, "tls-key-file": key, "tls-auth-clients": "no",
        }  # fmt: skip
        flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        self.process = Process(["redis-server", *flags], environment(), folder / "redis.log")
        self.admin = redis.Redis("127.0.0.1", self.plain, password=PASSWORD)

    def answers(self):
        with suppress(redis.ConnectionError):
            return self.admin.ping()

    def url(self, form):
        return form.format(
            plain=f"redis://:{QUOTED}@127.0.0.1:{self.plain}",
            tls=f"rediss://:{QUOTED}@127.0.0.1:{self.tls}",
            tls_by_name=f"rediss://:{QUOTED}@localhost:{self.tls}",
            socket=f"redis+socket://:{QUOTED}@{self.socket}",
            ca=f"ssl_ca_certs={self.certificate}",
            port=self.plain,
        )

    def broker(self, form):
        return Broker(Settings(broker_url=self.url(form)))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    if not shutil.which("redis-server") or not shutil.which("openssl"):
        pytest.skip("install Redis and OpenSSL to test the broker's URL")
    server = Server(tmp_path_factory.mktemp("redis"))
    try:
        until(server.answers, "Redis to start")
        yield server
    finally:
        server.process.kill()
        server.socket.unlink(missing_ok=True)


@pytest.mark.parametrize(
    "form",
    [
        "{plain}/3",
        "{plain}?db=3",
        "{plain}/3?protocol=2&health_check_interval=5&socket_timeout=4&client_name=lexicode",
        "{socket}?db=3",
        "{socket}?virtual_host=3",
        "{tls}/3?{ca}",
        "{tls}/3?{ca}&ssl_cert_reqs=CERT_REQUIRED",
        "{tls}/3?ssl_cert_reqs=none",
        "{tls_by_name}/3?{ca}&ssl_check_hostname=false",
    ],
)
def test_both_libraries_reach_the_same_database(server, form):
    server.admin.flushall()
    broker = server.broker(form)
    assert broker.fault() is None
    broker.wake(Queue.SHORT, 2)
    assert broker.backlog(Queue.SHORT) == 2
    assert list(server.admin.info("keyspace")) == ["db3"]


@pytest.mark.parametrize("form", ["{tls}", "{tls_by_name}?{ca}"])
def test_no_password_goes_to_a_server_that_is_not_verified(server, form):
    server.admin.ping()
    server.admin.config_resetstat()
    broker = server.broker(form)
    broker.wake(Queue.SHORT)
    assert "its certificate is not trusted" in broker.fault()
    assert list(server.admin.info("commandstats")) == ["cmdstat_config|resetstat"]


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("amqp://:secret@host", "must name a Redis server"),
        ("redis://:secret@host:port", "must name a Redis server"),
        ("redis://:12/secret@host", "written as %2F"),
        ("redis+socket://host/path", "must name a Redis server"),
        ("redis://:secret@host/one", "a whole number as its db"),
        ("redis://:secret@host/1?db=2", "gives db twice"),
        ("redis://:secret@host?health_check_interval=", "a whole number"),
        ("redis://:secret@host?colour=red", 'no option "colour"'),
        ("redis://:secret@host?ssl_cert_reqs=none", "must begin with rediss://"),
        ("rediss://:secret@host?ssl_cert_reqs=maybe", "required, optional or none"),
        ("rediss://:secret@host?ssl_ca_certs=/no/such/file", "a file that exists"),
    ],
)
def test_a_wrong_url_is_explained_and_not_shown(url, words):
    with pytest.raises(SetupError, match=f"LEXICODE_BROKER_URL .*{words}") as refusal:
        read_broker_url(url)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("command", "form", "words"),
    [
        ("api --port 0", "{tls}", "its certificate is not trusted"),
        ("worker", "redis://:wrong@127.0.0.1:{port}", "refuses the user or the password"),
        ("serve --port 0", "{plain}/99", "DB index is out of range"),
    ],
)
def test_a_broker_that_cannot_work_is_one_sentence(server, tmp_path, command, form, words):
    env = environment(broker_url=server.url(form), data_dir=tmp_path, host_dir=tmp_path)
    done = subprocess.run(
        [*LEXICODE, *command.split()], env=env, capture_output=True, text=True, timeout=180
    )
    [line] = [line for line in done.stderr.splitlines() if not line.startswith("Starting")]
    assert (done.returncode, done.stdout) == (1, "")
    assert line.startswith("Error: cannot use the broker at 127.0.0.1:") and words in line


def test_a_broker_that_is_away_is_only_not_reachable():
    broker = Broker(Settings(broker_url=f"redis://127.0.0.1:{free_port()}"))
    assert broker.fault() == "not reachable"


def test_a_job_over_tls_whatever_celerys_variables_say(server, tmp_path, monkeypatch):
    with (
        socket.create_server(("127.0.0.1", 0)) as decoy,
        empty_fleet(tmp_path, "sqlite", **SMALL, broker_url=server.url("{tls}?{ca}")) as fleet,
    ):
        for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
            monkeypatch.setenv(f"CELERY_{name}", f"redis://127.0.0.1:{decoy.getsockname()[1]}")
        monkeypatch.setenv("CELERY_LOADER", "no.such:Loader")
        fleet.start_worker()
        fleet.start_api()
        assert fleet.build(OCTACODE)["size"] == "256"
        until(lambda: fleet.get("/readyz").ok, "the service to be ready")
        decoy.setblocking(False)
        with pytest.raises(BlockingIOError):
            decoy.accept()

        server.admin.config_set("maxmemory", 1)  # it still answers, but takes no message
        try:
            assert "maxmemory" in problem(fleet.get("/readyz"), 503)["checks"]["broker"]
        finally:
            server.admin.config_set("maxmemory", 0)
