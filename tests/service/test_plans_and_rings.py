"""The routes that compute nothing: plans, rings and the API's own description."""

import re

from tests.support.specs import hamming

HOPELESS = hamming(400, 40)


def test_a_plan_computes_nothing_and_notices_stored_codes(each_service):
    spec = hamming(9, 4, "GF(7)")
    plan = each_service.post("/v1/plans", spec).json()
    assert plan["spec"]["ring"] == "Z7" or plan["spec"]["ring"] == "F7"
    assert (plan["cached"], plan["levels_known"], plan["verdict"]) == (False, 0, "feasible")
    assert plan["method"] and plan["seconds"] > 0 and plan["memory_bytes"] > 0
    assert each_service.get(f"/v1/codes/{plan['hash']}").status_code == 404

    assert each_service.build(spec)["hash"] == plan["hash"]
    assert each_service.post("/v1/plans", spec).json()["cached"]
    longer = each_service.post("/v1/plans", spec | {"length": 12}).json()
    assert (longer["cached"], longer["levels_known"]) == (False, 9)


def test_a_hopeless_spec_is_refused_with_a_length_that_would_do(service):
    response = service.post("/v1/jobs", HOPELESS)
    assert response.status_code == 422
    [error] = response.json()["errors"]
    longest = response.json()["plan"]["longest_length"]
    assert error["pointer"] == "/length"
    assert str(longest) in error["message"]
    assert service.post("/v1/plans", HOPELESS).json()["verdict"] == "infeasible"
    assert service.post("/v1/plans", hamming(longest, 40)).json()["verdict"] != "infeasible"


def test_rings(service):
    assert service.get("/v1/rings").json()["items"]
    ring = service.get("/v1/rings/F2[u]/(u^2)").json()
    assert (ring["size"], ring["units"]) == (4, [1, 3])
    assert service.get("/v1/rings/F6").status_code == 404


def test_the_explorer_needs_no_other_host(service):
    assert "/v1/jobs/{job_id}" in service.get("/openapi.json").json()["paths"]
    files = re.findall(r'(?:src|href)="([^"]*)"', service.get("/docs").text)
    assert files
    assert all(path.startswith("/docs/") and service.get(path).ok for path in files)
