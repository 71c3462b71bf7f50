"""Runs a piece of Python under the first release, to measure it beside today's code."""

from __future__ import annotations

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

RELEASE = "8eebe8c"
ROOT = Path(__file__).parents[1]

_MAIN = "\nimport json, sys\nprint(json.dumps(main(*json.load(sys.stdin))))"


@cache
def folder() -> Path:
    """The release's engine, from git. It stays in `build/`, so its kernels are compiled once."""
    target = ROOT / "build" / f"release-{RELEASE}"
    if not target.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE, "lexengine"], cwd=ROOT)
        target.parent.mkdir(exist_ok=True)
        draft = tempfile.mkdtemp(dir=target.parent)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(draft, filter="data")
        Path(draft).rename(target)
    return target


def call(source: str, *arguments: object, released: bool, seconds: float | None = None) -> Any:
    """What `main(*arguments)` of that source returns in a process of its own, as JSON; or None if
    it takes more than so many `seconds`. It imports the release's `lexengine`, or today's."""
    home = folder() if released else ROOT
    try:
        answer = subprocess.check_output(
            [sys.executable, "-c", source + _MAIN],
            input=json.dumps(arguments).encode(),
            cwd=home,
            env=os.environ | {"PYTHONPATH": str(home)},
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        return None
    return json.loads(answer)
