"""The release's databases, opened by today's code."""

import pytest

from tests.released.stored import restore
from tests.support.databases import empty_database
from tests.support.service import SMALL, serving


@pytest.fixture(scope="module")
def upgraded(backend, tmp_path_factory):
    """Today's `lexicode serve`, started on what the release left."""
    folder = tmp_path_factory.mktemp("upgraded")
    with empty_database(backend, folder) as url:
        restore(url)
        with serving(folder, url, **SMALL) as service:
            yield service
