"""`lexicode dump` and `lexicode load`."""

import base64
import dataclasses
import gzip
import json
from contextlib import closing

import pytest

import lexengine
from service import dump
from service.store import analyses, codes, jobs
from tests.support.commands import lexicode
from tests.support.databases import connect
from tests.support.service import SMALL, running_service
from tests.support.specs import OCTACODE, hamming

SPECS = [OCTACODE, hamming(65_536, 4), hamming(6, 4, "F4", construction="classic")]


@pytest.fixture(scope="module")
def dumped(tmp_path_factory):
    """The dump of a service that has built `SPECS` and analysed the first."""
    folder = tmp_path_factory.mktemp("dump")
    with running_service(folder, **SMALL) as service, pytest.MonkeyPatch.context() as patch:
        hashes = [service.build(spec)["hash"] for spec in SPECS]
        service.finish(service.submit({"code": hashes[0]}, "/v1/analyses"))
        patch.setenv("LEXICODE_DATABASE_URL", service.database_url)
        lexicode("dump", folder / "dump.jsonl.gz")
    return gzip.decompress((folder / "dump.jsonl.gz").read_bytes())


def test_a_dump_moves_to_either_database_whole(dumped, database_url, monkeypatch):
    monkeypatch.setenv("LEXICODE_DATABASE_URL", database_url)
    for form in (dumped, gzip.compress(dumped)):
        assert lexicode("load", "-", input=form).stdout == "Loaded codes: 3, analyses: 1\n"
    assert lexicode("dump").stdout_bytes == dumped
    octacode = lexengine.build(OCTACODE)
    with closing(connect(database_url)) as database, database.connect() as connection:
        assert json.loads(codes.document(connection, octacode.hash))["covering_radius"] == 4
        request = json.loads(dumped.splitlines()[-2])["hash"]
        assert jobs.standing(connection, analyses.ANALYSIS, request).result["analysis"]["rank"] == 4


def test_a_dump_survives_an_editor(dumped):
    lines = [json.dumps(json.loads(line), sort_keys=True) for line in dumped.splitlines()]
    assert (
        "codes: 3"
        in lexicode("load", "--check", "-", input="\r\n\r\n".join(lines).encode("utf-16")).stdout
    )


def changed(dumped, signed=True, **members):
    header, first, *rest = dumped.splitlines()
    line = json.loads(first) | members
    line["checksum"] = dump.checksum(line) if signed else line["checksum"]
    return b"\n".join([header, json.dumps(line).encode(), *rest])


def test_a_bad_line_is_named_and_the_others_are_stored(dumped, tmp_path):
    code = json.loads(dumped.splitlines()[1])["code"]
    for text, message in [
        (changed(dumped, False, created_at=1), "line 2: it does not match its checksum"),
        (changed(dumped, hash="0" * 64), "line 2: /hash: the spec's hash is"),
        (changed(dumped, code=code | {"size": "512"}), "line 2: /code/size"),
        (changed(dumped, data="AAAA"), "line 2: it is no sound code"),
    ]:
        result = lexicode("load", "-", "--data-dir", tmp_path, input=text, exits=2)
        assert message in result.stderr and "codes: 2" in result.stdout


def test_only_rebuilding_shows_a_consistent_forgery(dumped):
    weaker = lexengine.build(OCTACODE | {"property": {"weight": "lee", "min": 7}})
    forged = codes.record(dataclasses.replace(weaker, spec=lexengine.parse_spec(OCTACODE)))
    data = base64.b64encode(forged["data"]).decode()
    text = changed(dumped, code=json.loads(forged["document"]), data=data)
    lexicode("load", "--check", "-", input=text)
    assert (
        "holds another" in lexicode("load", "--check", "--rebuild", "-", input=text, exits=2).stderr
    )


def test_what_is_no_whole_dump(dumped, tmp_path):
    lines = dumped.splitlines(keepends=True)
    for text, message in [
        (b"", "the file is empty"),
        (b"".join(lines[1:]), "must begin with its header"),
        (b"".join(lines[:-1]), "cut off"),
        (b"".join(lines[:1] + lines[2:]), "written with 4 entries, but has 3"),
        (gzip.compress(dumped)[:-100], "gzip stream is damaged"),
    ]:
        assert message in lexicode("load", "--check", "-", input=text, exits=2).stderr
    lexicode("dump", "--data-dir", tmp_path, exits=5)
