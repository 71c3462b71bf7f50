"""The API and `lexicode serve` itself are killed or stopped, and started again."""

import os
import signal
from urllib.parse import urlsplit

import pytest

from tests.support.paced_jobs import (
    OTHER,
    SETTINGS,
    assert_built_once,
    assert_resumed,
    held_job,
)
from tests.support.processes import until


def test_what_a_killed_api_has_acknowledged_is_done(fleet, pacer):
    api = fleet.start_all().api
    running = held_job(fleet, fleet.database, pacer)
    queued = fleet.submit(OTHER)
    api.stop(signal.SIGKILL)
    fleet.start_api()
    assert assert_resumed(fleet, fleet.database, pacer, running)["attempts"] == 1
    assert_built_once(fleet, fleet.database, queued)


@pytest.mark.parametrize("victims", ["serve alone", "every process"])
def test_a_killed_serve_leaves_no_process_and_goes_on(pacer, start_service, backend, victims):
    service = start_service(backend, **SETTINGS)
    running = held_job(service, service.database, pacer)
    queued = service.submit(OTHER)
    if victims == "serve alone":
        service.process.stop(signal.SIGKILL)
    else:
        service.process.kill()
    service.start(urlsplit(service.url).port)
    assert assert_resumed(service, service.database, pacer, running)["attempts"] == 2
    assert_built_once(service, service.database, queued)


def test_serve_replaces_its_broker_and_ends_cleanly_on_ctrl_c(pacer, start_service, backend):
    service = start_service(backend, **SETTINGS, stop_seconds=60)
    [broker] = [part for part in service.process.family() if part.name().endswith("-server")]
    broker.kill()
    job = held_job(service, service.database, pacer)

    service.process.family()
    before = len(service.process.output)
    os.killpg(service.process.pid, signal.SIGINT)  # as a terminal does
    until(lambda: not service.process.family(), "every process to end")
    assert service.process.popen.wait() == 0
    assert "handed back" in service.process.output[before:]
    assert "Traceback" not in service.process.output[before:]

    service.start()
    assert_resumed(service, service.database, pacer, job)
