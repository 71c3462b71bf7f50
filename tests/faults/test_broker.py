"""The broker is down, frozen, restarted or emptied, or its messages are not what they should be."""

import json
import signal

from service.broker import WORK_TASK, queue_name
from service.store.jobs import Queue
from tests.support.paced_jobs import (
    HALF_WAY,
    OTHER,
    PACED,
    assert_built_once,
    assert_resumed,
    held_job,
    levels_saved,
)
from tests.support.processes import until

SHORT = queue_name(Queue.SHORT)


def test_a_submission_is_accepted_while_the_broker_is_down(fleet):
    fleet.start_worker("short")
    fleet.start_api()
    response = fleet.post("/v1/jobs", OTHER)
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    assert fleet.get("/readyz").json()["checks"]["broker"] != "ok"
    fleet.start_broker()
    assert_built_once(fleet, fleet.database, response.json())


def test_jobs_outlive_a_broker_that_freezes_and_is_restarted(fleet, pacer):
    broker = fleet.start_all(short_processes=2).broker
    running = held_job(fleet, fleet.database, pacer)
    broker.signal_all(signal.SIGSTOP)
    response = fleet.post("/v1/jobs", OTHER)
    assert response.status_code == 202
    broker.kill()
    fleet.start_broker()
    assert_built_once(fleet, fleet.database, response.json())
    assert assert_resumed(fleet, fleet.database, pacer, running)["attempts"] == 1


def test_jobs_outlive_an_emptied_broker(fleet, pacer):
    fleet.start_broker()
    fleet.start_api()
    queued = fleet.submit(OTHER)
    fleet.broker.redis.flushall()
    fleet.start_worker("short", short_processes=2)
    assert_built_once(fleet, fleet.database, queued)

    running = held_job(fleet, fleet.database, pacer)
    fleet.broker.redis.flushall()
    assert_built_once(fleet, fleet.database, fleet.submit(OTHER | {"length": 8}))
    assert assert_resumed(fleet, fleet.database, pacer, running)["attempts"] == 1


def test_a_message_delivered_twice_builds_once(fleet, pacer):
    fleet.start_broker()
    fleet.start_api()
    pacer.order(PACED, "hold", HALF_WAY)
    job = fleet.submit(PACED)
    [message] = fleet.broker.redis.lrange(SHORT, 0, -1)
    assert json.loads(message)["content-type"] == "application/json"

    def deliver_again():
        fleet.broker.redis.lpush(SHORT, message)
        until(lambda: not fleet.broker.backlog(Queue.SHORT), "the message to be taken")

    fleet.start_worker("short", short_processes=2)
    deliver_again()
    until(lambda: levels_saved(fleet.database) == HALF_WAY, "the job to be half way")
    deliver_again()
    ended = assert_resumed(fleet, fleet.database, pacer, job)
    deliver_again()
    assert_built_once(fleet, fleet.database, fleet.submit(OTHER))
    assert (fleet.job(job), ended["attempts"]) == (ended, 1)


def test_a_pickled_message_is_refused(fleet):
    worker = fleet.start_all().worker
    fleet.broker.celery.send_task(WORK_TASK, queue=SHORT, serializer="pickle")
    until(lambda: "Refusing to deserialize" in worker.output, "the refusal")
    assert_built_once(fleet, fleet.database, fleet.submit(OTHER))
