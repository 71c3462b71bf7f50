"""Databases and codes for the benchmarks of the store."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from lexengine.codes.code import Code
from lexengine.search.construct import construct
from lexengine.spec import parse_spec
from service.store.database import Database
from service.store.migrate import migrate
from tests.support.databases import POSTGRES_VARIABLE, connect, empty_database, postgres_url


def backends() -> list[str]:
    if not postgres_url():
        print(f"\nSet {POSTGRES_VARIABLE} to measure on Postgres too.")
    return ["sqlite", "postgres"] if postgres_url() else ["sqlite"]


@contextmanager
def migrated(backend: str) -> Iterator[tuple[str, Database]]:
    """A new database with its tables, and its URL."""
    with (
        TemporaryDirectory() as folder,
        empty_database(backend, Path(folder)) as url,
        closing(connect(url)) as database,
    ):
        migrate(database)
        yield url, database


def real_codes(wanted: int) -> list[Code]:
    """Codes of lengths 5 to 24 over the integers modulo 2, 3, 4 and so on."""
    specs = (
        parse_spec(
            {"ring": f"Z{modulus}", "length": length, "basis": basis}
            | {"property": {"weight": "hamming", "min": distance}}
        )
        for modulus in count(2)
        for basis in ("reverse", "standard")
        for distance in (2, 3, 4)
        for length in range(5, 25)
    )
    return [construct(spec) for spec in islice(specs, wanted)]
