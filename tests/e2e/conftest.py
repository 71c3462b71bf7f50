import pytest

from lexengine.client import Client


@pytest.fixture
def client(service, monkeypatch, tmp_path):
    """A client of the shared service, which commands use too, in an empty folder."""
    monkeypatch.setenv("LEXICODE_URL", service.url)
    monkeypatch.chdir(tmp_path)
    with Client() as client:
        yield client
