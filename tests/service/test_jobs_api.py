"""Submitting, reading and listing jobs, through a running service."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from lexengine.search.construct import construct
from lexengine.spec import parse_spec
from tests.support.specs import GOLAY, OCTACODE, hamming


def test_a_spec_becomes_a_stored_code(each_service):
    spec = hamming(11, 3, "Z9")
    response = each_service.post("/v1/jobs", spec)
    assert response.status_code == 202
    assert response.headers["Location"] == f"/v1/jobs/{response.json()['id']}"

    job = each_service.finish(response.json())
    expected = construct(parse_spec(spec))
    assert (job["status"], job["error"], job["hash"]) == ("succeeded", None, expected.hash)
    assert job["code"]["generator_matrix"] == expected.generator_matrix.tolist()
    progress = {"level": 11, "levels": 11, "size": str(expected.size), "seconds_left": 0}
    assert progress.items() <= job["progress"].items()
    assert each_service.get(f"/v1/codes/{job['hash']}").json() == job["code"]

    times = [
        datetime.fromisoformat(job[f"{step}_at"]) for step in ("created", "started", "finished")
    ]
    assert times == sorted(times)
    assert abs(datetime.now(UTC) - times[-1]) < timedelta(minutes=10)


def test_a_submission_that_ends_in_time_answers_200(each_service):
    each_service.build(hamming(5, 2, "Z6"))  # so that the kernels are compiled
    response = each_service.post("/v1/jobs?wait=60", hamming(6, 3, "Z6"))
    assert response.status_code == 200
    assert (response.json()["status"], response.json()["cached"]) == ("succeeded", False)


def test_a_stored_code_is_answered_at_once_however_it_is_spelled(each_service):
    code = each_service.build(OCTACODE)
    respelled = OCTACODE | {"ring": "Z/4Z", "basis": "reverse", "limits": {"seconds": 9}}
    response = each_service.post("/v1/jobs", respelled)
    assert response.status_code == 200
    assert response.json()["cached"]
    assert response.json()["code"] == code
    assert code["size"] == "256"


def test_fifty_simultaneous_submissions_make_one_job(each_service):
    with ThreadPoolExecutor(50) as pool:
        answers = list(pool.map(each_service.submit, [hamming(13, 4, "F5")] * 50))
    assert len({job["id"] for job in answers}) == 1
    assert each_service.finish(answers[0])["status"] == "succeeded"


def test_the_longest_code_is_stored_with_its_whole_size(each_service):
    code = each_service.build(hamming(65_536, 4))
    assert (code["rank"], code["generator_matrix"]) == (65_536 - 17, None)
    assert len(code["size"]) == 19_724
    assert int(code["size"][-30:]) == pow(2, 65_536 - 17, 10**30)


def test_the_generator_matrix_and_the_etag(service):
    code = service.build(GOLAY)
    path = f"/v1/codes/{code['hash']}"
    assert service.get(f"{path}/generator").json() == code["generator_matrix"]
    unchanged = {"If-None-Match": service.get(path).headers["ETag"]}
    assert service.get(path, headers=unchanged).status_code == 304


def test_jobs_are_listed_newest_first_by_page_and_status(start_service, backend):
    service = start_service(backend)
    specs = [hamming(length, 2) for length in range(3, 8)]
    specs.insert(2, hamming(4, 3, start=[[1, 0, 0, 0]]))
    ids = [service.finish(service.submit(spec))["id"] for spec in specs][::-1]

    first = service.get("/v1/jobs?limit=4").json()
    rest = service.get("/v1/jobs", params={"limit": 4, "cursor": first["next"]}).json()
    assert [job["id"] for job in first["items"] + rest["items"]] == ids
    assert rest["next"] is None
    assert [job["id"] for job in service.get("/v1/jobs?status=failed").json()["items"]] == [ids[3]]
    assert service.get("/v1/jobs?status=queued,running").json() == {"items": [], "next": None}


def test_a_start_code_that_breaks_the_property_fails_with_a_witness(service):
    job = service.finish(service.submit(hamming(4, 3, start=[[1, 1, 1, 0], [0, 1, 1, 1]])))
    assert (job["status"], job["code"]) == ("failed", None)
    assert (job["error"]["pointer"], job["error"]["witness"]) == ("/start", [1, 0, 0, 1])
    assert service.get(f"/v1/codes/{job['hash']}").status_code == 404


def test_cancelling_a_finished_job_changes_nothing(service):
    job = service.finish(service.submit(OCTACODE))
    assert service.delete(f"/v1/jobs/{job['id']}").json() == job


def test_the_content_type_does_not_matter(service):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert service.post("/v1/jobs", data=json.dumps(OCTACODE), headers=form).ok


@pytest.mark.parametrize(
    ("change", "pointer", "cause"),
    [
        ({"ring": "Zmd(4)"}, "/ring", "Zmd(4)"),
        ({"length": 2, "basis": [[1, 1], [3, 1]]}, "/basis", "basis"),
        ({"order": [0, 2, 1, 3]}, "/order", "exhaustive"),
        ({"ring": "F4"}, "/property/weight", "F4"),
        ({"lenght": 8}, "/lenght", "length"),
        ({"length": 2.7}, "/length", "2.7"),
    ],
)
def test_a_bad_spec_is_refused_with_its_field_and_cause(service, change, pointer, cause):
    before = service.get("/v1/jobs?limit=1").json()["items"][:1]
    response = service.post("/v1/jobs", OCTACODE | change)
    assert response.status_code == 422
    assert response.headers["Content-Type"] == "application/problem+json"
    [error] = response.json()["errors"]
    assert error["pointer"] == pointer
    assert cause in error["message"]
    after = service.get("/v1/jobs?limit=1").json()["items"][:1]
    assert [job["id"] for job in after] == [job["id"] for job in before]


@pytest.mark.parametrize(
    ("query", "pointer"),
    [("status=done", "/status/0"), ("limit=0", "/limit"), ("cursor=" + "9" * 30, "/cursor")],
)
def test_a_bad_query_is_refused(service, query, pointer):
    response = service.get(f"/v1/jobs?{query}")
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, pointer)


@pytest.mark.parametrize("wait", ["61", "-1", "nan", "soon"])
def test_a_bad_wait_is_refused(service, wait):
    response = service.post(f"/v1/jobs?wait={wait}", OCTACODE)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, "/wait")


def test_broken_json_is_a_400(service):
    assert service.post("/v1/jobs", data=b'{"ring": ').status_code == 400


@pytest.mark.parametrize("name", ["nothing", "%00", "0" * 36])
def test_an_unknown_job_is_a_404(each_service, name):
    assert each_service.get(f"/v1/jobs/{name}").json()["status"] == 404
    assert each_service.delete(f"/v1/jobs/{name}").json()["status"] == 404
