"""The Python client and the commands that talk to a real service."""

import csv
import json
import threading
from contextlib import closing

import numpy as np
import pytest

import lexengine
from lexengine import SpecError
from lexengine.client import Client, JobFailed, NotFound, ServiceError, Unreachable, WaitTimeout
from tests.support.apis import lone_api
from tests.support.commands import lexicode, lexicode_json
from tests.support.processes import free_port, until
from tests.support.specs import OCTACODE, hamming

FLAGS = ("--ring", "Z4", "-n", 8, "--weight", "lee", "-d", 6)


def test_from_a_spec_to_decoding(client):
    code, own = client.build(OCTACODE), lexengine.build(OCTACODE)
    assert client.fetch(own.hash)["generator_matrix"] == own.generator_matrix.tolist()
    assert client.plan(OCTACODE)["cached"] and client.ring("Z/4Z")["units"] == [1, 3]
    assert b"".join(client.export(code, "gap", "parity_check")) == b"".join(
        own.export("gap", "parity_check")
    )
    assert list(client.codewords(code)) == own.words().tolist()
    [word] = client.encode(code, np.array([[1, 2, 3, 0]]))
    word[0] += 1
    assert client.decode(code, [word])["messages"] == [[1, 2, 3, 0]]
    assert client.analyze(code)["weight_distribution"]["8"] == "30"
    assert code["hash"] in [found["hash"] for found in client.query(ring="Z4", limit=1)]


def test_barcodes_come_as_letters(client):
    assert client.barcodes(length=5, errors=1)["sequences"] == list(lexengine.barcodes(5, 3))
    larger = client.barcodes(length=5, distance=3, seconds=1)
    assert len(larger["sequences"]) == int(larger["size"]) >= len(lexengine.barcodes(5, 3))


def test_errors(client):
    with pytest.raises(SpecError) as caught:
        client.submit(OCTACODE | {"length": 0})
    assert caught.value.pointer == "/length"
    with pytest.raises(JobFailed, match="breaks the property"):
        client.build(hamming(5, 3, start=["11000"]))
    for name in ("0" * 64, "../jobs"):
        with pytest.raises(NotFound):
            client.fetch(name)
    with pytest.raises(Unreachable), Client(f"http://127.0.0.1:{free_port()}", retries=0) as away:
        away.ring("Z4")


def test_retry_after_is_honoured_and_a_key_is_sent(tmp_path):
    settings = {"max_requests_per_second": 0.5, "api_keys": "the-key", "log_level": "debug"}
    with lone_api(tmp_path, **settings) as (api, process):
        with closing(Client(api.url, "the-key", retries=1)) as client:
            # Without a pause, its one retry would be refused too.
            assert [client.ring("Z4")["size"] for _ in range(3)] == [4] * 3
        assert '"status": 429' in process.output
        with pytest.raises(ServiceError, match="LEXICODE_API_KEY"), Client(api.url, "") as keyless:
            keyless.ring("Z4")


def test_a_wait_times_out_outlives_the_api_and_sees_a_cancellation(tmp_path):
    with lone_api(tmp_path) as (api, process), Client(api.url, retries=0) as client:
        job = client.submit(OCTACODE)
        with pytest.raises(WaitTimeout):
            client.wait(job["id"], 0.1)
        lexicode("wait", job["id"], "--timeout", 0, "--url", api.url, exits=7)
        process.kill()
        seen, ended = [], []
        waiter = threading.Thread(target=lambda: ended.append(client.wait(job, 120, seen.append)))
        waiter.start()
        until(lambda: len(seen) > 1, "a failed attempt")
        api.start_api(port=int(api.url.rpartition(":")[2]))
        assert lexicode_json("cancel", job["id"], "--url", api.url)["status"] == "cancelled"
        waiter.join()
        assert ended[0]["status"] == "cancelled"


def test_commands_for_jobs_and_codes(client, tmp_path):
    job = lexicode_json("submit", *FLAGS, "--no-wait")
    assert "0 0 0 1 1 1 1 2" in lexicode("wait", job["id"]).stdout
    assert job["id"] in lexicode("jobs", "--status", "succeeded", "--limit", 0).stdout
    assert lexicode_json("fetch", job["hash"])["size"] == "256"
    assert job["hash"] in lexicode("query", "-r", "z4", "-n", "8..8", "-d", "6..").stdout
    assert (
        lexicode_json("query", "-r", "Z4", "-n", 8, "-d", 6, "-w", "lee", "--best")["size"] == "256"
    )
    lexicode("export", job["hash"], "-o", "code.npy")
    assert np.load("code.npy").shape == (4, 8)
    assert lexicode("export", job["hash"], "-f", "fasta").stdout.count(">") == 256
    assert lexicode_json("analyze", job["hash"], "-d", 7)["satisfies"] is False
    sent = lexicode("encode", job["hash"], "-", input="1230").stdout
    assert lexicode("decode", job["hash"], "-", input=sent).stdout.endswith("\t1 2 3 0\n")

    lexicode("export", "0" * 64, "-o", "code.npy", exits=5)
    assert np.load("code.npy").shape == (4, 8)
    (tmp_path / "start").write_text("11000")
    lexicode("submit", "-r", "F2", "-n", 5, "-d", 3, "--start", "start", exits=2)
    lexicode("jobs", "--url", f"http://127.0.0.1:{free_port()}", exits=4)


def test_commands_for_batches(client, tmp_path):
    flags = "-r", "Z4", "-n", 5, "-w", "lee", "-d", 3, "--vary", "basis=random:20", "--seed", 1
    batch = lexicode_json("batch", *flags, "--csv", "there.csv")
    assert lexicode_json("batch", *flags, "--plan")["total"] == 20
    assert "Predicted for a batch of 20" in lexicode("batch", *flags, "--no-wait").stderr
    assert lexicode_json("batch", *flags, "--local")["best"]["hash"] == batch["best"]["hash"]
    assert len(list(csv.DictReader((tmp_path / "there.csv").open()))) == 20
    best = lexicode("results", batch["id"], "--best", "--limit", 1, "--json").stdout
    assert json.loads(best) == batch["best"]
    assert "1 failed" in lexicode("batch", "-", input=json.dumps([OCTACODE, {}]), exits=8).stdout
