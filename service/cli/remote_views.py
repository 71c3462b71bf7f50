"""Jobs, analyses, batches, hunts and how a code stands, for people."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from lexengine.base import format_seconds
from service.cli import output

if TYPE_CHECKING:
    from lexengine.codes import BlockCode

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
    elif "sought" in work:
        _print_hunt(work)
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


def hunt_best(hunt: Json) -> str:
    """The best so far, in a few words."""
    if (best := hunt["best"]) is None:
        return f"a table of {hunt['found']:,}" if hunt["found"] else "no code yet"
    shown = f"{output.cell(best['size'])} words of length {best['length']}"
    if best["minimum_weight"] is None or "spec" in hunt["request"]:
        return shown
    return f"{shown} at distance {best['minimum_weight']}"


def _distance(found: Json) -> Fraction:
    return Fraction(found["minimum_weight"] or 0)


def _print_hunt(hunt: Json) -> None:
    bound, best = hunt["upper_bound"], hunt["best"]
    facts = {
        "id": hunt["id"],
        "status": hunt["status"],
        "time": format_seconds(hunt["seconds"]) if hunt["seconds"] else None,
        "candidates": hunt["tried"] and f"{hunt['tried']:,}",
        "best": hunt_best(hunt),
        "found by": best and best["how"],
        "bound": bound and f"{bound['sought']} {output.cell(bound['value'])}, by {bound['by']}",
        "optimal": bound and best and (hunt["optimal"] or "not proved"),
    }
    output.print_facts({name: value for name, value in facts.items() if value})
    if hunt.get("code"):
        click.echo()
        output.print_code(hunt["code"])
    elif hunt.get("results"):
        names = ("length", "minimum_weight", "size", "hash")
        found = sorted(hunt["results"], key=lambda one: (one["length"], _distance(one)))
        click.echo()
        output.print_table([*map(_spaced, names)], ([one[n] for n in names] for one in found))


def add_local_standing(code: BlockCode, facts: Json) -> None:
    """Say beside a code at hand how it stands. `facts` is its JSON, or its analysis."""
    from service.standing import standing

    if distance := facts.get("minimum_distance" if facts.get("metric") else "minimum_weight"):
        click.echo(f"\n{standing_text(standing(code, facts['weight'], distance))}", err=True)


def standing_text(standing: Json) -> str:
    """Is it any good? A code that is not stored has no `best`."""
    if (bound := standing["upper_bound"]) is None:
        return "It has no distance that is known, so it cannot be compared with other codes."
    kind = "linear code" if bound["linear"] else "code"
    lines = [
        f"No {kind} of length {standing['length']} and distance {standing['distance']} has more "
        f"than {output.cell(bound['size'])} words, by {bound['by']}.",
        "This one is optimal." if standing["optimal"] else
        f"This one has {output.cell(standing['size'])}; `lexicode hunt` looks for a larger one.",
    ]  # fmt: skip
    if (best := standing.get("best")) and best["size"] != standing["size"]:
        lines.append(f"The best stored has {output.cell(best['size'])} words: {best['hash']}")
    elif best:
        lines.append("The database has no larger code.")
    if standing["codetables_url"]:
        lines.append(f"Compare the best known: {standing['codetables_url']}")
    return "\n".join(map(output.printable, lines))
