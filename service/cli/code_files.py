"""The flags that say how to read a user's own code, and what a command says of it."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from service.cli import output
from service.cli.spec_options import file_argument, json_argument

if TYPE_CHECKING:
    from lexengine.spec import reading

ROLES = ("generator", "parity-check", "words", "polynomial")

# In any encoding. Mathematica's lists and Python's sets begin with a brace too.
_JSON_OBJECT = re.compile(rb"[\0\s\xbb-\xff]*+\{[\0\s]*+[^\0\s{(\d-]")


@dataclass(frozen=True)
class CodeFile:
    ring: str | None = None
    role: str | None = None
    length: str | None = None
    letters: str = "AGTC"

    def _ring(self) -> object:
        is_tables = self.ring and self.ring.startswith("{")
        return json_argument(str(self.ring), "--ring") if is_tables else self.ring

    def spec_in(self, data: bytes) -> Any:
        """The spec, if the file is one or has one and no flag says otherwise."""
        from lexengine.spec import reading

        if self.ring or self.role or self.length or not _JSON_OBJECT.match(data):
            return None
        content = reading.read_json(data, "the spec")
        has_code = content.keys() & reading.ROLES.values() and "construction" not in content
        return content.get("spec", None if has_code else content)

    def read(self, data: bytes) -> reading.Reading:
        from lexengine.spec import reading

        options: dict[str, Any] = vars(self) | {"ring": self._ring()}
        found = reading.read_code_file(data, **options, pointer="CODE")
        output.say_read(found)
        return found

    def rows(self, ring: object, path: str, name: str) -> list[list[int]]:
        """Words or messages. They may use the variables of --ring."""
        from lexengine.spec import reading

        data = file_argument(path, name)
        found = reading.read_rows_file(self._ring() or ring, data, name, letters=self.letters)
        output.say_read(found, with_summary=False)
        return list(found.matrix.tolist())


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command receives `file`."""

    @click.option("--ring", "-r", help="The ring of a file that does not name it.")
    @click.option(
        "--as",
        "role",
        type=click.Choice(ROLES, False),
        help="What the file holds.  [default: what it says, or else generator]",
    )
    @click.option("--length", "-n", metavar="N", help="The length, which a polynomial needs.")
    @click.option("--letters", default="AGTC", help="Of DNA words: the elements 0 to 3.")
    @functools.wraps(command)
    def with_file(**arguments: Any) -> None:
        flags = [arguments.pop(name) for name in ("ring", "role", "length", "letters")]
        command(file=CodeFile(*flags), **arguments)

    return with_file
