"""`lexicode barcodes`: design a set of DNA barcodes, check one, or assign reads to one."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath
from typing import IO, TYPE_CHECKING, Any

import click

from service.cli import output, remote
from service.cli.local import threads_option
from service.cli.output import Exit, Failure, json_option
from service.cli.remote import Json

if TYPE_CHECKING:
    from lexengine.dna import Assignment, NamedSet

_FORMATS = {".fasta": "fasta", ".fa": "fasta", ".fna": "fasta", ".csv": "csv"}
_SHOWN = 10

_metric_option = click.option(
    "--metric", metavar="NAME", default="hamming", help="hamming, levenshtein or seqlev."
)
_column_option = click.option(
    "--column", help="Of a table: a title, a number from 1, or two titles as index+index2."
)
_output_option = click.option(
    "--output", "-o", "path", type=click.Path(dir_okay=False), help="The file to write."
)


def _source(path: str) -> str | IO[bytes]:
    return sys.stdin.buffer if path == "-" else path


def _read_set(path: str, column: str | None, pointer: str = "SET") -> NamedSet:
    from lexengine.dna import read_set

    return read_set(_source(path), column, pointer)


def _designed(fields: Json, threads: int | None, as_json: bool) -> Json:
    import lexengine

    with output.progress_bar("levels") as update:
        found = lexengine.barcodes(threads=threads, on_progress=output.steps(update), **fields)
    return (found.to_json() if as_json else {"length": found.length}) | {
        "sequences": found.sequences
    }


def _submitted(fields: Json, url: str | None, key: str | None) -> Json:
    stored: Json = {}
    remote.connected(lambda client: stored.update(client.barcodes(**fields)))(url=url, key=key)
    return stored


def _write(found: Json, path: str | None, form: str | None) -> None:
    from lexengine.dna import set_lines

    form = form or _FORMATS.get(PurePath(path or "").suffix.lower(), "txt")
    remote.write(set_lines(found["sequences"], form), path)
    stored = f", stored as {found['hash']}" if "hash" in found else ""
    if path or stored or not found["sequences"]:
        size = len(found["sequences"])
        click.echo(f"{size:,} barcodes of length {found['length']}{stored}", err=True)


@click.group(invoke_without_command=True, no_args_is_help=True)
@click.option("--length", "-n", metavar="N", help="The letters of a barcode.")
@click.option("--distance", "-d", metavar="D", help="The least distance between two barcodes.")
@click.option("--errors", metavar="E", help="Or the errors to correct: the distance is 2E + 1.")
@_metric_option
@click.option("--gc", metavar="LOW-HIGH", default="40-60", help="G and C in percent, or any.")
@click.option("--max-run", metavar="N", default="2", help="The longest run of one letter, or any.")
@click.option("--avoid", metavar="MOTIF", multiple=True, help="No barcode holds it. Repeatable.")
@click.option(
    "--allow-self-complementary", is_flag=True, help="Keep words that are their reverse complement."
)
@click.option(
    "--reverse-complements", is_flag=True, help="Keep the distance from the other strands too."
)
@click.option("--start", metavar="FILE", help="Barcodes that you have, to add to.")
@click.option("--pool", metavar="FILE", help="Choose only from these, in their order.")
@_column_option
@click.option("--letters", default="ACGT", help="The order of the letters, least first.")
@click.option(
    "--basis", metavar="NAME", default="reverse", help="standard sorts by the last letter."
)
@click.option("--count", metavar="N", help="This many, with even use of the letters.")
@click.option("--seconds", type=float, help="Look this long for a larger set than the lexicode.")
@click.option("--seed", metavar="N", default="0", help="For --count and --seconds.")
@_output_option
@click.option(
    "--format",
    "-f",
    "form",
    type=click.Choice(("txt", "fasta", "csv"), False),
    help="[default: by the file's suffix, or txt]",
)
@click.option("--submit", is_flag=True, help="Have the service find the set and store it.")
@click.option("--url", help="With --submit.  [default: LEXICODE_URL, or http://127.0.0.1:8000]")
@click.option("--key", help="With --submit.  [default: LEXICODE_API_KEY]")
@threads_option
@json_option
@click.pass_context
def barcodes(context: click.Context, /, **fields: Any) -> None:
    """Design DNA barcodes, check a set, or assign reads to one.

    \b
    lexicode barcodes -n 10 -d 3 -o set.txt
    lexicode barcodes --errors 1 --metric seqlev --count 96 -o plate.csv
    """
    if (name := context.invoked_subcommand) is not None:
        if any(getattr(context.get_parameter_source(f), "name", "") != "DEFAULT" for f in fields):
            raise click.UsageError(f"put the options of `{name}` after its name")
        return
    path, form, as_json, column, threads, submit, url, key = (
        fields.pop(name)
        for name in ("path", "form", "as_json", "column", "threads", "submit", "url", "key")
    )
    if as_json and (path or form):
        raise click.UsageError("--json goes with neither --format nor --output")
    with output.reported():
        for name in ("start", "pool"):
            if fields[name] is not None:
                fields[name] = _read_set(fields[name], column, f"/{name}").sequences
        fields["avoid"] = [motif for given in fields["avoid"] for motif in given.split(",")]
        found = _submitted(fields, url, key) if submit else _designed(fields, threads, as_json)
    if as_json:
        output.print_json(found)
    else:
        _write(found, path, form)


def _listed(entry: dict[str, list[str]]) -> str:
    named = [*map("{} {}".format, entry["names"], entry["sequences"])]
    return ", ".join(named[:3]) + ", ..." * (len(named) > 3)


def _print_report(report: Json) -> None:
    gc = report["gc"]
    output.print_facts(
        {
            "barcodes": report["count"],
            "length": report["length"],
            f"{report['metric']} distance": report["distance"],
            "errors corrected": report["errors_corrected"],
            "closest pairs": report["pair_count"],
            "GC": f"{gc['least']:g}% to {gc['most']:g}%, mean {gc['mean']:g}%",
            "longest run": f"{report['longest_run']}, in {_listed(report['longest_runs'])}",
            "self-complementary": _listed(report["self_complementary"]) or "none",
            "repeated sequences": report["repeat_count"],
        }
    )
    if pairs := report["pairs"][:_SHOWN]:
        click.echo("\nclosest pairs" + f", the first {_SHOWN}" * (report["pair_count"] > _SHOWN))
        output.print_table((), [[*pair["names"], *pair["sequences"]] for pair in pairs])
    click.echo()
    places = [(j, *uses.values()) for j, uses in enumerate(report["balance"], 1)]
    output.print_table(("position", *report["balance"][0]), places)


@barcodes.command()
@click.argument("name", metavar="SET")
@_metric_option
@_column_option
@click.option("--distance", "-d", type=click.IntRange(1), help="Fail unless the set has it.")
@json_option
def check(name: str, metric: str, column: str | None, distance: int | None, as_json: bool) -> None:
    """Report on a set: its closest pairs, GC, runs, balance and repeats.

    SET is a list, FASTA, or a table such as a sample sheet; - is standard input.
    """
    from lexengine.dna import check_barcodes

    with output.reported():
        report = check_barcodes(_read_set(name, column), metric=metric)
    (output.print_json if as_json else _print_report)(report)
    if distance and report["distance"] is not None and report["distance"] < distance:
        raise Failure(f"the distance is {report['distance']}, not {distance}", Exit.FAILED)


@barcodes.command()
@click.argument("name", metavar="SET")
@click.argument("reads", metavar="READS")
@_metric_option
@_column_option
@click.option(
    "--errors", "--radius", metavar="E", help="The most to allow.  [default: what the set corrects]"
)
@click.option("--offset", metavar="N", default="0", help="The letters before the barcode.")
@_output_option
@threads_option
def assign(name: str, reads: str, column: str | None, path: str | None, **options: Any) -> None:
    """Find each read's barcode, and write a table with a row for each read.

    READS is text, FASTA or FASTQ, gzipped or not; - is standard input.
    """
    from lexengine.dna import assign_reads, assignment_lines

    if name == reads == "-":
        raise click.UsageError("only one of SET and READS can be standard input")
    tally = Counter[str]()

    def counted(blocks: Iterator[Assignment]) -> Iterator[Assignment]:
        for block in blocks:
            ties, failed = int(block.ties.sum()), int(block.failed.sum())
            tally.update(unique=len(block.ties) - ties - failed, tie=ties, failed=failed)
            yield block

    with output.reported():
        found = _read_set(name, column)
        blocks = assign_reads(found, _source(reads), **options)
        remote.write(assignment_lines(found, counted(blocks)), path)
    outcomes = ", ".join(f"{tally[outcome]:,} {outcome}" for outcome in ("unique", "tie", "failed"))
    click.echo(f"{tally.total():,} reads: {outcomes}", err=True)


COMMANDS = (barcodes,)
