"""The cost of a page of codes with 10,000 stored and with 100,000, and the rate of storing.

Queries read the catalog alone, so it is filled with invented parameters, as batches would leave
them: half from runs over a range of lengths, where no two codes are alike, and half from random
searches, where thousands are. Each page is asked of the Flask application, without a socket, and
is compared with a filter and a sort in Python.
"""

from __future__ import annotations

import math
import random
import statistics
import time
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from typing import Any
from urllib.parse import parse_qsl

from flask.testing import FlaskClient

from benchmarks import harness
from benchmarks.stock import backends, migrated, real_codes
from lexengine.base.numerals import to_digits
from service.api import create_app
from service.api.code_filters import read_filter
from service.settings import Settings
from service.store import catalog, codes
from service.store.database import Database

Json = dict[str, Any]

TARGET = 2.0
STORED_PER_SECOND = 300

_SPACES = [("F2", 2, "hamming"), ("F3", 3, "hamming"), ("F4", 4, "hamming"), ("Z4", 4, "lee")]
_SPACES += [("Z4", 4, "hamming"), ("Z9", 9, "homogeneous"), ("F2[u]/(u^2)", 4, "lee")]
QUERIES = (
    "",
    "?sort=-size",
    "?sort=-created",
    "?ring=F2",
    "?ring=F2&sort=-rank&cursor=MIDDLE",
    "?ring=Z4&weight=lee&free=false&sort=-size",
    "?ring=Z4&length=24&distance_min=6&sort=-size",
    "?length_min=20&length_max=30&sort=-minimum_weight",
    "?length_min=20&length_max=30&sort=-created",
    "?size_min=2^200&sort=length",
    "?size_max=2^12&sort=-length",
    "?length_min=300&sort=size",
    "?size_min=2^100&sort=length",  # as those two, but with a full page at either count
    "?length_min=60&sort=size",
    "?ring=F3&rank_min=10&rank_max=14&size_min=3^12",
    "?self_dual=true",
    "?self_dual=true&ring=F4&sort=-created",
    "?ring=F2&length_max=30&size_min=2^40",
    "?ring=Z25",
    "?ring=F2&length=24&distance_min=6&sort=-length&limit=1",  # what /best asks
    "/table?ring=F2&length_min=8&length_max=32",
    "/spaces",
)


def _invented(chance: random.Random) -> Iterator[Json]:
    """Summaries without hashes, with `size` as a number."""
    reached: dict[tuple[object, ...], int] = {}
    while True:
        ring, order, weight = chance.choice(_SPACES)
        distance = chance.randint(3, 12)
        if searched := chance.random() < 0.5:
            length = chance.choice([16, 20, 24, 28, 32])
        else:
            length = reached[ring, weight, distance] = reached.get((ring, weight, distance), 12) + 1
        checks = round((distance - 1) / 2 * math.log(length * order / distance, order)) + 1
        rank = max(1, length - checks - chance.randint(0, 2) * searched)
        free = (ring[0] == "F" and ring[1:].isdigit()) or chance.random() < 0.7
        self_dual = 2 * rank == length and chance.random() < 0.1
        yield {
            "ring": ring,
            "weight": weight,
            "construction": "linear",
            "length": length,
            "size": order**rank // (1 if free else math.isqrt(order)),
            "rank": rank,
            "distance": distance,
            "minimum_weight": distance if length <= 64 else None,
            "free": free,
            "self_orthogonal": self_dual,
            "self_dual": self_dual,
        }


def _fill(database: Database, entries: list[catalog.Entry]) -> None:
    for start in range(0, len(entries), 5000):
        with database.write() as connection:
            catalog.add(connection, entries[start : start + 5000])
    if not database.is_sqlite:
        with database.connect() as connection:  # as Postgres does by itself within a minute
            connection.exec_driver_sql("VACUUM ANALYZE")


