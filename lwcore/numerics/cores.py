"""How many cores this process may keep busy. In a container or a batch job that is fewer than the machine has."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# What Slurm, PBS, Torque, Grid Engine and LSF grant a job on this node; not every cluster also enforces it.
GRANTS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")


def usable_cores(root: Path = Path("/")) -> int:
    """The least of the CPU affinity, the control groups' quotas (rounded down) and a batch job's grant."""
    affinity = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    grants = [int(text) for name in GRANTS if (text := os.environ.get(name, "")).isdecimal() and int(text)]
    return max(1, int(min([affinity, *grants, *_quotas(root)])))


def control_groups(root: Path, controller: str) -> Iterator[tuple[int, Path]]:
    """The version and the folder of each group that binds this process: its own, and all above it.

    A container sees its own group at the top.
    """
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                top, group = root / "sys/fs/cgroup" / (controller if controllers else ""), Path(path.lstrip("/"))
                yield from ((1 if controllers else 2, top / folder) for folder in (group, *group.parents))


def _quotas(root: Path) -> Iterator[float]:
    for version, folder in control_groups(root, "cpu"):
        files = ["cpu.max"] if version == 2 else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        with suppress(OSError, ValueError):  # "max" for no quota, in version 1 it is -1
            quota, period = map(int, " ".join((folder / name).read_text() for name in files).split())
            if quota > 0:
                yield quota / period
