"""The count of usable cores, on the files that Linux shows in a container, a service or a batch job."""

import os

import pytest

from lwcore.numerics.cores import GRANTS, usable_cores
from lwcore.numerics.memory import usable_memory

V1 = "4:memory:/docker/1f\n2:cpu,cpuacct:/docker/1f\n"


@pytest.fixture(autouse=True)
def large_machine(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name in GRANTS:
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/\n", {"cpu.max": "max 100000"}, 64),
        ("0::/\n", {"cpu.max": "250000 100000"}, 2),
        ("0::/\n", {"cpu.max": "20000 100000"}, 1),
        ("0::/\n", {"cpu.max": "12800000 100000"}, 64),
        ("0::/a.slice/b\n", {"a.slice/cpu.max": "300000 100000", "a.slice/b/cpu.max": "max 100000"}, 3),
        (V1, {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "50000"}, 4),
        (V1, {"cpu/docker/1f/cpu.cfs_quota_us": "500000", "cpu/docker/1f/cpu.cfs_period_us": "100000"}, 5),
        (V1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_the_quota_of_a_control_group_counts(tmp_path, groups, files, cores):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text.rstrip() + "\n")
    assert usable_cores(tmp_path) == cores


@pytest.mark.parametrize(("grant", "cores"), [("6", 6), ("128", 64), ("", 64), ("0", 64), ("4(x2)", 64)])
def test_the_grant_of_a_batch_job_counts(tmp_path, monkeypatch, grant, cores):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", grant)
    assert usable_cores(tmp_path) == cores


@pytest.mark.parametrize(
    ("groups", "files", "grant", "limit"),
    [
        ("0::/a/b\n", {"a/memory.max": "3000000", "a/b/memory.max": "max"}, "", 3_000_000),
        (V1, {"memory/memory.limit_in_bytes": "2000000"}, "0", 2_000_000),
        (V1, {"memory/memory.limit_in_bytes": "9223372036854771712"}, "5", 5 * 2**20),
    ],
)
def test_the_memory_of_a_control_group_or_a_batch_job_counts(tmp_path, monkeypatch, groups, files, grant, limit):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", grant)
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_memory(tmp_path) == limit
