"""How commands speak: tables for people, JSON for programs, progress bars, and exit codes.

Results go to standard output, and everything else to standard error.
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import click

from lexengine.base import LexicodeError, LimitExceeded, SpecError, format_seconds

if TYPE_CHECKING:
    from lexengine.base import Progress
    from lexengine.spec import reading

_SHOWN_ROWS, _SHOWN_COLUMNS = 64, 128
_QUIET_SECONDS = 0.5  # work that ends sooner shows no bar
_LINE_SECONDS = 10.0  # between lines of progress in a log

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


class Exit(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3
    UNREACHABLE = 4
    NOT_FOUND = 5
    DENIED = 6
    STILL_RUNNING = 7
    PARTLY = 8
    INTERRUPTED = 130


class Failure(click.ClickException):
    """Ends the command with one line and an exit code."""

    def __init__(self, message: str, code: Exit = Exit.FAILED) -> None:
        super().__init__(printable(message))
        self.exit_code = code  # type: ignore[misc]


@contextmanager
def reported() -> Iterator[None]:
    """Turn the engine's errors into messages and exit codes."""
    try:
        yield
    except SpecError as error:
        raise Failure(str(error), Exit.BAD_INPUT) from None
    except LimitExceeded as error:
        raise Failure(str(error), Exit.LIMIT) from None
    except LexicodeError as error:
        raise Failure(str(error)) from None
    except KeyboardInterrupt:
        raise Failure("interrupted", Exit.INTERRUPTED) from None


def printable(text: str) -> str:
    """Text that cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def cell(value: object) -> str:
    """A JSON value as a table shows it."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = json.dumps(value) if isinstance(value, list | dict) else str(value)
    if text.isdigit() and len(text) > 24:
        return f"{text[0]}.{text[1:4]}e{len(text) - 1}"
    return printable(text if len(text) <= 200 else f"{text[:200]}...")


def say_read(found: reading.Reading, *, with_summary: bool = True) -> None:
    """What a file was taken for, so that a wrong guess shows."""
    lines = [f"Read {found.summary}"] * with_summary + [f"Warning: {x}" for x in found.warnings]
    for line in lines:
        click.echo(printable(line), err=True)


def print_json(value: object) -> None:
    click.echo(json.dumps(value))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns. They never wrap, so a hash can be copied and a line can be grepped."""
    lines = [list(header)] * bool(header) + [[cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        text = "  ".join(map(str.ljust, line, widths)).rstrip()
        click.secho(text, bold=(bool(header) and number == 0) or None)


def print_facts(facts: Mapping[str, object]) -> None:
    print_table((), facts.items())


def print_matrix(rows: Sequence[Sequence[int]]) -> None:
    width = len(str(max(map(max, rows), default=0)))
    for row in rows:
        click.echo(" ".join(str(x).rjust(width) for x in row))


def print_code(code: Mapping[str, Any]) -> None:
    """A code's JSON, for people."""
    ring = code["spec"]["ring"]
    facts = {"hash": code["hash"], "ring": ring if isinstance(ring, str) else "given by tables"}
    names = ["length", "size", "rank", "free", "maximal", "additive", "linear"]
    names += ["module_type", "weight", "minimum_weight", "self_orthogonal", "self_dual"]
    names += ["metric", "minimum_distance"]
    print_facts(facts | {n.replace("_", " "): code[n] for n in names if code.get(n) is not None})
    name = "codewords" if "codewords" in code else "generator_matrix"
    rows, title = code[name], name.replace("_", " ")
    if rows is None or len(rows) > _SHOWN_ROWS or (rows and code["length"] > _SHOWN_COLUMNS):
        click.echo(f"\n{title}: too large to show here; `build --format` and `export` write it")
    elif rows:
        click.echo(f"\n{title}:")
        print_matrix(rows)


Update = Callable[[float, float, str, float | None], None]
"""Takes the steps done, the steps in all, a note, and the seconds left if they are known."""


def steps(update: Update) -> Callable[[Progress], None]:
    """The engine's `on_progress` for a bar."""
    return lambda at: update(at.level, at.levels, at.method, at.seconds_left)


@contextmanager
def progress_bar(title: str) -> Iterator[Update]:
    """A bar on a terminal, and a line now and then elsewhere. Quick work shows neither."""
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    text = TextColumn("{task.description}", markup=False)
    bar = Bar(
        BarColumn(), TimeElapsedColumn(), text, console=Console(stderr=True), transient=True,
        redirect_stdout=False,
    )  # fmt: skip
    task = bar.add_task(title)
    on_terminal = sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if on_terminal else _LINE_SECONDS)

    def update(done: float, total: float, note: str, seconds_left: float | None) -> None:
        nonlocal due
        left = "" if seconds_left is None else f"about {format_seconds(max(1, seconds_left))} left"
        parts = (f"{title}: {done:,.0f} of {total:,.0f}", note, left)
        line = printable(", ".join(filter(None, parts)))
        bar.update(task, completed=done, total=total, description=line)
        if time.monotonic() < due:
            return
        if on_terminal:
            bar.start()
        else:
            click.echo(line, err=True)
            due = time.monotonic() + _LINE_SECONDS

    try:
        yield update
    finally:
        if on_terminal:
            bar.stop()
