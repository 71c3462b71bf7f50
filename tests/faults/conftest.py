import pytest

from tests.support.fleet import empty_fleet
from tests.support.paced_jobs import SETTINGS
from tests.support.service import SMALL


@pytest.fixture
def fleet(backend, pacer, tmp_path):
    """A migrated database of each kind. The test starts the parts that it needs."""
    with empty_fleet(tmp_path, backend, **SMALL | SETTINGS) as fleet:
        yield fleet
