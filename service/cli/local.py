"""The commands that need no server: build, plan and rings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from lexengine.base import format_bytes, format_seconds
from service.cli import output, remote, remote_views
from service.cli.export_options import Export, export_options
from service.cli.output import Exit, Failure, json_option
from service.cli.spec_options import spec_options

if TYPE_CHECKING:
    from lexengine.library import Code
    from lexengine.spec import Spec

threads_option = click.option(
    "--threads", type=click.IntRange(1, 256), help="The cores to use.  [default: all]"
)


def build_here(spec: Spec, threads: int | None = None) -> Code:
    """With a progress bar, and refusing what could not end."""
    import lexengine
    from lexengine.search import planner

    # With a limit the user has said how far to try, and gets the code reached.
    if spec.limits.seconds is None and spec.limits.memory_bytes is None:
        predicted = planner.plan(spec, threads=threads)
        if predicted.verdict == "infeasible":
            raise Failure(f"{predicted.refusal}. With --seconds it is tried anyway", Exit.LIMIT)
    with output.progress_bar("levels") as update:
        return lexengine.build(spec, threads=threads, on_progress=output.steps(update))


@click.command()
@spec_options
@threads_option
@json_option
@export_options
def build(spec: dict[str, Any], threads: int | None, as_json: bool, export: Export) -> None:
    """Build a lexicode here, without a server.

    \b
    lexicode build --ring Z4 -n 8 --weight lee -d 6
    lexicode build spec.json --json
    lexicode build --ring F2 -n 24 -d 8 --matrix parity-check -o golay.g
    """
    import lexengine

    if as_json and export.is_asked_for:
        raise click.UsageError("--json goes with none of --format, --matrix and --output")

    def show(code: Code) -> None:
        if export.is_asked_for:
            remote.write(code.export(export.format, export.matrix, export.letters), export.path)
            return
        document = code.to_json() | ({} if code.complete else {"searched": code.searched})
        (output.print_json if as_json else output.print_code)(document)
        if not as_json and code.complete:
            remote_views.add_local_standing(code, document)

    try:
        show(build_here(lexengine.parse_spec(spec), threads))
    except lexengine.LimitExceeded as error:
        if error.partial is not None:
            show(error.partial)
        raise


@click.command()
@spec_options
@threads_option
@json_option
def plan(spec: dict[str, Any], threads: int | None, as_json: bool) -> None:
    """Predict a spec's method, time and memory."""
    import lexengine

    checked = lexengine.parse_spec(spec)
    predicted = lexengine.plan(checked, threads=threads)
    if as_json:
        output.print_json({"hash": checked.hash, "spec": checked.document, **predicted.to_json()})
        return
    output.print_facts(
        {
            "hash": checked.hash,
            "spec": checked.document,
            "method": predicted.method,
            "time": format_seconds(predicted.seconds),
            "memory": format_bytes(predicted.memory_bytes),
            "verdict": predicted.refusal
            if predicted.verdict == "infeasible"
            else predicted.verdict,
        }
    )


@click.command()
@click.argument("name", required=False)
@json_option
def rings(name: str | None, as_json: bool) -> None:
    """List the families of rings, or describe one ring."""
    from lexengine.rings import catalog, get_ring

    if name is None:
        families = catalog.families()
        if as_json:
            output.print_json({"items": families, "next": None})
        else:
            rows = [(f["name"], ", ".join(f["examples"]), f["description"]) for f in families]
            output.print_table(("family", "examples", "description"), rows)
        return
    with output.reported():
        ring = catalog.describe(get_ring(name))
    (output.print_json if as_json else _print_ring)(ring)


def _print_ring(ring: dict[str, Any]) -> None:
    names = ("name", "size", "one", "characteristic", "commutative", "principal", "default_order")
    output.print_facts({name.replace("_", " "): ring[name] for name in names})
    units, weights = set(ring["units"]), ring["weights"]
    click.echo()
    output.print_table(
        ("element", "label", "unit", *weights),
        [
            (x, label, x in units, *(values[x] for values in weights.values()))
            for x, label in enumerate(ring["labels"])
        ],
    )
    if ring["left_ideals"]:
        click.echo()
        ideals = [(i["generator"], i["size"], i["elements"]) for i in ring["left_ideals"]]
        output.print_table(("left ideal of", "size", "elements"), ideals)


COMMANDS = (build, plan, rings)
