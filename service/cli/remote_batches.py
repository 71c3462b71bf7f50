"""The commands for batches: batch and results."""

from __future__ import annotations

import functools
import io
import json
import re
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Any

import click

from lexengine.base import SpecError, show
from service.cli import output, remote, remote_views
from service.cli.output import json_option
from service.cli.remote import Command, Json, connected
from service.cli.spec_options import json_argument, spec_options

if TYPE_CHECKING:
    from lexengine.client import Client

_FIELDS = ("specs", "spec", "vary", "name")
_SHORTHANDS = {"distance": "/property/min", "weight": "/property/weight"}
_RANGE = re.compile(r"(-?[0-9]{1,15})\.\.(-?[0-9]{1,15})")
_RANDOM = re.compile(r"random:([0-9]{1,15})", re.IGNORECASE)
_WHOLE = re.compile(r"-?[0-9]{1,15}")
_COMMA = re.compile(r",(?![^(]*\))")  # but not that of GR(4,2)


def _batch_file(command: Command) -> Command:
    """Let the file of `spec_options` hold a batch. The command receives it as `request`."""

    @functools.wraps(command)
    def with_request(spec_file: IO[bytes] | None, **arguments: Any) -> None:
        request: Json = {}
        if spec_file is not None:
            with output.reported():
                request = _read_request(spec_file.read())
            spec_file = io.BytesIO(json.dumps(request.pop("spec", {})).encode())
        command(spec_file=spec_file, request=request, **arguments)

    return with_request


def _read_request(data: bytes) -> Json:
    """A file holds a batch, a list of specs, or one spec for --vary."""
    from lexengine.base import known_fields
    from lexengine.spec import read_json

    content = read_json(data, "the batch")
    if isinstance(content, list):
        return {"specs": content}
    if isinstance(content, dict) and not any(key.strip().lower() in _FIELDS for key in content):
        return {"spec": content}
    return known_fields(content, "", _FIELDS)


def _variation(text: str, seed: int) -> tuple[str, Any]:
    pointer, equals, values = (part.strip() for part in text.partition("="))
    if not equals or not values:
        raise SpecError("", f"--vary must be like length=8..24, got {show(text)}")
    pointer = _SHORTHANDS.get(pointer, "/" + pointer.removeprefix("/"))
    if match := _RANGE.fullmatch(values):
        return pointer, {"from": int(match[1]), "to": int(match[2])}
    if match := _RANDOM.fullmatch(values):
        return pointer, {"random": int(match[1]), "seed": seed}
    if values[0] in "[{":
        return pointer, json_argument(values, "--vary")
    if values.lower() == "respectful":
        return pointer, values
    return pointer, [_word(word.strip()) for word in _COMMA.split(values)]


def _word(word: str) -> object:
    return int(word) if _WHOLE.fullmatch(word) else {"true": True, "false": False}.get(word, word)


def _assemble(request: Json, spec: Json, vary: tuple[str, ...], seed: int | None) -> Json:
    if seed is not None and not any(_RANDOM.search(text) for text in vary):
        raise click.UsageError("--seed needs --vary with random:COUNT")
    if "specs" in request:
        if spec or vary:
            raise click.UsageError("a list of specs goes with no other spec, flags or --vary")
        return request
    changes = dict(_variation(text, seed or 0) for text in vary)
    if len(changes) < len(vary):
        raise click.UsageError("--vary names one field twice")
    if "/property/min" in changes:
        spec = {"property": {"weight": "hamming"}} | spec  # as with -d
    own = request.get("vary", {})
    if not changes and "vary" not in request:
        raise click.UsageError("say what to vary, such as --vary length=8..24")
    return request | {"spec": spec, "vary": own | changes if isinstance(own, dict) else own}


def _plan(client: Client, request: Json, local: bool) -> Json:
    if not local:
        return client.plan_batch(request)
    from lexengine.batches import parse_batch, plan_batch

    return plan_batch(parse_batch(request)).to_json()


