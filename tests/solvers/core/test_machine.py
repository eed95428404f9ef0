"""Limits, as the files of both versions of cgroups state them."""

from types import SimpleNamespace

import pytest

from wavebound.runner.runtime import allocation
from wavebound.solvers.core import machine

VERSION_2 = {
    "self": "0::/job/step",
    "job/memory.max": "1000000000",
    "job/memory.current": "900000000",
    "job/memory.stat": "anon 5\nactive_file 100000000\ninactive_file 200000000",
    "job/cpu.max": "150000 100000",
    "job/step/memory.max": "max",
    "job/step/cpu.max": "max 100000",
}
VERSION_1_IN_A_CONTAINER = {
    "self": "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc",
    "memory/memory.limit_in_bytes": "1000000000",
    "memory/memory.usage_in_bytes": "900000000",
    "memory/memory.stat": "total_active_file 100000000\ntotal_inactive_file 200000000",
    "cpu/cpu.cfs_quota_us": "100000",
    "cpu/cpu.cfs_period_us": "100000",
}


@pytest.fixture
def cgroups(tmp_path, monkeypatch):
    def describe(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        machine._memory_limits.cache_clear()

    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "self")
    yield describe
    machine._memory_limits.cache_clear()


@pytest.mark.parametrize("files", [VERSION_2, VERSION_1_IN_A_CONTAINER])
def test_the_limits_are_those_of_the_tightest_cgroup(cgroups, files):
    cgroups(files)
    assert machine.memory() == (1000, 400)
    assert (machine.memory_limit_mb(), machine.cpus()) == (1000, 1)


def test_what_slurm_gives_is_shared_out_where_no_cgroup_holds_it(cgroups, monkeypatch):
    cgroups({"self": "0::/"})
    monkeypatch.setattr(machine, "cpus", lambda: 64)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "2500")
    assert allocation.default_workers(cpus_per_task=2) == 2
    assert 500 < allocation.task_memory_mb(workers=2) < 2500 / 2
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "1000")
    assert allocation.default_workers(cpus_per_task=1) == 1


def test_a_path_is_on_the_file_system_of_its_nearest_mount(monkeypatch):
    mounts = {"/": "ext4", "/campus": "nfs4", "/campus/local": "tmpfs"}
    listed = [SimpleNamespace(mountpoint=place, fstype=kind) for place, kind in mounts.items()]
    monkeypatch.setattr(machine.psutil, "disk_partitions", lambda all: listed)
    paths = ("/campus/me/.cache", "/campus/local/me", "/campus2")
    assert [machine.is_on_network(machine.Path(path)) for path in paths] == [True, False, False]
