"""The flags that choose a matrix, a format and a file."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from pathlib import PurePath
from typing import Any, NamedTuple

import click

FORMATS = ("json", "txt", "csv", "npy", "mtx", "gap", "magma", "sage", "latex", "paper", "fasta")
MATRICES = ("generator", "parity-check", "dual", "echelon", "minimal-generators")
_SUFFIXES = {f".{name}": name for name in FORMATS if name != "paper"}
_SUFFIXES |= {".g": "gap", ".m": "magma", ".tex": "latex", ".fa": "fasta"}


class Export(NamedTuple):
    format: str
    matrix: str
    letters: str
    path: str | None
    is_asked_for: bool


def export_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command receives `export`."""

    @click.option(
        "--format",
        "-f",
        "name",
        type=click.Choice(FORMATS, False),
        help="Write a matrix in this format; paper is LaTeX with the weight enumerator.  "
        "[default: by the file's suffix, or txt]",
    )
    @click.option("--matrix", type=click.Choice(MATRICES, False), help="[default: generator]")
    @click.option("--letters", default="AGTC", help="With fasta: the elements 0 to 3.")
    @click.option("--output", "-o", "path", type=click.Path(dir_okay=False), help="The file.")
    @functools.wraps(command)
    def with_export(
        name: str | None, matrix: str | None, letters: str, path: str | None, **arguments: Any
    ) -> None:
        chosen = name or _SUFFIXES.get(PurePath(path or "").suffix.lower(), "txt")
        if chosen == "npy" and path is None and sys.stdout.isatty():
            raise click.UsageError("npy is binary; give a file with -o")
        export = Export(chosen, matrix or "generator", letters, path, any((name, matrix, path)))
        command(export=export, **arguments)

    return with_export
