"""The databases that people have: behind PgBouncer, old, read-only, in other encodings, or not
their own. Each either serves, or is refused in one sentence."""

import os
import shutil
import sqlite3
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest
import sqlalchemy as sa

from service.settings import Settings, SetupError
from service.store import batches, jobs, models, readiness
from service.store.database import Database, DatabaseAway
from service.store.jobs import NewJob, Queue
from service.store.migrate import migrate
from tests.support.databases import connect, empty_database, postgres_url
from tests.support.processes import LEXICODE, Process, environment, free_port, until
from tests.support.service import SMALL, serving
from tests.support.specs import OCTACODE, hamming

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
on_postgres = pytest.mark.skipif(not postgres_url(), reason="it needs Postgres")


def administer(statement, url=None):
    with closing(connect(url or postgres_url())) as server, server.connect() as connection:
        connection.exec_driver_sql(statement)


def changed(url, **parts):
    return sa.make_url(url).set(**parts).render_as_string(hide_password=False)


@pytest.fixture
def url(tmp_path):
    with empty_database("postgres", tmp_path) as url:
        yield url


def refusal(url, *command):
    """The one sentence with which a command ends."""
    env = environment(database_url=url, log_level="warning")
    ended = subprocess.run([*LEXICODE, *command], env=env, capture_output=True, text=True)
    assert ended.returncode == 1 and len(ended.stderr.splitlines()) == 1, ended.stderr
    return ended.stderr


@contextmanager
def pgbouncer(url, folder):
    """The URL of a pooler in transaction mode, with two sessions for all its clients."""
    server, port = sa.make_url(url), free_port()
    target = {"host": server.host, "port": server.port, "user": server.username}
    target |= {"password": server.password}
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = {' '.join(f'{k}={v}' for k, v in target.items() if v)}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = any\npool_mode = transaction\ndefault_pool_size = 2\n"
    )
    user = ["--user", "nobody"] if os.getuid() == 0 else []  # it refuses to run as root
    process = Process([PGBOUNCER, *user, folder / "pgbouncer.ini"], {}, folder / "pgbouncer.log")
    try:
        until(lambda: "process up" in process.output, "PgBouncer to start", 30)
        yield changed(url, host="127.0.0.1", port=port)
    finally:
        process.kill()


@on_postgres
@pytest.mark.skipif(not PGBOUNCER, reason="install pgbouncer")
def test_the_service_works_behind_pgbouncer(url, tmp_path):
    timeouts = sa.text(
        "SELECT current_setting('lock_timeout'),"
        " current_setting('idle_in_transaction_session_timeout')"
    )
    with pgbouncer(url, tmp_path) as pooled, serving(tmp_path, pooled, **SMALL) as service:
        with ThreadPoolExecutor(6) as pool:
            built = list(pool.map(service.build, [hamming(n, 3) for n in range(3, 63)]))
        assert [code["length"] for code in built] == list(range(3, 63))
        assert service.get("/readyz").ok and '"level": "error"' not in service.process.output
        with service.database.write() as connection:
            assert connection.execute(timeouts).one() == ("1min", "15s")
        with service.database.connect() as connection:  # others' sessions stay as they were
            assert connection.execute(timeouts).one() == ("0", "0")


