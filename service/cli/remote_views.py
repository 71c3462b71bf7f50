"""Jobs, analyses, batches and their members, for people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from lexengine.base import format_seconds
from service.cli import output

Json = dict[str, Any]

_SHOWN_SIZES = 12
_BAR_COLUMNS = 40
_SHOWN_APART = ("weight_distribution", "skipped", "limited", "bounds", "partial_lexicode")
_CODE_COLUMNS = ("size", "rank", "free", "minimum_weight", "hash")


def _spaced(name: str) -> str:
    return name.replace("_", " ")


def print_work(work: Json, as_json: bool) -> None:
    if as_json:
        output.print_json(work)
    elif "total" in work:
        _print_batch(work)
    elif work.get("code"):
        output.print_code(work["code"])
    elif work.get("analysis"):
        print_analysis(work["analysis"])
    else:
        facts = {name: work[name] for name in ("id", "status", "hash")}
        output.print_facts(facts | {"progress": job_progress(work)})
        if work.get("partial"):
            click.echo("\nThe code reached:")
            output.print_code(work["partial"])


def print_analysis(found: Json) -> None:
    facts = {name: value for name, value in found.items() if name not in _SHOWN_APART}
    output.print_facts({_spaced(name): x for name, x in facts.items() if x is not None})
    if found["weight_distribution"]:
        click.echo()
        output.print_table(("weight", "words"), found["weight_distribution"].items())
    for part, reason in found["skipped"].items():
        click.echo(output.printable(f"No {_spaced(part)}: {reason}"), err=True)


def job_progress(job: Json) -> str | None:
    at = job["progress"]
    return f"{at['level']:,}/{at['levels']:,}" if at else None


def member_counts(batch: Json) -> str:
    return ", ".join(f"{count:,} {status}" for status, count in batch["counts"].items() if count)


def batch_plan(plan: Json) -> str:
    total, longest = map(format_seconds, (plan["seconds"], plan["longest_seconds"]))
    line = f"Predicted for a batch of {plan['total']:,}: {total} in all, {longest} for the longest."
    if error := plan["error"]:
        count = f"{'About ' if plan['planned'] < plan['total'] else ''}{plan['refused']:,}"
        cause = ": ".join(filter(None, (error["pointer"], error["message"])))
        line += f" {count} would be refused, such as member {error['index']}: {cause}"
    return output.printable(line)


def running_members(batch: Json) -> list[str]:
    return [f"member {one['index']} at {job_progress(one)}" for one in batch.get("running", ())]


def _print_batch(batch: Json) -> None:
    facts = {name: batch[name] for name in ("id", "name", "status") if batch[name] is not None}
    running = {"running": ", ".join(running_members(batch))} if batch.get("running") else {}
    output.print_facts(facts | {"members": member_counts(batch)} | running)
    if (best := batch["best"]) is None:
        return
    sizes = batch["sizes"][: -_SHOWN_SIZES - 1 : -1]
    most = max(entry["count"] for entry in sizes)
    rows = [(s["size"], s["count"], "#" * -(-s["count"] * _BAR_COLUMNS // most)) for s in sizes]
    if smaller := batch["counts"]["succeeded"] - sum(entry["count"] for entry in sizes):
        rows.append(("smaller", smaller, ""))
    click.echo()
    output.print_table(("size", "codes", ""), rows)
    doubt = "" if batch["best_is_certain"] else " (some of this size have no known minimum weight)"
    click.echo(f"\nThe best{doubt}:")
    facts = {"index": best["index"], **best["values"]}
    output.print_facts(facts | {_spaced(name): best[name] for name in _CODE_COLUMNS})


def result_header(varies: Sequence[str]) -> list[str]:
    apart = varies or ("ring", "length")
    return ["index", "status", *apart, *map(_spaced, _CODE_COLUMNS[:-1]), "hash or error"]


def result_row(member: Json) -> list[object]:
    apart = [*member["values"].values()] or [member["ring"], member["length"]]
    *facts, last = (member[name] for name in _CODE_COLUMNS)
    if error := member["error"]:
        last = ": ".join(filter(None, (error.get("pointer"), error["message"])))
    return [member["index"], member["status"], *apart, *facts, last]
