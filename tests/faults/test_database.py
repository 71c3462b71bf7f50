"""The database is away for a while: Postgres cannot be reached, and SQLite is locked."""

from tests.support.paced_jobs import OTHER, PACED, assert_built_once, held_job
from tests.support.processes import until


def test_a_result_waits_for_the_database_and_a_submission_is_told_to(fleet, pacer):
    fleet.make_database_removable()
    worker = fleet.start_all(database_timeout_seconds=2).worker
    job = held_job(fleet, fleet.database, pacer)
    with fleet.database_away():
        refusal = fleet.post("/v1/jobs", OTHER)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "2")
        pacer.release(PACED)
        until(lambda: '"worker.attempt", "message": "the database is away' in worker.output)
    assert assert_built_once(fleet, fleet.database, job)["attempts"] == 1
    assert pacer.levels(PACED) == sorted(pacer.levels(PACED))
    assert_built_once(fleet, fleet.database, fleet.submit(OTHER))


def test_a_job_outlives_an_outage_that_is_longer_than_its_lease(fleet, pacer):
    fleet.make_database_removable()
    fleet.start_all(database_timeout_seconds=2, lease_seconds=2, max_attempts=1000)
    job = held_job(fleet, fleet.database, pacer)
    with fleet.database_away():
        until(lambda: fleet.lease_has_lapsed(job), "the lease to run out")
    pacer.release(PACED)
    assert_built_once(fleet, fleet.database, job)
