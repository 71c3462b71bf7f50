"""The `lexicode` command, run in this process."""

from __future__ import annotations

import json
from typing import Any

from click.testing import CliRunner, Result

from service.cli import main


def lexicode(*arguments: object, exits: int = 0, input: bytes | str | None = None) -> Result:
    """Its outcome, which must have that exit code."""
    result = CliRunner().invoke(main, [*map(str, arguments)], input, catch_exceptions=False)
    assert result.exit_code == exits, result.output
    return result


def lexicode_json(*arguments: object, **options: Any) -> Any:
    return json.loads(lexicode(*arguments, "--json", **options).stdout)
