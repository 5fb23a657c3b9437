"""How much memory this process and its children may take. In a container or a batch job that is less than is free."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from lwcore.numerics.cores import control_groups, usable_cores

MIB = 2**20


def usable_memory(root: Path = Path("/")) -> float:
    """In bytes: the least of what is available now, the control groups' limits, and Slurm's grant."""
    grants = {"SLURM_MEM_PER_NODE": MIB, "SLURM_MEM_PER_CPU": MIB * usable_cores(root)}
    granted = [int(text) * unit for name, unit in grants.items() if (text := os.environ.get(name, "")).isdecimal()]
    return min([psutil.virtual_memory().available, *filter(None, granted), *_limits(root)])


def _limits(root: Path) -> Iterator[int]:
    for version, folder in control_groups(root, "memory"):
        for name in ("memory.max", "memory.high") if version == 2 else ("memory.limit_in_bytes",):
            with suppress(OSError, ValueError):  # "max" for no limit
                yield int((folder / name).read_text())
