"""The commands for a service's stored codes: fetch, query, export and delete."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import click

from service.cli import output, remote, remote_views
from service.cli.export_options import Export, export_options
from service.cli.output import json_option
from service.cli.remote import connected

if TYPE_CHECKING:
    from lexengine.client import Client

_COLUMNS = ("ring", "length", "size", "rank", "weight", "distance", "free", "hash")


@click.command()
@click.argument("name", metavar="HASH|ID")
@json_option
@connected
def fetch(client: Client, name: str, as_json: bool) -> None:
    """Show a stored code and how it stands; or a job, a batch or a hunt as it is now."""
    if "-" in name:
        remote_views.print_work(remote.with_finds(client, client.status(name)), as_json)
    else:
        _print_stored(client, client.fetch(name), as_json)


def _print_stored(client: Client, code: dict[str, Any], as_json: bool) -> None:
    if as_json:
        output.print_json(code)
    else:
        output.print_code(code)
        remote.add_standing(client, code)


@click.command()
@click.argument("code_hash", metavar="HASH")
@connected
def delete(client: Client, code_hash: str) -> None:
    """Remove a stored code, with its job and its analyses."""
    client.delete(code_hash)


def _ranges(filters: dict[str, Any]) -> dict[str, Any]:
    """`8..12`, `8..` and `..12` as the API's pairs of parameters."""
    query = dict(filters)
    for name in ("length", "size", "rank", "distance", "minimum_weight"):
        low, dots, high = (filters[name] or "").partition("..")
        if dots:
            query |= {name: None, f"{name}_min": low or None, f"{name}_max": high or None}
    return query


@click.command()
@click.option("--ring", "-r", help="In any spelling.")
@click.option("--weight", "-w", help="The spec's weight: hamming, lee, ...")
@click.option("--length", "-n", metavar="RANGE")
@click.option("--size", metavar="RANGE", help="In digits, or as 2^100.")
@click.option("--rank", "-k", metavar="RANGE")
@click.option("--distance", "-d", metavar="RANGE", help="The minimum weight, or else its bound.")
@click.option("--minimum-weight", metavar="RANGE", help="Only where it is known.")
@click.option("--free/--not-free", default=None, show_default=False)
@click.option("--self-orthogonal/--not-self-orthogonal", default=None, show_default=False)
@click.option("--self-dual/--not-self-dual", default=None, show_default=False)
@click.option("--construction", metavar="linear|classic|span|words")
@click.option("--sort", help="length, size, rank, distance or created; -size is largest first.")
@click.option("--best", is_flag=True, help="Show the largest code for --ring, -n and -d or more.")
@remote.limit_option
@json_option
@connected
def query(client: Client, best: bool, limit: int, as_json: bool, **filters: Any) -> None:
    """Find stored codes. A RANGE is 8, 8..12, 8.. or ..12.

    \b
    lexicode query --ring Z4 -n 8..12 -d 6.. --sort=-size
    lexicode query --ring F2 -n 24 -d 8 --best
    """
    if best:
        if None in (filters["ring"], filters["length"], filters["distance"]):
            raise click.UsageError("--best needs --ring, -n and -d")
        _print_stored(client, client.best(**filters), as_json)
        return
    found = client.query(**_ranges(filters), limit=min(limit + 1, 500) if limit else 500)
    remote.print_list(found, limit, as_json, _COLUMNS, lambda code: [code[c] for c in _COLUMNS])


@click.command(name="export")
@click.argument("code_hash", metavar="HASH")
@export_options
@connected
def export_code(client: Client, code_hash: str, export: Export) -> None:
    """Download a stored code's matrix, or its words as DNA.

    \b
    lexicode export HASH --format gap
    lexicode export HASH --matrix parity-check -o check.npy
    """
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        pieces = client.export(code_hash, export.format, export.matrix, export.letters)
    for warning in caught:
        click.echo(output.printable(f"Warning: {warning.message}"), err=True)
    remote.write(pieces, export.path)


COMMANDS = (fetch, query, export_code, delete)
