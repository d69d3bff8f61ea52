"""This module counts the cores that the process may use. In a container, that is often fewer than the machine has."""

import math
import os
from collections.abc import Iterator
from pathlib import Path


def _words(path: Path) -> list[str]:
    """Return the words in a file of the kernel, or none if this system has no such file."""
    try:
        return path.read_text().split()
    except OSError:
        return []


def _control_groups(root: Path) -> Iterator[Path]:
    """Yield the folder of each Linux control group (cgroup) that may limit this process's processor time."""
    for line in _words(root / "proc/self/cgroup"):
        controllers, _, name = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):  # version 2 names no controllers
            group = Path(name.lstrip("/"))
            yield from (root / "sys/fs/cgroup" / controllers / each for each in (group, *group.parents))


def _quota(group: Path) -> float:
    """Return the cores' worth of processor time that a control group allows, which may be infinite."""
    words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
    if len(words) != 2 or not words[0].isdigit():  # "max" and -1 stand for no limit
        return math.inf
    return int(words[0]) / int(words[1])


def usable_cores(root: Path = Path("/")) -> int:
    """Return the number of cores that the process may run on, but no more than the whole cores in its quota.

    `root` is the folder that holds `proc` and `sys`.
    """
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(min([allowed, *map(_quota, _control_groups(root))])))
