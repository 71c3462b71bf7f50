"""An API process keeps decoding tables only up to its setting."""

import numpy as np
import psutil

from tests.engine.brute import random_code

MIB = 1 << 20


def test_the_tables_of_earlier_codes_are_given_back(start_service):
    service, sizes = start_service(api_cache_bytes="16MiB"), []
    words = np.random.default_rng(0).integers(4, size=(20, 24)).tolist()
    rows = random_code("Z4", 24, 12).generator_matrix
    for shift in range(5):  # each has tables of more than 20 MiB
        spec = {"construction": "span", "ring": "Z4", "start": np.roll(rows, shift, 1).tolist()}
        path = f"/v1/codes/{service.build(spec)['hash']}/decode"
        assert service.post(path, {"words": words, "weight": "lee"}).ok
        parts = psutil.Process(service.process.pid).children(recursive=True)
        sizes.append(sum(part.memory_info().rss for part in parts if "serve" in part.cmdline()))
    assert 0 < min(sizes[-2:]) < sizes[0] + 30 * MIB
