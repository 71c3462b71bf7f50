"""What release 0.1.0 may have stored wrongly, and how a migration and `load` withdraw it.

- Its search by information sets could miss the minimum weight where w(x) is not w(-x). Such a
  minimum goes, with all that was drawn from it, unless another method had confirmed it.
- Its analyses called a code maximal among the free ones over rings where no theorem says so.
- Its bounds did not say for which codes they hold, its `maximal` claimed too much over some rings,
  and its catalog promised some classic codes too great a distance. These are worked out again.
"""

from __future__ import annotations

import json
import logging
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import sqlalchemy as sa

from lexengine.analysis import Request, parse_analysis
from lexengine.batches import Tally
from lexengine.codes import (
    LEARNED,
    BlockCode,
    Code,
    evident_minimum,
    from_bytes,
    is_symmetric,
    weight_facts,
)
from lexengine.rings import Weight
from service.store import batches, catalog, codes, models
from service.store.analyses import ANALYSIS
from service.store.database import Connection
from service.store.jobs import Job, Json, Status

log = logging.getLogger(__name__)

REASON = "release 0.1.0 could be wrong about this"

_FROM_MINIMUM = ("minimum_weight", "bounds", "satisfies", "is_maximal", "witness")
_MOST_TERMS = 1 << 15  # as many as its analyses spent on a bound


def _in_doubt(code: BlockCode, weight: Weight) -> bool:
    return not is_symmetric(code.ring, weight) and code.linear


def _bounds(code: BlockCode, weight: Weight, minimum: Any) -> Json | None:
    steps = None if minimum is None else int(Fraction(minimum) / weight.unit)
    bounds: Json | None = weight_facts(code, weight, steps, _MOST_TERMS)["bounds"]
    return bounds


def sound_facts(code: Code, document: Json) -> Json:
    """The `LEARNED` members of an old code's JSON, as far as they can be relied on."""
    facts = {name: document.get(name) for name in LEARNED}
    if _in_doubt(code, code.weight):
        facts["minimum_weight"] = None
    return facts | {"bounds": _bounds(code, code.weight, facts["minimum_weight"])}


def _doubts(asked: Request, analysis: Json) -> dict[str, tuple[str, ...]]:
    """The parts of an old analysis that may be wrong, each with the members that hang on it."""
    code, weight = asked.code, asked.weight
    doubts: dict[str, tuple[str, ...]] = {}
    # The methods that give these two find the minimum on their way.
    unconfirmed = analysis["weight_distribution"] is analysis["covering_radius"] is None
    searched = "minimum_weight" in asked.parts and code.size > 1 and unconfirmed
    if searched and _in_doubt(code, weight) and evident_minimum(code, weight) is None:
        doubts["minimum_weight"] = _FROM_MINIMUM
    among_free = analysis.get("is_maximal") and not asked.zero_satisfies
    if among_free and not code.ring.ideals.free_codes_split:
        doubts["property"] = ("is_maximal",)
    return doubts


def mend_analysis(connection: Connection, request: Json, analysis: Json) -> tuple[Json, bool]:
    """An old analysis as far as it can be relied on, and whether it still answers its request.

    A sound minimum goes back to its code, from which `sound_facts` may have taken it.
    """
    asked = parse_analysis(request, partial(codes.load, connection), codes.ACCEPTED)
    code, weight, doubts = asked.code, asked.weight, _doubts(asked, analysis)
    analysis = analysis | {
        name: None for own in doubts.values() for name in own if name in analysis
    }
    analysis["skipped"] = analysis["skipped"] | dict.fromkeys(doubts, REASON)
    analysis["bounds"] = _bounds(code, weight, analysis["minimum_weight"])
    if isinstance(code, Code) and asked.in_own_weight and _in_doubt(code, weight):
        codes.learn(connection, code.spec, {name: analysis.get(name) for name in LEARNED})
    return analysis, not doubts


def mend_database(connection: Connection) -> None:
    """In the migration's transaction, once the tables are today's."""
    log.info("checking the facts that release 0.1.0 has stored")
    doubted = list(_mend_codes(connection))
    _mend_jobs(connection)
    _mend_batches(connection, doubted)
    catalog.drop_empty(connection)


def _mend_codes(connection: Connection) -> Iterator[str]:
    """Yields the hashes of the codes whose minimum was in doubt."""
    after = 0
    while page := codes.page_after(connection, after):
        records, after = [], page[-1].number
        for row in page:
            code = from_bytes(codes.stored_spec(row.spec), row.data)
            facts = sound_facts(code, json.loads(row.document))
            records.append(codes.record(code, codes.fill(code.to_json(), facts)))
            if _in_doubt(code, code.weight):
                yield row.hash
        codes.replace(connection, records)


def _mend_jobs(connection: Connection) -> None:
    jobs, after = models.jobs, 0
    query = jobs.select().where(jobs.c.result.is_not(None)).order_by(jobs.c.number).limit(32)
    while page := connection.execute(query.where(jobs.c.number > after)).all():
        for job in (Job(*row) for row in page):
            update = jobs.update().where(jobs.c.number == job.number)
            connection.execute(update.values(_mended(connection, job)))
        after = page[-1].number


def _mended(connection: Connection, job: Job) -> Json:
    assert job.result is not None
    if job.kind != ANALYSIS:  # the code that a stopped job had reached
        return {"result": {"partial": job.result["partial"] | {"bounds": None, "maximal": None}}}
    if job.code and not codes.stored(connection, [job.code]):  # its code's line of a dump was bad
        error = {"type": "input", "pointer": "/code", "message": "its code is not stored"}
        return {"result": None, "status": Status.FAILED, "error": error}
    analysis, stands = mend_analysis(connection, job.request, job.result[ANALYSIS])
    error = {"type": "withdrawn", "message": f"{REASON}; send the same request again"}
    failure = {"status": Status.FAILED, "error": error}
    return {"result": {ANALYSIS: analysis}} | ({} if stands else failure)


def _mend_batches(connection: Connection, doubted: list[str]) -> None:
    """A member shows its code's minimum, and is ranked by it."""
    results, table, changed = batches.results, batches.batches, set()
    for code_hash in doubted:
        minimum = json.loads(str(codes.document(connection, code_hash)))["minimum_weight"]
        members = sa.select(table.c.id, results.c.result).join_from(results, table)
        for batch_id, result in connection.execute(
            members.where(results.c.code == code_hash)
        ).all():
            if result["minimum_weight"] not in (None, minimum):
                changed.add(batch_id)
                row = batches.get(connection, batch_id)
                assert row is not None
                mended = batches.result_row(row, result | {"minimum_weight": minimum})
                update = results.update().filter_by(batch=row.number, member=result["index"])
                connection.execute(update.values(mended))
    for batch_id in changed:
        tally = Tally()
        members = sa.select(results.c.result).join(table).where(table.c.id == batch_id)
        for result in connection.scalars(members):
            tally.add(result)
        connection.execute(table.update().filter_by(id=batch_id).values(tally=vars(tally)))