@on_postgres
@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1", "UTF8"])
def test_any_text_is_kept_in_any_encoding(url, encoding):
    name, text = sa.make_url(url).database, "ℤ₄ é \U0001d53d"
    administer(f"DROP DATABASE {name}")
    administer(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    with closing(connect(url)) as database:
        migrate(database)
        assert readiness.fault(database) is None
        with database.write() as connection:
            new = batches.NewBatch(batches.BATCH, text.encode(), 1, {}, name=text)
            row, _ = batches.add(connection, new, None)
            jobs.submit(connection, NewJob("code", "a", {"note": text}, Queue.SHORT))
            assert batches.get(connection, row.id).name == text
            assert jobs.claim(connection, Queue.SHORT, "w", 60).request == {"note": text}


@on_postgres
def test_a_read_only_server_is_named_and_waited_for(url):
    read_only = f"ALTER DATABASE {sa.make_url(url).database} SET default_transaction_read_only"
    administer(f"{read_only} = on")
    assert "read-only" in refusal(url, "migrate")
    administer(f"{read_only} = off")
    with closing(connect(url)) as database:
        migrate(database)
        administer(f"{read_only} = on")
        assert "read-only" in readiness.fault(database)
        with pytest.raises(DatabaseAway), database.connect() as connection:
            jobs.submit(connection, NewJob("code", "a", {}, Queue.SHORT))
        administer(f"{read_only} = off")
        assert readiness.fault(database) is None


@on_postgres
def test_a_user_without_rights_is_told_so(url):
    role = f"lexicode_test_{uuid.uuid4().hex[:12]}"
    guest = changed(url, username=role, password=role)
    administer(f"CREATE ROLE {role} LOGIN PASSWORD '{role}'")
    try:
        administer("REVOKE CREATE ON SCHEMA public FROM PUBLIC", url)  # as from Postgres 15 on
        assert "must own the database" in refusal(guest, "migrate")
        migrate(connect(url))
        with closing(connect(guest)) as database:
            assert "must own the database" in readiness.fault(database)
            for objects in "TABLES", "SEQUENCES":
                administer(f"GRANT ALL ON ALL {objects} IN SCHEMA public TO {role}", url)
            assert readiness.fault(database) is None
            administer(f"REVOKE INSERT ON codes FROM {role}", url)
            assert "the table codes" in readiness.fault(database)
    finally:
        administer(f"DROP OWNED BY {role}", url)
        administer(f"DROP ROLE {role}")


def test_another_programs_tables_are_left_alone(database_url):
    administer("CREATE TABLE jobs (title TEXT)", database_url)
    with pytest.raises(SetupError, match="another program's table jobs"):
        migrate(connect(database_url))


def test_a_file_that_is_no_database_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("some notes\n" * 100)
    assert "no SQLite database" in refusal(f"sqlite:///{tmp_path}/notes.txt", "migrate")


def test_readiness_needs_the_tables_and_leaves_no_job(database_url):
    with closing(connect(database_url)) as database:
        assert readiness.fault(database).startswith("not migrated")
        migrate(database)
        assert readiness.fault(database) is None
        with database.connect() as connection:
            assert connection.execute(models.jobs.select()).all() == []


# Debian has no SQLite that old. So each process is told an old version, and refuses what that one
# would; run these tests with an old libsqlite3 on LD_LIBRARY_PATH to try the real one.
OLD_SQLITE = """
import sqlite3.dbapi2, sqlalchemy

sqlite3.dbapi2.sqlite_version_info = (3, 34, 1)

@sqlalchemy.event.listens_for(sqlalchemy.Engine, "before_cursor_execute")
def refuse(connection, cursor, statement, *_):
    assert "RETURNING" not in statement, statement
"""


def test_the_service_works_on_sqlite_without_returning(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(OLD_SQLITE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with serving(tmp_path, f"sqlite:///{tmp_path}/lexicode.db", **SMALL) as service:
        with ThreadPoolExecutor(4) as pool:
            built = list(pool.map(service.build, [hamming(n // 2, 3) for n in range(6, 26)]))
        batch = service.submit({"specs": [OCTACODE]}, "/v1/batches")
        assert service.get(f"/v1/batches/{batch['id']}?wait=60").json()["status"] == "succeeded"
        assert len(service.get("/v1/jobs").json()["items"]) == 10
        assert service.delete(f"/v1/codes/{built[0]['hash']}").ok and service.get("/readyz").ok


def test_a_sqlite_that_is_too_old_is_refused_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    with pytest.raises(SetupError, match=r"SQLite must be 3\.26 or later"):
        Database(Settings(data_dir=tmp_path))
