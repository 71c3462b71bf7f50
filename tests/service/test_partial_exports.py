"""The partial code of a job that hit its limit, or was cancelled, is exported like any other."""

import io

import numpy as np
import pytest

import lexengine
from tests.support.apis import problem
from tests.support.paced_jobs import SETTINGS, levels_saved
from tests.support.processes import until
from tests.support.specs import hamming


def cancelled_at(service, pacer, spec, level):
    pacer.order(spec, "hold", level)
    job = service.submit(spec)
    until(lambda: levels_saved(service.database, spec) >= level, "a checkpoint")
    problem(service.get(f"/v1/codes/{job['hash']}/generator"), 404)  # it is still under way
    service.delete(f"/v1/jobs/{job['id']}")
    return until(lambda: service.job(job).get("partial"), "the worker to stop")


def exported(service, partial, route="generator"):
    response = service.get(f"/v1/codes/{partial['hash']}/{route}", params={"format": "npy"})
    assert response.headers["Lexicode-Partial"] == f"{partial['searched']}/{partial['length']}"
    assert "partial" in response.headers["Content-Disposition"]
    return np.load(io.BytesIO(response.content)).astype(int)


def test_a_long_code_that_hit_its_limit(pacer, start_service, backend):
    service, spec = start_service(backend, **SETTINGS), hamming(700, 3, "F3")
    whole = lexengine.build(spec).generator_matrix
    pacer.order(spec, "hold", 300)
    job = service.finish(service.submit(spec | {"limits": {"seconds": 5}}))
    partial, path = job["partial"], f"/v1/codes/{job['hash']}"
    assert (job["error"]["limit"], partial["generator_matrix"]) == ("seconds", None)
    rows = whole[: partial["rank"]]
    assert np.array_equal(exported(service, partial), rows)
    checks = exported(service, partial, "parity-check")
    assert len(checks) + len(rows) == 700 and not (rows @ checks.T % 3).any()
    words = service.get(f"{path}/codewords", params={"limit": 2})
    assert words.json()["items"][1] == rows[0].tolist() and "Lexicode-Partial" in words.headers
    problem(service.get(path), 404)

    # A longer code of the family takes the checkpoint's place, and the partial one stays the same.
    service.build(hamming(800, 3, "F3"))
    assert np.array_equal(exported(service, partial), rows)
    service.build(spec)
    response = service.get(f"{path}/generator")
    assert response.json() == whole.tolist() and "Lexicode-Partial" not in response.headers


@pytest.mark.parametrize(
    ("spec", "field"),
    [
        (hamming(9, 4, "F3", construction="classic"), "codewords"),
        (hamming(9, 3, "F3", start=["111111111"], order=[2, 0, 1]), "generator_matrix"),
    ],
)
def test_a_cancelled_one_is_what_the_job_shows(pacer, start_service, spec, field):
    service = start_service(**SETTINGS)
    partial = cancelled_at(service, pacer, spec, 6)
    route = "codewords" if field == "codewords" else "generator"
    found = service.get(f"/v1/codes/{partial['hash']}/{route}", params={"limit": 1000}).json()
    assert (found["items"] if route == "codewords" else found) == partial[field]
