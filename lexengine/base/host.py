"""The cores and memory that this process may use, container limits included."""

from __future__ import annotations

import math
import os
from functools import cache
from pathlib import Path

import psutil

_CGROUP_ROOT = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def _numbers(path: Path) -> list[int]:
    """The positive numbers of a cgroup file; none if it is absent or says "max"."""
    try:
        numbers = [int(word) for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []


def _groups(root: Path, membership: Path, controller: str) -> list[Path]:
    """This process's cgroups and their ancestors: a limit on any of them binds.

    Version 2 has one tree, with no controller named. Version 1 has a tree for each controller.
    """
    try:
        lines = membership.read_text().splitlines()
    except OSError:
        lines = []
    groups = [root, root / controller]
    for line in lines:
        names, _, path = line.partition(":")[2].partition(":")
        if not names or controller in names.split(","):
            own = Path(path.lstrip("/"))
            trees = {root / names, root / controller} if names else {root}
            groups += [tree / group for tree in trees for group in (own, *own.parents)]
    return groups


@cache
def cores(root: Path = _CGROUP_ROOT, membership: Path = _MEMBERSHIP) -> int:
    """How many threads can run at once."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [
        _numbers(group / "cpu.max")
        or _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        for group in _groups(root, membership, "cpu")
    ]
    return min([count or 1, *(math.ceil(q[0] / q[1]) for q in quotas if len(q) == 2)])


@cache
def memory(root: Path = _CGROUP_ROOT, membership: Path = _MEMBERSHIP) -> int:
    """How many bytes of memory there are."""
    names = ("memory.max", "memory.limit_in_bytes")
    files = [group / name for group in _groups(root, membership, "memory") for name in names]
    return min([int(psutil.virtual_memory().total), *(n for f in files for n in _numbers(f))])


def default_budget() -> int:
    """The memory that work may take when nobody has set a limit."""
    return memory() // 2
