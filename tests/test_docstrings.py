"""The examples in docstrings run, and print what they show."""

import doctest
import importlib
from pathlib import Path

import pytest

from tests.support import reference

ROOT = Path(__file__).parents[1]
MODULES = sorted(
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("lexengine", "service", "worker")
    for file in (ROOT / package).rglob("*.py")
    if ">>> " in file.read_text()
)


@pytest.mark.parametrize("name", MODULES)
def test_examples(name, request, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    if name.startswith("lexengine.client"):
        monkeypatch.setenv("LEXICODE_URL", request.getfixturevalue("service").url)
    results = doctest.testmod(importlib.import_module(name), optionflags=doctest.ELLIPSIS)
    assert results.attempted and not results.failed


def test_each_public_name_has_an_example():
    assert [name for name, thing in reference.public().items() if ">>>" not in thing.__doc__] == []


def test_the_reference_is_what_the_docstrings_say():
    assert reference.PAGE.read_text() == reference.text(), "run: python -m tests.support.reference"
