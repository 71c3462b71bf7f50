"""Real GAP with GUAVA, as an independent judge."""

from __future__ import annotations

import json
import shutil
import subprocess
from typing import Any

PROGRAM = shutil.which("gap")
MISSING = "install GAP and GUAVA (Debian: gap-core, gap-guava)"

_OPENING = 'LoadPackage("guava");; SetPrintFormattingStatus("*stdout*", false);;\n'
_SHOW = 'Say := function(x) Print("@", x, "\\n"); end;;\n'


def ask_gap(script: str) -> list[Any]:
    """What the script passes to `Say`: numbers, booleans and plain lists of them."""
    command = [str(PROGRAM), "-q", "-b", "--quitonbreak"]
    done = subprocess.run(command, input=_OPENING + _SHOW + script, capture_output=True, text=True)
    if done.returncode or "error" in done.stderr.lower():
        raise RuntimeError(f"GAP failed: {done.stderr[-2000:]}{done.stdout[-500:]}")
    return [json.loads(line[1:]) for line in done.stdout.splitlines() if line.startswith("@")]
