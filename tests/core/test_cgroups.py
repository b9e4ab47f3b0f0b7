"""A container's limits, from files laid out as in cgroup v2 and v1."""

import os

import pytest

from ncps_core import _cgroups
from ncps_core._run import threads


@pytest.fixture
def join(tmp_path, monkeypatch):
    def join(line, files):
        for name, text in {"membership": line, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(_cgroups, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(_cgroups, "_ROOT", tmp_path)
    monkeypatch.setattr(threads, "_quotas", threads._quotas.__wrapped__)
    return join


@pytest.mark.parametrize(
    ("line", "files", "limits"),
    [
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": "500"}, [500]),
        ("4:memory:/docker/a", {"memory/memory.limit_in_bytes": "700"}, [700]),
        ("3:cpu:/", {"memory.max": "1"}, []),
        ("nonsense", {}, []),
    ],
)
def test_a_limit_on_memory_is_found(join, line, files, limits):
    join(line, files)
    assert list(_cgroups.memory_limits()) == limits


def v1(quota):
    return {"cpu,cpuacct/cpu.cfs_quota_us": quota, "cpu,cpuacct/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("line", "files", "count"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("3:cpu,cpuacct:/docker/a", v1(200_000), 2),
        ("3:cpu,cpuacct:/", v1(-1), 64),
    ],
)
def test_the_default_threads_follow_a_quota(join, monkeypatch, line, files, count):
    monkeypatch.setattr(os, "process_cpu_count", lambda: 64)
    join(line, files)
    assert threads.thread_count(None) == count
    assert threads.thread_count(7) == 7
