"""Reads the files in `data/`, and compares today's answers with them."""

import gzip
import json
from pathlib import Path

import psycopg
import sqlalchemy as sa


def read(name):
    return gzip.decompress((Path(__file__).parent / "data" / f"{name}.gz").read_bytes())


def read_json(name):
    return json.loads(read(f"{name}.json"))


def restore(url):
    """Fill an empty database with the release's."""
    if url.startswith("sqlite"):
        Path(sa.make_url(url).database).write_bytes(read("sqlite.db"))
        return
    lines = read("postgres.sql").decode().splitlines()
    with psycopg.connect(url, client_encoding="UTF8") as connection:
        connection.execute("\n".join(line for line in lines if not line.startswith("\\")))


def losses(old, new, free=(), path=""):
    """Where `new` lacks or changes something of `old`. An object may have gained members, and
    those that are `free` may have any value."""
    if isinstance(old, dict) and isinstance(new, dict):
        lost = [f"{path}/{name} is gone" for name in old if name not in new]
        pairs = [(name, old[name], new[name]) for name in old if name in new and name not in free]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        lost, pairs = [], [(index, *pair) for index, pair in enumerate(zip(old, new, strict=True))]
    else:
        is_same = old == new and isinstance(old, bool) == isinstance(new, bool)
        return [] if is_same else [f"{path} was {old!r:.200}, and is {new!r:.200}"]
    return lost + [loss for name, *pair in pairs for loss in losses(*pair, free, f"{path}/{name}")]
