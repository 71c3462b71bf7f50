"""The page's files, and the examples that it offers."""

import itertools
import json

import numpy as np
import pytest

import lexengine
from service.api.page import FILES

EXAMPLES = {
    example["name"]: example
    for group in json.loads((FILES / "examples.json").read_text(encoding="utf-8"))
    for example in group["examples"]
}

# Section 5 of the paper: vectors that generate each code.
PAPER = {
    "5.1(a)": "2000 0200 0020 1111",
    "5.1(b)": "2000 0200 0020 0002",
    "5.2(a)": "",  # not the paper's Z3, which breaks the property, as the example's text says
    "5.2(b)": "2",  # x, the first element that is no unit
    "5.2(b) in full": "2 4",  # x and y
    "5.3(a)(i)": "011 103",
    "5.3(a)(ii)": "011 102",
    "5.3(a)(iii)": "011 101",
    "5.3(b)(i)": "100 010",
    "5.3(b)(ii)": "001",
    "5.4(a), B": "100 010",
    "5.4(a), B′": "001",
    "5.4(b), B": "200 020",
    "5.4(b), B′": "001",
    "5.5(a)": "",
    "5.5(b)": "222",
    "5.6": "1111",
    "5.7(a)": "012",
    "5.7(b)": "005 021 201",
    "5.8(a)": "0012 1200",
    "5.8(b)": "0123 1035",
    "5.8(c)": "0003 0030 0300 3000",
    "5.8(c), free": "0114 1048",
    "5.9": "00022 00202 02002 20002",
    "5.10": "0001 0010 0200 2000",
    "5.11": "099 909",  # the identity matrix is element 9
}


def span(ring, rows, length):
    matrix = np.array(rows, int).reshape(len(rows), length)
    scalars = np.array(list(itertools.product(range(ring.size), repeat=len(rows))), int)
    return {tuple(word) for word in ring.matmul(scalars, matrix).tolist()}


@pytest.mark.parametrize("name", [name for name, found in EXAMPLES.items() if "spec" in found])
def test_an_example_builds_what_it_says(name):
    code = lexengine.build(EXAMPLES[name]["spec"])
    assert str(code.size) == EXAMPLES[name]["size"]
    if name[0].isdigit():
        ring, printed = code.spec.ring, [[*map(int, row)] for row in PAPER[name].split()]
        assert span(ring, code.generator_matrix, code.length) == span(ring, printed, code.length)


def test_every_example_of_the_paper_is_offered():
    assert set(PAPER) <= set(EXAMPLES)


def test_the_page_comes_with_a_strict_policy(service):
    response = service.get("/")
    assert response.headers["Content-Type"] == "text/html; charset=utf-8"
    directives = [part.split() for part in response.headers["Content-Security-Policy"].split(";")]
    assert ["default-src", "'none'"] in directives
    sources = {source for _, *allowed in directives for source in allowed}
    assert sources == {"'none'", "'self'", "'script'"}


def test_every_file_is_served_with_its_type_and_revalidated(service):
    types = {
        ".js": "text/javascript",
        ".css": "text/css",
        ".svg": "image/svg+xml",
        ".html": "text/html",
        ".json": "application/json",
    }
    for file in FILES.rglob("*.*"):
        address = f"/static/{file.relative_to(FILES).as_posix()}"
        response = service.get(address)
        assert response.content == file.read_bytes()
        assert response.headers["Content-Type"].partition(";")[0] == types[file.suffix]
        assert response.headers["Cache-Control"] == "no-cache"
    again = service.get(address, headers={"If-None-Match": response.headers["ETag"]})
    assert again.status_code == 304


@pytest.mark.parametrize("name", ["missing.js", "lib", "..%2Fsettings.py", "main.js%00"])
def test_nothing_else_is_served(service, name):
    assert service.get(f"/static/{name}").status_code == 404
