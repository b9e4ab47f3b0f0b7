"""The limits that Linux's control groups, and so containers, put on this process."""

import contextlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_MEMBERSHIP, _ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_limits() -> Iterator[int]:
    """In bytes."""
    return (size for (size,) in _numbers("memory", "memory.max", "memory.limit_in_bytes"))


def cpu_quotas() -> Iterator[float]:
    """In cores."""
    found = _numbers("cpu", "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    return (quota / period for quota, period in found if quota > 0)


def _numbers(controller: str, v2_file: str, *v1_files: str) -> Iterator[list[int]]:
    """Those in the files of the process's group, and of each group above it."""
    with contextlib.suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text("utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers and controller not in controllers.split(","):
                continue
            files = v1_files if controllers else [v2_file]
            group = PurePosixPath(name.lstrip("/"))
            for folder in (_ROOT / controllers / each for each in (group, *group.parents)):
                with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
                    text = " ".join((folder / file).read_text("utf-8") for file in files)
                    if numbers := [int(word) for word in text.split()]:
                        yield numbers
