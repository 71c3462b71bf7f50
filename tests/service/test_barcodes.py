"""The command `lexicode barcodes` and the route /v1/barcodes."""

import gzip
from pathlib import Path

import pytest

import lexengine
from tests.support.commands import lexicode, lexicode_json
from tests.support.processes import until

SIX = ("barcodes", "-n", 6, "-d", 3)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_each_format_has_the_librarys_words_and_is_read_back(tmp_path):
    expected = lexengine.barcodes(6, 3, metric="seqlev", avoid=["GGC", "AT"])
    flags = (*SIX, "--metric", "seqlev", "--avoid", "ggc", "--avoid", "AT")
    assert lexicode(*flags).stdout.split() == expected.sequences
    assert lexicode_json(*flags) == expected.to_json() | {"sequences": expected.sequences}
    for name in ("set.txt", "set.fasta", "set.csv"):
        assert f"{len(expected)} barcodes of length 6" in lexicode(*flags, "-o", name).stderr
        report = lexicode_json("barcodes", "check", name, "--metric", "seqlev")
        assert report == lexengine.check_barcodes(expected)
        assert lexicode(*flags, "--start", name).stdout.split() == expected.sequences
    assert (tmp_path / "set.fasta").read_bytes() == b"".join(expected.export("fasta"))


def test_decode_takes_the_letters_that_were_exported(tmp_path):
    (tmp_path / "code.json").write_text(lexicode(*SIX, "--json").stdout)
    for name in ("set.txt", "set.fasta"):
        lexicode(*SIX, "-o", name)
        assert lexicode_json("decode", "code.json", name)["messages"] == [[i] for i in range(76)]


def test_a_check_names_the_closest_pair_and_can_fail():
    sheet = "name,index\nx,ACGTAC\ny,ACGTGG\nz,TTGACA\n"
    shown = lexicode("barcodes", "check", "-", "-d", 3, input=sheet, exits=1)
    assert "x  y  ACGTAC  ACGTGG" in shown.stdout
    assert "the distance is 2, not 3" in shown.stderr


def test_reads_from_standard_input(tmp_path):
    (tmp_path / "set.txt").write_text("x ACGTAC\ny TTGACA\n")
    reads = gzip.compress(b"@one\nGGTTNACAGG\n+\nIIIIIIIIII\n@two\nCCCC\n+\nIIII\n")
    shown = lexicode("barcodes", "assign", "set.txt", "-", "--offset", 2, input=reads)
    assert shown.stdout.splitlines()[1:] == ["unique\t1\tTTGACA\ty\tone", "failed\t\t\t\ttwo"]
    assert shown.stderr == "2 reads: 1 unique, 0 tie, 1 failed\n"


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((*SIX, "--count", 96), "length 7 would do"),
        ((*SIX, "--pool", "none.txt"), '/pool: cannot read the file "none.txt"'),
        ((*SIX, "--json", "-o", "set.txt"), "--json"),
        (("barcodes", "--metric", "seqlev", "check", "set.txt"), "after its name"),
        (("build", "-n", 8, "-d", 4, "--constant-weight", "x"), "--constant-weight"),
    ],
)
def test_bad_input(arguments, text):
    assert text in lexicode(*arguments, exits=2).stderr


def test_constant_weight():
    code = lexicode_json("build", "-n", 16, "-d", 4, "--constant-weight", 4)
    assert (code["size"], {*map(sum, code["codewords"])}) == ("140", {4})
    flags = ("-n", 13, "-d", 4, "--constant-weight", 3)
    assert int(lexicode_json("build", *flags)["size"]) < 26
    lexicode("hunt", *flags, "--local", "--seconds", 60, "-o", "triples.txt")
    assert len(Path("triples.txt").read_text().splitlines()) == 26  # a Steiner triple system


def test_a_lexicode_is_a_job_like_any_other(service):
    body = {"length": 7, "errors": 1, "metric": "levenshtein", "gc": "any"}
    job, expected = service.finish(service.submit(body, "/v1/barcodes")), lexengine.barcodes(**body)
    assert (job["kind"], job["code"]["hash"]) == ("code", expected.hash)
    assert service.submit(expected.spec.document)["id"] == job["id"]
    listed = service.get("/v1/codes", params={"metric": "levenshtein", "length": 7}).json()
    assert expected.hash in [item["hash"] for item in listed["items"]]
    decoded = service.post(f"/v1/codes/{expected.hash}/decode", {"words": [expected[5]]}).json()
    assert (decoded["messages"], decoded["metric"]) == ([[5]], "levenshtein")


def test_a_count_is_stored_as_its_words(service):
    expected = lexengine.barcodes(distance=3, count=24, seed=5)
    flags = ("barcodes", "-d", 3, "--count", 24, "--seed", 5, "--submit", "--url", service.url)
    for _ in range(2):  # the second time it has been deleted
        shown = lexicode(*flags)
        assert shown.stdout.split() == expected.sequences
        assert expected.hash in shown.stderr
        assert service.delete(f"/v1/codes/{expected.hash}").ok
    too_many = {"length": 6, "distance": 3, "count": 96}
    error = service.finish(service.submit(too_many, "/v1/barcodes"))["error"]
    assert (error["type"], error["pointer"]) == ("input", "/count")


def test_seconds_make_a_hunt(service):
    body = {"length": 6, "distance": 3, "metric": "seqlev"}
    answer = service.post("/v1/barcodes", body | {"seconds": 30})
    place, size = answer.headers["Location"], len(lexengine.barcodes(**body))
    assert place.startswith("/v1/hunts/")

    def larger():
        best = service.get(place).json()["best"]
        return best if best and int(best["size"]) > size else None

    best = until(larger, "a larger set")
    service.delete(place)
    code = service.get(f"/v1/codes/{best['hash']}").json()
    assert (code["metric"], code["minimum_distance"]) == ("seqlev", 3)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [({"length": 8, "distance": 3, "gc": "half"}, "/gc"), ({"length": 30, "errors": 1}, "/length")],
)
def test_the_route_refuses(service, body, pointer):
    answer = service.post("/v1/barcodes", body)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)
