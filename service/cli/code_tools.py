"""The commands that work with a given code: analyze, encode, decode and keep."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from service.cli import output, remote, remote_views
from service.cli.code_files import CodeFile, file_options
from service.cli.local import build_here, threads_option
from service.cli.output import Exit, Failure, json_option
from service.cli.remote import Command, Json, connected
from service.cli.spec_options import (
    file_argument,
    limits_argument,
    property_argument,
    weight_argument,
)

if TYPE_CHECKING:
    from lexengine.client import Client
    from lexengine.library import BlockCode

_PARTS = ("minimum_weight", "weight_distribution", "covering_radius", "partial_lexicode")
_HASH = re.compile("[0-9a-fA-F]{64}")
_CODE_HELP = """
CODE is a file with a matrix, a list of words or a polynomial, as a table or from Magma, GAP, Sage,
MATLAB, NumPy or LaTeX; a spec, or the output of `build --json`, which is built here; or the hash of
a code that the service has stored.
"""

weight_option = click.option(
    "--weight", "-w", help="hamming, lee, ..., or a list.  [default: the code's own]"
)


@dataclass(frozen=True)
class Stored:
    """A code that the service works with."""

    client: Client
    hash: str

    @functools.cached_property
    def document(self) -> Json:
        return self.client.fetch(self.hash)

    @property
    def ring(self) -> object:
        return self.document["spec"]["ring"]

    @property
    def lists_words(self) -> bool:
        return "codewords" in self.document


def _local_code(name: str, file: CodeFile) -> BlockCode:
    import lexengine
    from lexengine.codes import code_of_reading
    from lexengine.library import convenient

    data = file_argument(name, "CODE")
    if (spec := file.spec_in(data)) is not None:
        return build_here(lexengine.parse_spec(spec))
    return convenient(code_of_reading(file.read(data), pointer="CODE"))


def with_code(command: Command) -> Command:
    """Give a command the argument CODE. It receives `code`, which is at hand or `Stored`, and
    `file`, the flags for reading."""

    @click.argument("name", metavar="CODE")
    @file_options
    @connected
    @functools.wraps(command)
    def with_it(client: Client, name: str, file: CodeFile, **arguments: Any) -> None:
        is_stored = _HASH.fullmatch(name) and not Path(name).exists()
        code = Stored(client, name) if is_stored else _local_code(name, file)
        command(code=code, file=CodeFile(letters=file.letters) if is_stored else file, **arguments)

    return with_it


def _given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


@click.command(epilog=_CODE_HELP)
@with_code
@weight_option
@click.option("--distance", "-d", metavar="D", help="Ask about the property: weight at least D.")
@click.option("--property", "condition", metavar="JSON", help="Ask about any other property.")
@click.option(
    "--zero-satisfies/--free",
    default=None,
    show_default=False,
    help="Maximal among all codes, or among the free ones.",
)
@click.option(
    "--part",
    "parts",
    multiple=True,
    type=click.Choice(_PARTS),
    help="Only this, however long it takes. May be repeated.",
)
@click.option("--seconds", type=float, help="A time limit.")
@click.option("--memory", metavar="BYTES", help="A memory limit, such as 512MiB.")
@threads_option
@json_option
def analyze(code: BlockCode | Stored, threads: int | None, as_json: bool, **flags: Any) -> None:
    """Find a code's weights and covering radius, and whether it is maximal.

    \b
    lexicode analyze matrix.csv --ring Z4 --weight lee -d 6
    lexicode analyze checks.txt --ring F2 --as parity-check
    lexicode analyze HASH --part covering_radius
    """
    weight = flags["weight"] and weight_argument(flags["weight"])
    asks = flags["distance"] is not None
    named = (weight or _own_weight(code)) if asks else None
    fields = _given(
        weight=weight,
        property=property_argument(named, flags["distance"], flags["condition"]),
        zero_satisfies=flags["zero_satisfies"],
        parts=list(flags["parts"]) or None,
        limits=limits_argument(flags) or None,
    )
    show = output.print_json if as_json else remote_views.print_analysis
    if isinstance(code, Stored):
        job = remote.follow(code.client, code.client.submit_analysis(code.hash, **fields), None)
        if job["analysis"]:
            show(job["analysis"])
        remote.check(job)
        if not as_json and weight is None:
            remote.add_standing(code.client, {"hash": code.hash})
        _check_parts(job["analysis"], flags["parts"])
        return
    import lexengine

    try:
        with output.progress_bar("parts") as update:
            steps = output.steps(update)
            found = lexengine.analyze(code, threads=threads, on_progress=steps, **fields)
    except KeyboardInterrupt as error:
        if reached := getattr(error, "partial", None):
            show(reached)
        raise
    show(found)
    if not as_json:
        remote_views.add_local_standing(code, found)
    if found["limited"] and "limits" in fields:
        raise Failure("a limit has left out a part of the analysis", Exit.LIMIT)
    _check_parts(found, flags["parts"])


def _check_parts(found: Json, named: tuple[str, ...]) -> None:
    if missing := [part for part in named if part in found["skipped"]]:
        raise Failure(f"what was asked for is not found: {', '.join(missing)}", Exit.LIMIT)


def _own_weight(code: BlockCode | Stored) -> object:
    if isinstance(code, Stored):
        return code.document["weight"]
    return code.weight.document


@click.command(epilog=_CODE_HELP)
@with_code
@click.argument("path", metavar="MESSAGES")
@json_option
def encode(code: BlockCode | Stored, file: CodeFile, path: str, as_json: bool) -> None:
    """Turn the rows of the file MESSAGES, or of - for standard input, into codewords.

    A message has a coefficient for each row of the generator matrix. That of a classic code is the
    index of a word.
    """
    messages: list[Any] = (
        _indexes(path) if code.lists_words else file.rows(code.ring, path, "MESSAGES")
    )
    if isinstance(code, Stored):
        words = code.client.encode(code.hash, messages)
    else:
        words = code.encode(messages).tolist()
    if as_json:
        output.print_json({"codewords": words})
    else:
        output.print_matrix(words)


def _indexes(path: str) -> list[str]:
    from lexengine.spec import decode

    return decode(file_argument(path, "MESSAGES"), "the messages").split()


@click.command(epilog=_CODE_HELP)
@with_code
@click.argument("path", metavar="WORDS")
@weight_option
@click.option("--radius", help="Look no farther than this.")
@click.option(
    "--effort",
    type=click.IntRange(1, 100),
    default=1,
    help="For a large code that is at hand: more time and memory, to look farther.",
)
@json_option
def decode(
    code: BlockCode | Stored,
    file: CodeFile,
    path: str,
    weight: str | None,
    radius: str | None,
    effort: int,
    as_json: bool,
) -> None:
    """Find the codeword nearest to each row of the file WORDS, or of - for standard input."""
    words = file.rows(code.ring, path, "WORDS")
    options = _given(weight=weight and weight_argument(weight), radius=radius)
    if isinstance(code, Stored):
        found = code.client.decode(code.hash, words, **options)
    else:
        found = code.decode(words, effort=effort, **options).to_json()
    if as_json:
        output.print_json(found)
    else:
        columns = zip(found["outcomes"], found["distances"], found["codewords"], strict=True)
        for (outcome, distance, word), message in zip(columns, found["messages"], strict=True):
            spaced = (" ".join(map(str, row or "-")) for row in (word, message))
            click.echo("\t".join([outcome, output.cell(distance), *spaced]))
    if failed := found["outcomes"].count("failed"):
        reason = f"have no codeword within {found['radius']}"
        raise Failure(f"{failed:,} of {len(words):,} words {reason}", Exit.PARTLY)


@click.command()
@click.argument("path", metavar="FILE")
@file_options
@weight_option
@click.option("--spec", "only_spec", is_flag=True, help="Print its spec, and send nothing.")
@json_option
@connected
def keep(client: Client, path: str, file: CodeFile, weight: str | None, **flags: bool) -> None:
    """Have the service store your own code, to be queried, exported and decoded like any other.

    FILE is in any form that `analyze` reads.

    \b
    lexicode keep matrix.m --weight lee
    lexicode keep matrix.m --spec | lexicode build - -f paper
    """
    from lexengine.codes import spec_of_reading

    reading = file.read(file_argument(path, "CODE"))
    spec = spec_of_reading(reading, weight_argument(weight or "hamming"))
    if flags["only_spec"]:
        output.print_json(spec)
        return
    job = remote.follow(client, client.submit(spec), None)
    remote_views.print_work(job, flags["as_json"])
    remote.check(job)


COMMANDS = (analyze, encode, decode, keep)
