"""Fixtures that give tests real databases and real services."""

import os
from contextlib import ExitStack

import pytest

from service.store.migrate import migrate
from tests.support import browser
from tests.support.databases import (
    BACKENDS,
    POSTGRES_VARIABLE,
    connect,
    empty_database,
    postgres_url,
)
from tests.support.pacing import Pacer
from tests.support.service import SMALL, running_service


@pytest.fixture(scope="session", params=BACKENDS)
def backend(request):
    """Runs a test on SQLite and on Postgres."""
    if request.param == "postgres" and not postgres_url():
        pytest.skip(f"set {POSTGRES_VARIABLE} to test on Postgres")
    return request.param


@pytest.fixture
def database_url(backend, tmp_path):
    """An empty database of each kind, without tables."""
    with empty_database(backend, tmp_path) as url:
        yield url


@pytest.fixture
def database(database_url):
    """A migrated database of each kind."""
    database = connect(database_url)
    migrate(database)
    yield database
    database.close()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service on SQLite, shared by all tests: others' jobs and codes are in it too."""
    with running_service(tmp_path_factory.mktemp("service"), **SMALL) as running:
        yield running


@pytest.fixture(scope="session")
def each_service(backend, request, tmp_path_factory):
    """The shared service on SQLite, then a shared one on Postgres."""
    if backend == "sqlite":
        yield request.getfixturevalue("service")
        return
    with running_service(tmp_path_factory.mktemp("service"), backend, **SMALL) as running:
        yield running


@pytest.fixture
def pacer(tmp_path, monkeypatch):
    """Paces the searches of the processes that the test starts."""
    pacer = Pacer(tmp_path / "pacing")
    monkeypatch.setenv("PYTHONPATH", str(pacer.folder), prepend=os.pathsep)
    return pacer


@pytest.fixture
def start_service(tmp_path_factory):
    """`start_service(backend="sqlite", **settings)` gives a test a service of its own."""
    with ExitStack() as stack:

        def start(backend="sqlite", **settings):
            folder = tmp_path_factory.mktemp("service")
            return stack.enter_context(running_service(folder, backend, **SMALL | settings))

        yield start


@pytest.fixture(scope="module")
def chromium():
    if not browser.PROGRAM:
        pytest.skip("install Chromium, as `chromium` on PATH, to test the web page")
    with browser.running_chromium() as running:
        yield running


@pytest.fixture
def page(chromium, service):
    """A blank tab whose relative addresses lead to the shared service."""
    with browser.watched_page(chromium, service.url) as opened:
        yield opened