def _run_here(request: Json, csv_path: str | None) -> Json:
    """Build a batch in this process, and describe it as a service would, with its `results`."""
    from lexengine.batches import Tally, build_batch, csv_chunks, parse_batch

    parsed, tally, members = parse_batch(request), Tally(), []

    def state() -> Json:
        counts = {"queued": parsed.total - tally.ended, "running": 0, **tally.counts}
        return {"total": parsed.total, "counts": counts, **tally.to_json(), "varies": parsed.varies}

    with output.progress_bar("members") as update:
        pace = remote.Pace(update)
        for member in build_batch(parsed):
            members.append(member.to_json())
            tally.add(members[-1])
            pace.show(state())
    members.sort(key=lambda member: member["index"])
    if csv_path is not None:
        remote.write(csv_chunks(parsed.varies, members), csv_path)
    error = tally.error if tally.status == "failed" else None
    head = {"id": None, "name": parsed.name, "status": tally.status}
    return head | state() | {"error": error, "results": members}


@click.command()
@_batch_file
@spec_options
@click.option(
    "--vary",
    multiple=True,
    metavar="FIELD=VALUES",
    help="8..24, or 4,6,8, or a JSON list; respectful for order; random:500 for order or basis.",
)
@click.option("--seed", type=click.IntRange(0), help="For random:COUNT.  [default: 0]")
@click.option("--name", help="A name to find the batch by.")
@click.option("--local", is_flag=True, help="Build it here, without a service. Nothing is stored.")
@click.option(
    "--csv", "csv_path", type=click.Path(dir_okay=False), help="Write every result to this file."
)
@click.option("--plan", "plan_only", is_flag=True, help="Only predict the time of all members.")
@remote.wait_option
@remote.timeout_option
@json_option
@connected
def batch(
    client: Client,
    request: Json,
    spec: Json,
    vary: tuple[str, ...],
    seed: int | None,
    name: str | None,
    local: bool,
    csv_path: str | None,
    plan_only: bool,
    wait: bool,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Build many lexicodes, and show the best.

    The file holds a batch, a list of specs, or one spec to vary.

    \b
    lexicode batch batch.json --csv results.csv
    lexicode batch --ring F2 --vary length=1..27 --vary distance=3..8
    lexicode batch --ring Z4 -n 8 -w lee -d 5 --vary basis=random:500 --seed 1
    """
    from lexengine.client import ServiceError

    if not wait and (local or csv_path is not None):
        raise click.UsageError("--no-wait goes with neither --local nor --csv")
    if local and timeout is not None:
        raise click.UsageError("--timeout is for a service; --seconds limits each member")
    request = _assemble(request, spec, vary, seed) | ({} if name is None else {"name": name})
    if plan_only:
        predicted = _plan(client, request, local)
        click.echo(json.dumps(predicted) if as_json else remote_views.batch_plan(predicted))
        return
    with suppress(ServiceError):  # a service too busy to predict may still take the batch
        click.echo(remote_views.batch_plan(_plan(client, request, local)), err=True)
    if local:
        ended = _run_here(request, csv_path)
    else:
        ended = client.batch(request)
        if wait:
            ended = remote.follow(client, ended, timeout)
        if csv_path is not None:
            remote.write(client.results_csv(ended), csv_path)
    if csv_path != "-":
        remote_views.print_work(ended, as_json)
    remote.check(ended)


@click.command()
@click.argument("batch_id", metavar="ID")
@click.option("--best", is_flag=True, help="Best first, and only the members that have a code.")
@click.option("--status", type=remote.STATUSES, multiple=True, help="May be repeated.")
@click.option(
    "--csv",
    "csv_path",
    type=click.Path(dir_okay=False, allow_dash=True),
    help="Write them all to this file, or to - for standard output.",
)
@remote.limit_option
@json_option
@connected
def results(
    client: Client,
    batch_id: str,
    best: bool,
    status: tuple[str, ...],
    csv_path: str | None,
    limit: int,
    as_json: bool,
) -> None:
    """List what came of a batch's members."""
    wanted = (batch_id, "best" if best else "index", status or None)
    if csv_path is not None:
        remote.write(client.results_csv(*wanted), csv_path)
        return
    header = remote_views.result_header(client.status(batch_id).get("varies", ()))
    remote.print_list(client.results(*wanted), limit, as_json, header, remote_views.result_row)


COMMANDS = (batch, results)
