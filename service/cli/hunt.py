"""The commands for the best code: hunt and standing."""

from __future__ import annotations

import json
import re
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from service.cli import output, remote, remote_views
from service.cli.export_options import Export, export_options
from service.cli.local import threads_option
from service.cli.output import Exit, Failure, json_option
from service.cli.remote import Json, connected
from service.cli.spec_options import weight_argument

if TYPE_CHECKING:
    from lexengine.client import Client
    from lexengine.hunts import Found, HuntRequest

_RANGE = re.compile(r"([0-9]{1,15})\.\.([0-9]{1,15})")
_TICK_SECONDS = 0.25


def _or_range(text: str | None) -> object:
    match = _RANGE.fullmatch((text or "").strip())
    return {"from": int(match[1]), "to": int(match[2])} if match else text


def _assemble(flags: Json, constant_weight: int | None) -> Json:
    flags |= {name: _or_range(flags[name]) for name in ("length", "distance")}
    flags["weight"] = flags["weight"] and weight_argument(flags["weight"])
    given = {name: value for name, value in flags.items() if value is not None}
    if constant_weight is None:
        if "ring" not in given:
            raise click.UsageError("give --ring, and two of -n, -d and --size")
        return given
    if not all(isinstance(given.get(name), str) for name in ("length", "distance")):
        raise click.UsageError("--constant-weight needs one length, -n, and one distance, -d")
    weight = given.pop("weight", "hamming")
    spec = {
        "ring": given.pop("ring", "F2"),
        "length": given.pop("length"),
        "property": {"weight": weight, "min": given.pop("distance")},
        "construction": "classic",
        "words": {"weight": weight, "in": [constant_weight]},
    }
    return given | {"spec": spec}


class _LocalHunt:
    """A hunt in this process, described as a service would describe it."""

    def __init__(self, request: HuntRequest) -> None:
        self._request, self._began = request, time.monotonic()
        self.best: list[Found] = []
        self._state: Json = {"status": "running", "tried": None, "improvements": 0, "error": None}

    def describe(self) -> Json:
        request, best = self._request, self.best
        return {
            "id": None,
            "request": request.document,
            "sought": request.sought,
            "best": _entry(best[0]) if best and request.sought != "table" else None,
            "upper_bound": request.upper_bound(),
            "optimal": bool(best) and request.is_optimal(best),
            "found": len(best),
            "seconds": round(time.monotonic() - self._began, 3),
        } | self._state

    def run(self, threads: int | None, show: Callable[[Json], None]) -> None:
        from lexengine.hunts import run_hunt
        from service.standing import empty_handed

        def note(found: Found) -> None:
            self.best = self._request.best([*self.best, found])
            self._state["improvements"] += 1

        def tick() -> None:
            while not over.wait(_TICK_SECONDS):
                show(self.describe())

        over, ticker = threading.Event(), threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            outcome = run_hunt(self._request, threads, note)
            self.best = outcome.best
            self._state |= {"status": "succeeded", "tried": outcome.tried}
        except KeyboardInterrupt:
            self._state["status"] = "cancelled"
        finally:
            over.set()
            ticker.join()
        if self._state["status"] == "succeeded" and not self.best:
            error = empty_handed(done=self._request.is_done([]))
            self._state |= {"status": "failed", "error": error}


def _entry(found: Found) -> Json:
    return {name: value for name, value in found.to_json().items() if name != "spec"}


def _hunt_here(request: Json, threads: int | None, export: Export, as_json: bool) -> None:
    from lexengine.hunts import parse_hunt

    local = _LocalHunt(parse_hunt(request))
    with output.progress_bar("seconds") as update:
        local.run(threads, remote.Sightings(update).show)
    ended = local.describe()
    if ended["sought"] == "table":
        ended["results"] = [found.to_json() for found in local.best]
    elif local.best:
        code = local.best[0].code()
        ended["code"] = code.to_json()
        if export.is_asked_for:
            remote.write(code.export(export.format, export.matrix, export.letters), export.path)
    _show(ended, export, as_json)
    if ended["status"] == "cancelled":
        raise Failure("interrupted", Exit.INTERRUPTED)
    remote.check(ended)


