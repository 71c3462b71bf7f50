"""Workers are killed, frozen and stopped. No job is lost, doubled or stuck."""

import signal

import pytest

from tests.support.paced_jobs import (
    HALF_WAY,
    OTHER,
    PACED,
    assert_built_once,
    assert_resumed,
    held_job,
    levels_saved,
)
from tests.support.processes import is_running, until

# A busy machine may let so short a lease lapse by itself, which must not use up the attempts.
SHORT_LEASE = {"lease_seconds": 2, "max_attempts": 1000}


def test_a_killed_child_is_replaced_and_its_job_goes_on(fleet, pacer):
    fleet.start_all()
    job = held_job(fleet, fleet.database, pacer)
    fleet.runner(job).kill()
    assert assert_resumed(fleet, fleet.database, pacer, job)["attempts"] == 2


def test_a_killed_celery_worker_is_replaced_and_its_job_goes_on(fleet, pacer):
    fleet.start_all()
    job = held_job(fleet, fleet.database, pacer)
    child = fleet.runner(job)
    child.parent().kill()
    until(lambda: not is_running(child), "the orphan to end")
    assert assert_resumed(fleet, fleet.database, pacer, job)["attempts"] == 2


def test_another_host_goes_on_from_a_killed_worker(fleet, pacer, tmp_path):
    worker = fleet.start_all(**SHORT_LEASE).worker
    job = held_job(fleet, fleet.database, pacer)
    worker.kill()
    fleet.start_worker("short", host_dir=tmp_path / "another host")
    assert assert_resumed(fleet, fleet.database, pacer, job)["attempts"] > 1


def test_a_worker_that_wakes_past_its_lease_changes_nothing(fleet, pacer):
    frozen = fleet.start_all(**SHORT_LEASE).worker
    job = held_job(fleet, fleet.database, pacer)
    with fleet.no_writers():  # frozen inside a transaction, it would hold SQLite's only lock
        frozen.signal_all(signal.SIGSTOP)
    successor = fleet.start_worker("short")
    ended = assert_resumed(fleet, fleet.database, pacer, job)

    successor.kill()
    frozen.signal_all(signal.SIGCONT)
    assert_built_once(fleet, fleet.database, fleet.submit(OTHER))
    assert "is no longer this worker's" in frozen.output
    assert fleet.job(job) == ended


def test_a_job_that_kills_its_worker_fails_after_a_few_attempts(fleet, pacer):
    fleet.start_all(max_attempts=3, checkpoint_seconds=3600)
    pacer.order(PACED, "die", HALF_WAY)
    job = fleet.finish(fleet.submit(PACED))
    assert (job["status"], job["attempts"], job["error"]["type"]) == ("failed", 3, "worker_lost")
    assert "3 times" in job["error"]["message"]

    pacer.release(PACED)
    assert_built_once(fleet, fleet.database, fleet.submit(PACED))


def test_a_job_that_gets_further_survives_any_number_of_kills(fleet, pacer):
    fleet.start_all(max_attempts=2)
    job = held_job(fleet, fleet.database, pacer)
    for level in (HALF_WAY + 1, HALF_WAY + 2):
        fleet.runner(job).kill()
        until(lambda level=level: levels_saved(fleet.database) == level, "the next checkpoint")
    assert assert_resumed(fleet, fleet.database, pacer, job)["attempts"] == 3


def test_a_cancelled_job_that_does_not_stop_loses_its_process(fleet, pacer):
    fleet.start_all(**SHORT_LEASE)
    pacer.order(PACED, "hang", HALF_WAY)
    job = fleet.submit(PACED)
    until(lambda: HALF_WAY in pacer.levels(PACED), "the job to hang")
    fleet.delete(f"/v1/jobs/{job['id']}")
    assert_built_once(fleet, fleet.database, fleet.submit(OTHER))  # there is only one process


@pytest.mark.parametrize("to", ["the first process", "every process"])
def test_a_graceful_stop_saves_the_job_and_hands_it_back(fleet, pacer, to):
    worker = fleet.start_all(checkpoint_seconds=3600, stop_seconds=60).worker
    pacer.order(PACED, "hold", HALF_WAY)
    job = fleet.submit(PACED)
    until(lambda: HALF_WAY in pacer.levels(PACED), "the job to be half way")
    assert levels_saved(fleet.database) == 0

    if to == "every process":  # as systemd does
        worker.signal_all(signal.SIGTERM)
    assert worker.stop() == 0
    assert (fleet.row(job).status, fleet.row(job).losses) == ("queued", 0)
    assert levels_saved(fleet.database) == HALF_WAY
    fleet.start_worker("short")
    assert_resumed(fleet, fleet.database, pacer, job)
