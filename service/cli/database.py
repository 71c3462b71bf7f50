"""The commands that work on the database itself: dump, load and prune."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING

import click

from service.cli.output import Exit, Failure, printable, progress_bar, reported
from service.cli.remote import write
from service.cli.servers import configured

if TYPE_CHECKING:
    from service.store.database import Database

_SHOWN_FAULTS = 100
_AGE = re.compile(r"([0-9]{1,12}(?:\.[0-9]+)?) ?([smhdw])")
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 7 * 86_400}

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="Where the SQLite database is kept, unless LEXICODE_DATABASE_URL is set.",
)


@contextmanager
def _database(data_dir: Path | None) -> Iterator[Database]:
    from service.store.database import Database

    with configured() as settings:
        settings = replace(settings, data_dir=data_dir or settings.data_dir)
        with closing(Database(settings)) as database:
            yield database


def _must_be_current(database: Database) -> None:
    """A dump vouches for its facts, and those of an earlier release are mended by migrating."""
    from service.store.migrate import revision_fault

    if database.is_sqlite and not Path(str(database.url.database)).exists():
        raise Failure(f"there is no database at {database.url.database}", Exit.NOT_FOUND)
    with database.connect() as connection:
        if reason := revision_fault(connection):
            raise click.ClickException(f"cannot use the database: {reason}")


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(wbits=zlib.MAX_WBITS | 16)  # 16 asks for gzip's header
    yield from map(packer.compress, pieces)
    yield packer.flush()


@click.command()
@click.argument("file", default="-", type=click.Path(dir_okay=False, allow_dash=True))
@data_dir_option
def dump(file: str, data_dir: Path | None) -> None:
    """Write every stored code and analysis to FILE, as JSON Lines.

    Without FILE they go to standard output. A name that ends in .gz is compressed. The service
    may be running.
    """
    from service.dump import lines
    from service.store import codes

    with reported(), _database(data_dir) as database:
        _must_be_current(database)
        total = codes.count(database)
        with progress_bar("Codes") as update:

            def pieces() -> Iterator[bytes]:
                for done, line in enumerate(lines(database)):
                    yield line
                    update(min(done, total), total, "", None)

            write(_gzipped(pieces()) if file.endswith(".gz") else pieces(), file)


@click.command()
@click.argument("file", type=click.File("rb"), required=False)
@data_dir_option
@click.option("--atlas", is_flag=True, help="Add the atlas of good codes, in place of a dump.")
@click.option("--check", is_flag=True, help="Only check the file; use no database.")
@click.option(
    "--rebuild",
    is_flag=True,
    help="Trust no result in the file: build each code again, and leave out the analyses.",
)
def load(
    file: IO[bytes] | None, data_dir: Path | None, atlas: bool, check: bool, rebuild: bool
) -> None:
    """Add the codes and analyses of a dump, or the atlas, to the database.

    Every hash and checksum is checked. A bad line is named and left out, the others are stored,
    and the exit code is 2. Loading a dump twice changes nothing.
    """
    if atlas and (file or check or rebuild):
        raise click.UsageError("--atlas takes no FILE, and neither --check nor --rebuild")
    if file:
        _load_dump(file, data_dir, check, rebuild)
    elif atlas:
        _load_atlas(data_dir)
    else:
        raise click.UsageError("give the FILE of a dump, or --atlas")


def _load_atlas(data_dir: Path | None) -> None:
    from service.store import atlas
    from service.store.migrate import migrate

    with reported(), _database(data_dir) as database:
        migrate(database)
        click.echo(f"Loaded codes: {atlas.add(database):,}, analyses: 0")


def _load_dump(file: IO[bytes], data_dir: Path | None, check: bool, rebuild: bool) -> None:
    from service.dump import Loader
    from service.store.migrate import migrate

    def complain(message: str) -> None:
        if loader.counts["faults"] <= _SHOWN_FAULTS:
            click.echo(printable(message), err=True)

    with reported(), nullcontext() if check else _database(data_dir) as database:
        if database:
            migrate(database)
        loader, size = Loader(database, complain, rebuild), _size(file)
        with progress_bar("Bytes") as update:
            loader.read(file, lambda: update(file.tell(), size, "", None) if size else None)
    counts = loader.counts
    done = f"codes: {counts['code']:,}, analyses: {counts['analysis']:,}"
    click.echo(f"{'Checked' if check else 'Loaded'} {done}")
    if counts["withdrawn"]:
        reason = "release 0.1.0 could be wrong about them"
        click.echo(f"Left out analyses: {counts['withdrawn']:,}, since {reason}", err=True)
    if counts["faults"]:
        raise Failure(f"faults in the dump: {counts['faults']:,}", Exit.BAD_INPUT)


def _size(file: IO[bytes]) -> int:
    """0 for a pipe."""
    if not file.seekable():
        return 0
    place, size = file.tell(), file.seek(0, os.SEEK_END)
    file.seek(place)
    return size


def _read_age(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    match = _AGE.fullmatch("0s" if text == "0" else text.strip())
    if not match:
        rule = "must be a number with its unit, one of s, m, h, d and w, such as 30d"
        raise click.BadParameter(f"{rule}; got {text!r}")
    return float(match[1]) * _SECONDS[match[2]]


@click.command()
@click.option(
    "--older-than",
    "seconds",
    metavar="AGE",
    callback=_read_age,
    help="Such as 90m, 12h or 30d.  [default: LEXICODE_PRUNE_AFTER_DAYS]",
)
@data_dir_option
def prune(seconds: float | None, data_dir: Path | None) -> None:
    """Remove ended jobs, batches and hunts, and stale checkpoints, past an age.

    Codes stay, and so do their analyses and all work that is under way. The service may be running.
    """
    from service.store import removal

    with configured() as settings:
        if seconds is None and settings.prune_after_days is not None:
            seconds = settings.prune_after_days * _SECONDS["d"]
    if seconds is None:
        raise click.UsageError("give an age, such as --older-than 30d; nothing was removed")
    with reported(), _database(data_dir) as database:
        _must_be_current(database)
        removed = removal.prune(database, seconds)
    click.echo(f"Removed {', '.join(f'{name}: {count:,}' for name, count in removed.items())}")


COMMANDS = (dump, load, prune)
