"""Limits in version 1 of control groups, on a tree like the kernel's; and the bounded cache."""

import numpy as np
import pytest

from lexengine.base import Kept, host
from lexengine.base.keeping import footprint
from lexengine.rings import get_ring
from lexengine.rings.ring import RECENT_RINGS

MIB = 1 << 20
STEP = "slurm/uid_7/job_9/step_0"


@pytest.mark.parametrize(
    ("limited", "cpu_tree"),
    [(STEP, "cpu,cpuacct"), ("slurm/uid_7/job_9", "cpu,cpuacct"), (STEP, "cpu"), (".", "cpu")],
    ids=["its own group", "a parent", "under another name", "a container's root"],
)
def test_a_limit_in_any_group_above_the_process_binds(tmp_path, limited, cpu_tree):
    files = {
        "membership": f"5:memory:/{STEP}\n3:cpu,cpuacct:/{STEP}\n2:cpuset:/other\n0::/\n",
        "memory/memory.limit_in_bytes": "9223372036854771712",
        "memory/other/memory.limit_in_bytes": MIB,
        f"{cpu_tree}/cpu.cfs_quota_us": -1,
        f"{cpu_tree}/cpu.cfs_period_us": 100_000,
        f"memory/{limited}/memory.limit_in_bytes": 256 * MIB,
        f"{cpu_tree}/{limited}/cpu.cfs_quota_us": 100_000,
        f"{cpu_tree}/{limited}/cpu.cfs_period_us": 100_000,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    places = tmp_path, tmp_path / "membership"
    assert (host.cores(*places), host.memory(*places)) == (1, 256 * MIB)


def test_a_value_that_grows_after_it_is_kept_is_measured_again():
    kept = Kept(8 * MIB)
    for key in "abc":
        kept.get(key, dict)
    kept.get("b", dict)["table"] = np.zeros(6 * MIB, np.uint8)
    kept.trim()
    assert [key in kept for key in "abc"] == [True, True, True]
    kept.get("c", dict)["table"] = np.zeros(9 * MIB, np.uint8)
    kept.trim()
    assert [key in kept for key in "abc"] == [False, False, True]


def test_large_rings_make_way_for_one_another():
    names = ["Z4096", "Z4095", "Z4094"]
    for name in names:
        assert 63 * MIB < footprint(get_ring(name)) < 80 * MIB
    assert [name in RECENT_RINGS for name in names] == [False, True, True]
