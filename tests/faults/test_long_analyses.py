"""An analysis shows what it has, and keeps its work through a kill, a cancellation and a limit."""

import numpy as np

from service.store import unfinished
from tests.support.processes import until

PATH = "/v1/analyses"


def saved_work(fleet, job):
    row = fleet.row(job)
    with fleet.database.connect() as connection:
        return unfinished.saved(connection, row)


def test_a_minimum_weight_is_searched_for_from_where_it_was(fleet):
    """No machine will finish this one."""
    rows = np.random.default_rng(0).integers(2, size=(100, 240)).tolist()
    request = {"ring": "F2", "generator_matrix": rows, "parts": ["minimum_weight"]}
    fleet.start_all()
    job = fleet.submit(request, PATH)

    def work_past(seconds):
        """In the search's own reckoning, which a fresh start would set back to 0."""
        search = (saved_work(fleet, job) or {}).get("information sets")
        return search if search and search["spent"] > seconds else None

    before = until(lambda: work_past(0.3), "a checkpoint")
    shown = fleet.job(job)["analysis"]
    assert (shown["pending"], shown["rank"]) == (["minimum_weight"], 100)
    assert shown["minimum_weight_bounds"]["at_least"] >= before["floor"] > 1

    fleet.runner(job).kill()
    until(lambda: fleet.row(job).attempts == 2, "another attempt")
    at_the_kill = saved_work(fleet, job)

    def has_gone_on():
        now = saved_work(fleet, job)
        assert now["information sets"]["spent"] >= at_the_kill["information sets"]["spent"]
        return now["advances"] > at_the_kill["advances"]

    until(has_gone_on, "the next checkpoint")
    assert fleet.delete(f"/v1/jobs/{job['id']}").ok
    proved = saved_work(fleet, job)["information sets"]["floor"]

    # This one has no time to prove anything by itself.
    again = fleet.submit(request | {"limits": {"seconds": 0.001}}, PATH)
    ended = fleet.finish(again)
    bounds = ended["analysis"]["minimum_weight_bounds"]
    assert (ended["status"], ended["error"]["limit"]) == ("failed", "seconds")
    assert proved <= bounds["at_least"] < bounds["at_most"] == sum(bounds["lightest_word"])
