"""The atlas in a database."""

from lexengine.hunts import atlas
from service.store import codes
from service.store.atlas import is_wanted, want
from service.store.migrate import migrate
from tests.support.commands import lexicode
from tests.support.processes import until


def test_a_new_service_starts_with_the_atlas_and_load_restores_it(start_service, monkeypatch):
    service = start_service(atlas=True)
    until(lambda: codes.count(service.database), "the first codes")
    service.process.kill()
    service.start()
    until(lambda: not is_wanted(service.database), "the whole atlas")
    best = "/v1/codes/best?ring=Z4&weight=lee&length=8&distance=6"
    code, count = service.get(best).json(), sum(1 for _ in atlas())
    assert (code["size"], code["minimum_weight"]) == ("256", 6) and code["found_by"]
    assert codes.count(service.database) == count
    assert service.delete(f"/v1/codes/{code['hash']}").ok
    migrate(service.database, want)  # as at the next start
    assert not is_wanted(service.database)
    monkeypatch.setenv("LEXICODE_DATABASE_URL", service.database_url)
    assert lexicode("load", "--atlas").stdout == f"Loaded codes: {count:,}, analyses: 0\n"
    assert service.get(best).json() == code


def test_load_needs_a_dump_or_the_atlas():
    assert "--atlas" in lexicode("load", exits=2).stderr
    assert "takes no FILE" in lexicode("load", "--atlas", "-", exits=2).stderr
