"""Schemathesis sends what the OpenAPI document allows and what it forbids, to every route.

No answer may be a 5xx or lie outside the document.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.service import SMALL, running_service
from tests.support.specs import OCTACODE

KEY = "schemathesis-key"
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "unsupported_method",
)


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """A service of its own, since the requests leave jobs behind."""
    with running_service(tmp_path_factory.mktemp("openapi"), **SMALL, api_keys=KEY) as api:
        api.headers["Authorization"] = f"Bearer {KEY}"
        yield api


def schemathesis(api, folder, *options, **parameters):
    """`parameters` fixes the values of path parameters."""
    fixed = "".join(f'"path.{name}" = {json.dumps(value)}\n' for name, value in parameters.items())
    (folder / "schemathesis.toml").write_text(f"[parameters]\n{fixed}")
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{api.url}/openapi.json"]
    command += ["--header", f"Authorization: Bearer {KEY}", "--checks", ",".join(CHECKS)]
    command += ["--seed=1", "--generation-database=none", "--suppress-health-check=all"]
    command += ["--request-timeout=90", "--no-color", *options]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=1800)
    assert done.returncode == 0, done.stdout[-12_000:] + done.stderr


def test_every_route(api, tmp_path):
    schemathesis(api, tmp_path, "--phases=examples,coverage,fuzzing", "--max-examples=15")


def test_the_routes_of_things_that_exist(api, tmp_path):
    """Random ids only ever meet 404."""
    job = api.finish(api.submit(OCTACODE))
    batch = api.submit({"specs": [OCTACODE, {"ring": "F6"}]}, "/v1/batches?wait=60")
    options = ["--phases=examples,coverage,fuzzing", "--max-examples=10", "--include-path-regex={"]
    ids = {"code_hash": job["hash"], "job_id": job["id"], "batch_id": batch["id"], "name": "M2(F2)"}
    schemathesis(api, tmp_path, *options, **ids)
