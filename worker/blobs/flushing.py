"""Making files, and the names in folders, outlast a power cut."""

import ctypes
import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from worker.blobs.interface import PARALLEL_WRITES

FEW = 16  # paths, as of a result without spectra: flushed on their own, they hold up the broker's writes less
MOST_UNWRITTEN_KB = 16_000  # of all programs; a disk writes this about as fast as it flushes a result file by file
LIBC = ctypes.CDLL(None, use_errno=True)


def sync(path: Path | str) -> None:
    with _opened(path) as descriptor:
        os.fsync(descriptor)


def sync_all(paths: Sequence[str]) -> None:
    """A result has seventy files and folders. One flush of their whole file system takes a sixth as long as theirs."""
    if len(paths) > FEW and _is_on_a_quiet_disk(paths[0]):
        with _opened(paths[0]) as descriptor:
            if LIBC.syncfs(descriptor):
                raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    else:
        with ThreadPoolExecutor(PARALLEL_WRITES) as pool:  # at once, they share the waiting
            list(pool.map(sync, paths))


def _is_on_a_quiet_disk(path: str) -> bool:
    """Linux only. A network's file system has no device number, and may ignore a flush of the whole."""
    try:
        unwritten = re.findall(r"^(?:Dirty|Writeback): *(\d+)", Path("/proc/meminfo").read_text(), re.MULTILINE)
    except OSError:
        return False
    return os.major(os.stat(path).st_dev) != 0 and sum(map(int, unwritten)) < MOST_UNWRITTEN_KB


@contextmanager
def _opened(path: Path | str) -> Iterator[int]:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
