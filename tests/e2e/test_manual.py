"""The README and the pages under docs/: their examples run, and their links lead somewhere.

A page's `sh` and `python` blocks run in order, in one empty folder, beside a service. Its shell
blocks share their variables, and so do its Python blocks. `console` blocks are not run.
"""

import importlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import PATIENCE, environment

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
LANGUAGES = {
    "sh",
    "python",
    "console",
    "pycon",
    "text",
    "json",
    "csv",
    "gap",
    "yaml",
    "math",
    "mermaid",
}

# One interpreter for the page. A shell block gets the variables that the one before left.
RUNNER = """
import doctest, json, subprocess, sys, textwrap

names = {"__name__": "__main__"}
shell = 'set -aeo pipefail; touch "$1"; . "$1"; eval "$2"; export -p > "$1"'
for place, language, code in json.loads(sys.argv[1]):
    code = textwrap.dedent(code)
    print(f"--- {place}", flush=True)
    if language == "sh":
        subprocess.run(["bash", "-c", shell, place, sys.argv[2], code], check=True)
    elif code.startswith(">>>"):
        session = doctest.DocTestParser().get_doctest(code, names, place, place, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        assert not runner.run(session, clear_globs=False).failed
        names = session.globs
    else:
        exec(compile(code, place, "exec"), names)
"""


def blocks(page):
    text = page.read_text()
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start()) + 1
        yield f"{page.name}:{line}", block[2], block[3]


def examples(page):
    return [block for block in blocks(page) if block[1] in ("sh", "python")]


def run_examples(page, url, folder):
    here = [(*head, code.replace("http://127.0.0.1:8000", url)) for *head, code in examples(page)]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    (folder / "page").mkdir()
    return subprocess.run(
        [sys.executable, "-c", RUNNER, json.dumps(here), folder / "variables"],
        cwd=folder / "page",
        env=environment(url=url) | {"PATH": path, "no_proxy": "127.0.0.1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=5 * PATIENCE,
    )


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)
def test_examples(page, service, tmp_path):
    done = run_examples(page, service.url, tmp_path)
    assert done.returncode == 0, done.stdout[-5000:]
    # curl succeeds whatever the answer is. So a page may meet only the problems that it shows.
    for status in re.findall(r'"about:blank",\s*"title":[^,]*,\s*"status":\s*(\d+)', done.stdout):
        assert f'"status": {status}' in page.read_text(), done.stdout[-5000:]


@pytest.mark.parametrize(
    ("language", "code"),
    [("sh", "false | cat\ntrue"), ("python", "1 / 0"), ("python", ">>> 1 + 1\n3")],
)
def test_a_broken_example_is_noticed(language, code, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```sh\nA=1\n```\n```sh\necho A is $A\n```\n```{language}\n{code}\n```\n")
    done = run_examples(page, "", tmp_path)
    assert "A is 1" in done.stdout and "page.md:7" in done.stdout
    assert done.returncode != 0


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each relative link."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        if "://" not in target:
            file, _, anchor = target.partition("#")
            yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_block_languages(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file), file
    # An example marked `bash` or `py` would never be run.
    assert [place for place, language, _ in blocks(page) if language not in LANGUAGES] == []


def test_the_page_on_the_mathematics_names_real_functions_and_tests():
    names = set(re.findall(r"`([\w.]+)`", (ROOT / "docs/mathematics.md").read_text()))
    tests = "".join(file.read_text() for file in (ROOT / "tests/engine").glob("test_*.py"))
    assert len(names) > 30
    for name in names:
        module, _, member = name.rpartition(".")
        if module:
            assert hasattr(importlib.import_module(f"lexengine.{module}"), member), name
        else:
            assert f"def {name}(" in tests


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) - {file for file, _ in links(PAGES[0])} == set()
