"""Every change of a job's state, on both databases."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from service.store import jobs, models
from service.store.jobs import NewJob, Queue, Status

LAPSED = -1.0


@pytest.fixture
def do(database):
    """Calls a function of the store in a transaction of its own."""

    def call(change, *arguments, **options):
        with database.write() as connection:
            return change(connection, *arguments, **options)

    return call


def new(name="a", queue=Queue.SHORT, **more):
    return NewJob("code", name, {"name": name}, queue, **more)


def at_once(call, count):
    with ThreadPoolExecutor(10) as pool:
        return list(pool.map(lambda _: call(), range(count)))


def test_simultaneous_submissions_make_one_job(do):
    answers = at_once(lambda: do(jobs.submit, new()), 50)
    assert len({job.id for job, _ in answers}) == 1
    assert sum(made for _, made in answers) == 1


def test_a_job_keeps_the_first_limits(do):
    do(jobs.submit, new(limits={"seconds": 5}))
    job, _ = do(jobs.submit, new(limits={"seconds": 1}))
    assert job.limits == {"seconds": 5}


def test_each_job_is_claimed_once(do):
    for index in range(30):
        do(jobs.submit, new(str(index)))
    claimed = at_once(lambda: do(jobs.claim, Queue.SHORT, "w", 60), 40)
    assert sorted(int(job.hash) for job in claimed if job) == list(range(30))


def test_claims_follow_arrival_within_one_queue(do):
    for name, queue in [("a", Queue.LONG), ("b", Queue.SHORT), ("c", Queue.SHORT)]:
        do(jobs.submit, new(name, queue))
    claimed = [do(jobs.claim, Queue.SHORT, "w", 60) for _ in range(3)]
    assert [job and job.hash for job in claimed] == ["b", "c", None]


def test_a_lost_claim_can_change_nothing(do):
    do(jobs.submit, new())
    lost = do(jobs.claim, Queue.SHORT, "first", LAPSED)
    [claim] = do(jobs.claims)
    assert do(jobs.take_back, claim, 4).status == Status.QUEUED
    assert not do(jobs.succeed, lost)
    held = do(jobs.claim, Queue.SHORT, "second", 60)
    assert not do(jobs.renew, lost, 60)
    assert not do(jobs.release, lost)
    assert not do(jobs.succeed, lost)
    assert not do(jobs.fail, lost, {"message": "late"})
    assert do(jobs.take_back, claim, 4) is None
    assert do(jobs.get, held.id) == held
    assert do(jobs.succeed, held)


def test_a_lease_renewed_in_time_is_not_taken(do):
    do(jobs.submit, new())
    job = do(jobs.claim, Queue.SHORT, "w", LAPSED)
    [claim] = do(jobs.claims)
    assert claim.lapsed
    assert do(jobs.renew, job, 60)
    assert do(jobs.take_back, claim, 4) is None
    assert not do(jobs.claims)[0].lapsed


def test_a_job_fails_after_its_last_lost_lease(do):
    job, _ = do(jobs.submit, new())
    fates = []
    while do(jobs.claim, Queue.SHORT, "w", LAPSED):
        fates.append(do(jobs.take_back, do(jobs.claims)[0], 3).status)
    assert fates == [Status.QUEUED, Status.QUEUED, Status.FAILED]
    assert do(jobs.get, job.id).error["type"] == "worker_lost"


def test_a_succeeded_job_stands_and_a_cancelled_one_does_not(do):
    first, _ = do(jobs.submit, new())
    assert do(jobs.cancel, models.jobs.c.id == first.id) == [first.id]
    second, made = do(jobs.submit, new())
    assert made
    assert do(jobs.succeed, do(jobs.claim, Queue.SHORT, "w", 60))
    assert do(jobs.cancel, models.jobs.c.id == second.id) == []
    third, made = do(jobs.submit, new())
    assert (third.id, third.status, made) == (second.id, Status.SUCCEEDED, False)


def test_a_client_takes_a_job_out_of_its_batch(do):
    for name in "ab":
        do(jobs.submit, new(name, Queue.BATCH_LONG, parent="batch"))
    assert do(jobs.newest, list(Status), None, None, 10) == []
    wanted, made = do(jobs.submit, new("a", Queue.SHORT))
    assert (wanted.queue, made) == (Queue.SHORT, False)
    assert do(jobs.newest, list(Status), None, None, 10) == [wanted]


def test_a_failed_transaction_leaves_nothing(database, do):
    with pytest.raises(ZeroDivisionError), database.write() as connection:
        jobs.submit(connection, new())
        raise ZeroDivisionError
    assert do(jobs.standing, "code", "a") is None
