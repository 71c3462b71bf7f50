"""Migrations match the models, on both databases. `tests/released` shows that they keep rows."""

import base64
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

import lexengine
from lexengine import Code, parse_spec
from service.settings import SetupError
from service.store import models
from service.store.migrate import current_revision, migrate, revisions
from tests.support.databases import connect
from tests.support.processes import LEXICODE, environment

# Never change these: users have such bytes.
FORMAT_1 = [
    (
        {"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}},
        "TEVYSQF4Xl2LQQrCMBBFTdIoeIxZZ1GlC8lVShexjlqYppCYgtTe3ZmNom/xBh7zF4hlPGPK4BfIGFJ/xwv4k4"
        "PrQAS+Xh2ElMKTH9oW+qnERwYHr3IA13ROEpUxftqxljgHKvjXCGek3+0tDN9l03Xr3jK7ra2MSIuUaKOVYPgY"
        "bVhGaWW5VMwbJGktBw==",
        ["00011112", "00101231", "01001323", "10002133"],
    ),
    (
        {
            "ring": "Z4",
            "length": 5,
            "property": {"weight": "lee", "min": 3},
            "order": [1, 3, 2, 0],
            "zero_satisfies": True,
        },
        "TEVYSQF4XlXMwQrCMBAEUHeTXPyMPedSUJD8Sukh1lUL2whJtyC1/27rQe1p4DEzEyXtz5wLhYkKx9ze+ULh6O"
        "naiVCoZk8x5/hcCnVN7UPTUMjTSyvyh8avJNqnr51WG6Mob0l4ZNkub7H77T5fWf+PmnmPgMYatGBxh4gGcBGA"
        "Jay1zjh04N7BJDFF",
        ["00022", "00211", "01113", "11212"],
    ),
    (
        {
            "ring": "F3",
            "length": 3,
            "property": {"weight": "hamming", "min": 3},
            "construction": "classic",
        },
        "TEVYSQF4XlXLuwrCQBCF4b10Psapt4gELPZVwhZjHDUwWWHXCYSYdzdplMCpPs6/IOt45VIRF1Sm0j/5htgG3A"
        "cRxGYNoFJo3g5dh/6l+V0R8NEzQpvCTqJj/tllt4lE+UjCE8uxfNDw75qU1pPx3li3zVrrnDPefAHV2SwQ",
        ["000", "111", "222"],
    ),
]


def test_the_migrations_make_the_models_tables(database):
    with database.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), models.metadata) == []


def test_several_may_migrate_at_once(database_url):
    def migrated(_):
        command = [*LEXICODE, "migrate"]
        return subprocess.run(command, env=environment(database_url=database_url)).returncode

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(migrated, range(4))) == [0] * 4
    with closing(connect(database_url)) as database, database.connect() as connection:
        assert current_revision(connection) == revisions()[-1]


def test_a_later_releases_database_is_left_alone(database):
    with database.write() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="from a later release"):
        migrate(database)


def test_codes_stored_in_format_1_open():
    for spec, blob, rows in FORMAT_1:
        code = Code.from_bytes(parse_spec(spec), base64.b64decode(blob))
        assert ["".join(map(str, row)) for row in code.rows.dense()] == rows
        assert code.to_json() == lexengine.build(spec).to_json()