def _hand_over(client: Client, ended: Json, export: Export, as_json: bool) -> None:
    ended = remote.with_finds(client, ended)
    if export.is_asked_for and ended.get("code"):
        pieces = client.export(ended["code"], export.format, export.matrix, export.letters)
        remote.write(pieces, export.path)
    elif export.is_asked_for:
        stored = [entry for entry in ended.get("results", ()) if entry["hash"]]
        ended["results"] = [entry | {"spec": client.fetch(entry)["spec"]} for entry in stored]
    _show(ended, export, as_json)
    remote.check(ended)


def _show(ended: Json, export: Export, as_json: bool) -> None:
    if export.is_asked_for and ended["sought"] == "table":
        specs = [entry["spec"] for entry in ended["results"]]
        remote.write([json.dumps(specs).encode(), b"\n"], export.path)
    if not export.is_asked_for or export.path not in (None, "-"):
        remote_views.print_work(ended, as_json)


@click.command()
@click.option("--ring", "-r", help="A name such as Z4, F9 or M2(F2).")
@click.option("--weight", "-w", help="hamming (the default), lee, ..., or a list: 0,1,2,1.")
@click.option("--length", "-n", metavar="N", help="The length; 4..32 asks for a table.")
@click.option("--distance", "-d", metavar="D", help="The least distance, such as 6 or 5/2.")
@click.option("--size", metavar="M", help="The least number of words, such as 1000 or 4^12.")
@click.option("--seconds", type=float, help="How long to hunt.  [default: 10]")
@click.option("--seed", type=int, help="Another seed tries other candidates.  [default: 0]")
@click.option("--free", is_flag=True, default=None, help="Only codes that have a basis.")
@click.option("--self-orthogonal", is_flag=True, default=None, help="Only codes in their dual.")
@click.option(
    "--constant-weight",
    type=click.IntRange(0),
    metavar="W",
    help="Hunt for a set of words that all have this weight, over F2 by default.",
)
@click.option("--local", is_flag=True, help="Hunt here, without a service. Nothing is stored.")
@threads_option
@remote.wait_option
@remote.timeout_option
@json_option
@export_options
@connected
def hunt(
    client: Client,
    constant_weight: int | None,
    local: bool,
    threads: int | None,
    wait: bool,
    timeout: float | None,
    as_json: bool,
    export: Export,
    **flags: Any,
) -> None:
    """Find the best code that can be found in a given time.

    Give two of -n, -d and --size, and the third is sought. For a table, -o writes a list of specs
    as JSON, which `lexicode batch` can store.

    \b
    lexicode hunt -r Z4 -w lee -n 24 -d 12 --seconds 60
    lexicode hunt -r F4 --size 1000 -d 5 --local -o best.g
    lexicode hunt -n 16 -d 4 --constant-weight 4
    """
    if not wait and (local or export.is_asked_for):
        raise click.UsageError("--no-wait goes with none of --local, --format and --output")
    if (timeout if local else threads) is not None:
        raise click.UsageError("--timeout is for a service, and --threads is for --local")
    if as_json and export.is_asked_for and export.path in (None, "-"):
        raise click.UsageError("--json and the matrix cannot share the output; give a file with -o")
    request = _assemble(flags, constant_weight)
    if isinstance(request.get("length"), dict) and export.is_asked_for and export.format != "json":
        raise click.UsageError("a table is written as JSON; give -o a name that ends in .json")
    if local:
        _hunt_here(request, threads, export, as_json)
    elif wait:
        ended = remote.follow(client, client.submit_hunt(**request), timeout)
        _hand_over(client, ended, export, as_json)
    else:
        remote_views.print_work(client.submit_hunt(**request), as_json)


@click.command()
@click.argument("code_hash", metavar="HASH")
@json_option
@connected
def standing(client: Client, code_hash: str, as_json: bool) -> None:
    """Is it any good? Set a stored code beside the best stored one and the upper bound."""
    found = client.standing(code_hash)
    click.echo(json.dumps(found) if as_json else remote_views.standing_text(found))


COMMANDS = (hunt, standing)
