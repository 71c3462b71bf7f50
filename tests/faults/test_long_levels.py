"""A worker that is killed within a long level loses only the work since its last checkpoint."""

from lexengine.spec import parse_spec
from service.store import checkpoints
from tests.support.processes import until
from tests.support.specs import hamming

LONG = hamming(32, 22, "F4")  # its last level takes a minute, and the others a second


def saved_position(database):
    with database.connect() as connection:
        reached = checkpoints.head_start(connection, parse_spec(LONG))
    marks = reached.bookmarks.get("ring tree", []) if reached else []
    return max((position for level, _, position in marks if level == LONG["length"]), default=0)


def test_the_next_attempt_goes_on_within_the_level(fleet):
    fleet.start_all()
    job, positions = fleet.submit(LONG), [0]

    def has_moved(times):
        if (position := saved_position(fleet.database)) != positions[-1]:
            positions.append(position)
        return len(positions) > times

    until(lambda: has_moved(6), "six checkpoints in the last level")
    fleet.runner(job).kill()
    until(lambda: has_moved(9), "three more")
    assert positions == sorted(positions) and fleet.job(job)["attempts"] == 2
    fleet.delete(f"/v1/jobs/{job['id']}")
