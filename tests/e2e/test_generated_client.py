"""A client that is generated from the OpenAPI document alone builds, hunts and pages."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.support.service import SMALL, running_service

KEY = "generated-client-key"


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("service"), **SMALL, api_keys=KEY) as api:
        yield api


@pytest.fixture(scope="module")
def generated(api, tmp_path_factory):
    """The package. Whatever the generator cannot understand is a warning, and fails here."""
    folder = tmp_path_factory.mktemp("generated")
    (folder / "openapi.json").write_bytes(api.get("/openapi.json").content)
    (folder / "config.json").write_text('{"post_hooks": []}')
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--meta=none"]
    command += ["--path=openapi.json", "--config=config.json", "--output-path=lexicode_client"]
    done = subprocess.run([*command, "--fail-on-warning"], cwd=folder, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        import_module("lexicode_client.models")
        yield import_module("lexicode_client")


@pytest.fixture
def call(api, generated):
    options = {"raise_on_unexpected_status": True, "httpx_args": {"trust_env": False}}
    with generated.AuthenticatedClient(api.url, KEY, **options) as client:

        def call(operation, *arguments, **keywords):
            module = import_module(f"lexicode_client.api.{operation}")
            return module.sync(*arguments, client=client, **keywords)

        yield call


def built(call, models, length, distance):
    condition = models.Property(weight="lee", min_=distance)
    job = call("jobs.submit_job", body=models.Spec("Z4", length, property_=condition))
    while job.finished_at is None:
        job = call("jobs.read_job", job.id, wait=30)
    return job.code


def test_it_builds_a_code_with_typed_facts(call, generated):
    code = built(call, generated.models, 8, 6)
    assert (code.size, code.gains, code.spec.property_.min_) == ("256", [4] * 4, 6)
    assert (code.gray_image.length, code.bounds.singleton.size) == (16, "4096")
    assert call("matrices.read_generator", code.hash_) == code.generator_matrix
    refusal = call("jobs.submit_job", body=generated.models.Spec("Z4", 0))
    assert (refusal.status, refusal.errors[0].pointer) == (422, "/length")


def test_it_hunts(call, generated):
    """It ends as soon as its best is known to be optimal."""
    wanted = {"ring": "Z4", "weight": "lee", "length": 4, "distance": 4, "seconds": 120}
    hunt = call("hunts.submit_hunt", body=generated.models.HuntRequest.from_dict(wanted))
    while hunt.finished_at is None:
        hunt = call("hunts.read_hunt", hunt.id, wait=30)
    assert (hunt.status, hunt.best.size) == ("succeeded", "16")


def test_it_pages(call, generated):
    wanted = [built(call, generated.models, length, 2).hash_ for length in range(9, 14)]
    pages, more = [], {}
    while not pages or pages[-1].next_:
        pages.append(call("queries.list_codes", ring="Z4", length_min=9, limit=2, **more))
        more = {"cursor": pages[-1].next_}
    assert [len(page.items) for page in pages] == [2, 2, 1]
    assert [code.hash_ for page in pages for code in page.items] == wanted
