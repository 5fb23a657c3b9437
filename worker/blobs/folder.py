"""Blobs as files under a folder."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from worker.blobs.flushing import sync, sync_all
from worker.blobs.interface import StoreError

MIN_FREE_BYTES = 8 * 2**20  # room for one more result, and for the broker to record it


class Folder:
    is_remote = False

    def __init__(self, root: Path) -> None:
        self.root = root

    def create(self) -> None:
        with _as_store_error(f"create the store {self.root}"):
            self.root.mkdir(parents=True, exist_ok=True)

    def read(self, key: str) -> bytes | None:
        with _as_store_error("read from the store"):
            try:
                return (self.root / key).read_bytes()
            except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
                return None

    def write(self, key: str, data: bytes) -> None:
        with _as_store_error("write to the store"):
            replace_file(self.root / key, data)
            for folder in Path(key).parents:
                sync(self.root / folder)

    def add(self, blobs: Mapping[str, bytes]) -> None:
        names = sorted({"/".join(key.split("/")[:depth]) for key in blobs for depth in range(key.count("/") + 1)})
        folders, files = ([f"{self.root}/{name}" for name in part] for part in (names, blobs))
        with _as_store_error("write to the store"):
            for folder in folders:
                with suppress(FileExistsError):
                    os.mkdir(folder)
            for path, data in zip(files, blobs.values(), strict=True):
                with open(path, "wb") as file:
                    file.write(data)
            sync_all([*files, *folders])

    def children(self, prefix: str) -> list[str]:
        with _as_store_error("list the store"):
            try:
                return [entry.name for entry in os.scandir(self.root / prefix) if entry.is_dir()]
            except FileNotFoundError:
                return []

    def versions(self, prefix: str) -> dict[str, str]:
        found = {}
        start = len(os.path.join(self.root, ""))
        with _as_store_error("list the store"):
            for folder, _, names in os.walk(self.root / prefix):
                for name in names:
                    with suppress(FileNotFoundError):
                        stat = os.stat(path := f"{folder}/{name}")
                        found[path[start:]] = f"{stat.st_size} {stat.st_ctime_ns}"
        return found

    def size(self, prefix: str) -> int:
        total = 0
        for folder, _, names in os.walk(self.root / prefix):
            for name in (".", *names):
                with suppress(OSError):
                    total += os.lstat(f"{folder}/{name}").st_blocks * 512
        return total

    def remove(self, key: str) -> None:
        with _as_store_error("remove from the store"):
            (self.root / key).unlink(missing_ok=True)

    def remove_all(self, prefix: str) -> None:
        with _as_store_error("remove from the store"), suppress(FileNotFoundError):
            shutil.rmtree(self.root / prefix)

    def check(self, prefix: str) -> None:
        folder = self.root / prefix if os.path.isdir(self.root / prefix) else self.root
        with _as_store_error("reach the store"):
            free = shutil.disk_usage(folder).free
        if free < MIN_FREE_BYTES:
            raise StoreError(f"the store's disk is full ({free / 2**20:.1f} MiB free)")
        with _as_store_error("write to the store"), tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(b"?")  # only a real write meets a quota


def replace_file(path: Path, data: bytes, mode: int = 0o666, owner: tuple[int, int] | None = None) -> None:
    """A reader sees the old bytes or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with open(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            if owner:
                os.fchown(file.fileno(), *owner)
                os.fchmod(file.fileno(), mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise


@contextmanager
def _as_store_error(action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(f"cannot {action}: {error.strerror or error}") from error