def _expected(summaries: list[Json], query: str) -> list[object]:
    """The first page's values on the sort's axis."""
    given = dict(parse_qsl(query[1:]))
    wanted, sort = read_filter(given), given.get("sort", "length")
    axis = sort.lstrip("-").replace("created", "hash")
    found = [code for code in summaries if code[axis] is not None]  # enough for a first page
    for name, value in wanted.equal.items():
        found = [code for code in found if code[name] == value]
    for name, (low, high) in wanted.ranges.items():
        found = [code for code in found if (low or 0) <= code[name] <= (high or math.inf)]
    values = sorted((code[axis] for code in found), reverse=sort[0] == "-")[
        : int(given.get("limit", 50))
    ]
    return [(axis, to_digits(value) if axis == "size" else value) for value in values]


def _path(client: FlaskClient, summaries: list[Json], query: str) -> tuple[str, int]:
    """The query's path, once its answer is checked, and the items on its page."""
    path = f"/v1/codes{query}"
    if "MIDDLE" in query:
        cursor = client.get(path.replace("cursor=MIDDLE", "limit=1000")).get_json()["next"]
        path = path.replace("MIDDLE", cursor or "").removesuffix("&cursor=")
    response = client.get(path)
    harness.agree(response.status_code == 200, f"{path}: {response.text[:200]}")
    items = response.get_json()["items"]
    if not query.startswith("/") and "MIDDLE" not in query:
        expected: list[Any] = _expected(summaries, query)
        shown = [(axis, item[axis]) for (axis, _), item in zip(expected, items, strict=False)]
        harness.agree(shown == expected and len(items) == len(expected), path)
    return path, len(items)


def _pages(
    backend: str, summaries: list[Json], entries: list[catalog.Entry]
) -> Iterator[list[object]]:
    with ExitStack() as stack:
        sides = []
        for count in (len(entries) // 10, len(entries)):
            url, database = stack.enter_context(migrated(backend))
            _fill(database, entries[:count])
            app = create_app(Settings(database_url=url, broker_url="redis+socket:///unused"))
            sides.append((app.test_client(), summaries[:count]))
        for query in QUERIES:
            asked = [(client, *_path(client, stored, query)) for client, stored in sides]
            rounds = [[_time(client, path) for client, path, _ in asked] for _ in range(25)]
            small, large = (statistics.median(times) for times in zip(*rounds, strict=True))
            items = ", ".join(str(count) for *_, count in asked)
            times = harness.duration(small), harness.duration(large), harness.ratio(large / small)
            yield [f"`/v1/codes{query}`", items, *times, harness.verdict(large <= TARGET * small)]


def _time(client: FlaskClient, path: str) -> float:
    began = time.perf_counter()
    client.get(path)
    return time.perf_counter() - began


def _storing(backend: str, records: list[codes.Record]) -> list[object]:
    with migrated(backend) as (_, database):
        began = time.perf_counter()
        for start in range(0, len(records), 100):
            with database.write() as connection:
                codes.store(connection, records[start : start + 100])
        rate = len(records) / (time.perf_counter() - began)
        harness.agree(codes.count(database) == len(records), "not every code was stored")
    return [backend, f"{rate:,.0f}", STORED_PER_SECOND, harness.verdict(rate >= STORED_PER_SECOND)]


def main(quick: bool) -> None:
    count, kinds = 10_000 if quick else 100_000, backends()
    invented = islice(_invented(random.Random(1)), count)
    summaries: list[Json] = [
        code | {"hash": f"{number:064x}"} for number, code in enumerate(invented)
    ]
    entries = [catalog.entry(s | {"size": to_digits(s["size"])}, s["size"]) for s in summaries]
    records = [codes.record(code) for code in real_codes(100 if quick else 1000)]
    for backend in kinds:
        harness.table(
            f"A page of codes on {backend} (target: at most {TARGET:g}× with ten times the codes)",
            ("Query", "Items", f"{count // 10:,} codes", f"{count:,} codes", "Ratio", "Verdict"),
            _pages(backend, summaries, entries),
        )
    harness.table(
        "Storing built codes, 100 to a transaction",
        ("Database", "Codes/s", "Target", "Verdict"),
        (_storing(backend, records) for backend in kinds),
    )


if __name__ == "__main__":
    harness.run(main)
