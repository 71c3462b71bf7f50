"""The commands that run the service: serve, api, worker and migrate."""

from __future__ import annotations

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from service.settings import Settings

_EXAMPLE = '{"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}}'

host_option = click.option("--host", default="127.0.0.1", help="The address to listen on.")
port_option = click.option(
    "--port", default=8000, type=click.IntRange(0, 65535), help="The port; 0 takes a free one."
)
keyless_option = click.option(
    "--allow-keyless", is_flag=True, help="Listen beyond this machine without API keys."
)


@contextmanager
def configured() -> Iterator[Settings]:
    """The settings, with logging set up. A fault in the set-up ends the command with one line."""
    from service import logs
    from service.settings import Settings, SetupError
    from service.store.database import DatabaseAway

    try:
        settings = Settings.from_env()
        logs.configure()
        yield settings
    except (SetupError, OSError) as error:
        raise click.ClickException(str(error)) from None
    except DatabaseAway as error:
        raise click.ClickException(f"cannot use the database: {error}") from None


def _for_listening(settings: Settings, host: str, allow_keyless: bool) -> Settings:
    from service.http_server import check_exposure

    settings = replace(settings, allow_keyless=allow_keyless or settings.allow_keyless)
    check_exposure(host, settings)
    return settings


@click.command()
@host_option
@port_option
@keyless_option
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="Where the SQLite database is kept.  [default: ~/.local/share/lexicode]",
)
def serve(host: str, port: int, allow_keyless: bool, data_dir: Path | None) -> None:
    """Run the API, the workers and a broker together.

    LEXICODE_DATABASE_URL and LEXICODE_BROKER_URL replace the built-in SQLite and broker.
    """
    from service import launcher

    def greet(address: str) -> None:
        click.echo(f"Lexicode is serving at {address} (Ctrl-C stops it). Try:\n")
        click.echo(f"  curl '{address}/v1/jobs?wait=30' -d '{_EXAMPLE}'\n")

    with configured() as settings:
        settings = _for_listening(settings, host, allow_keyless)
        settings = replace(settings, data_dir=data_dir or settings.data_dir)
        click.echo(f"Starting Lexicode in {settings.data_dir} ...", err=True)
        launcher.serve(settings, host, port, greet)


@click.command()
@host_option
@port_option
@keyless_option
def api(host: str, port: int, allow_keyless: bool) -> None:
    """Run the API alone, on LEXICODE_DATABASE_URL and LEXICODE_BROKER_URL."""
    from service import http_server, start
    from service.api import create_app

    with configured() as settings:
        settings = _for_listening(settings, host, allow_keyless)
        start.check_broker(settings)
        start.check_database(settings)
        app = create_app(settings)
        listener = http_server.listen(host, port)
        click.echo(f"Lexicode's API is at {http_server.address(listener)}")
        http_server.run(app, listener, settings)


@click.command()
@click.option(
    "--queue",
    "queues",
    multiple=True,
    type=click.Choice(["short", "medium", "long", "batch", "batch_long"]),
    help="Serve this queue; may be repeated.  [default: all]",
)
@click.option(
    "--check", is_flag=True, help="Start nothing; exit 0 if this host's workers are taking jobs."
)
def worker(queues: tuple[str, ...], check: bool) -> None:
    """Run workers alone, on LEXICODE_DATABASE_URL and LEXICODE_BROKER_URL."""
    from service.processes import become

    if check:
        _check_workers(queues)
    else:
        become("worker", *queues)


def _check_workers(queues: tuple[str, ...]) -> None:
    from service.broker import BROKER_ERRORS, Broker

    with configured() as settings:
        try:
            unserved = Broker(settings).unserved(socket.gethostname())
        except BROKER_ERRORS as error:
            raise click.ClickException(f"cannot reach the broker: {error}") from None
    if missing := [queue for queue in unserved if queue in queues or not queues]:
        raise click.ClickException(f"no worker on this host takes {', '.join(missing)} jobs")
    click.echo("This host's workers are taking jobs.")


@click.command()
def migrate() -> None:
    """Create or upgrade the tables in LEXICODE_DATABASE_URL."""
    from service.store import migrate as migrations
    from service.store.database import Database

    with configured() as settings:
        migrations.migrate(Database(settings))
        click.echo(f"The database is at revision {migrations.revisions()[-1]}.")


COMMANDS = (serve, api, worker, migrate)
