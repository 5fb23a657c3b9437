"""Bytes under keys such as `solves/ID/solve.json`: the one thing that a folder and a bucket both offer."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

MIN_FREE_BYTES = 8 * 2**20  # room for one more result, and for the broker to record it


class StoreError(Exception):
    """The store cannot be reached, read or written."""


class Blobs(Protocol):
    def read(self, key: str) -> bytes | None:
        """The bytes, or None if there are none."""

    def write(self, blobs: Mapping[str, bytes]) -> None:
        """Each blob appears whole, and all of them outlast a power cut once this returns."""

    def children(self, prefix: str) -> list[str]:
        """The names of the folders directly under a prefix."""

    def versions(self, prefix: str) -> dict[str, str]:
        """For each key under a prefix, a text that changes whenever the blob is written."""

    def remove(self, prefix: str) -> None:
        """Removes everything under a prefix."""

    def check(self) -> None:
        """Raises StoreError if a write is bound to fail."""


def open_blobs(location: str) -> Blobs:
    if location.startswith("s3://"):
        from worker.bucket import Bucket  # boto3 is slow to import, and large

        return Bucket(location)
    path = location.removeprefix("file://")
    if "://" in path:
        raise StoreError(f"the store must be a folder or s3://BUCKET/PREFIX, not {location!r}")
    return Folder(Path(path).expanduser().absolute())


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root
        with _as_store_error(f"create the store {root}"):
            root.mkdir(parents=True, exist_ok=True)

    def read(self, key: str) -> bytes | None:
        with _as_store_error("read from the store"):
            try:
                return (self.root / key).read_bytes()
            except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
                return None

    def write(self, blobs: Mapping[str, bytes]) -> None:
        with _as_store_error("write to the store"):
            for key, data in blobs.items():
                replace_file(self.root / key, data)
            for folder in {parent for key in blobs for parent in Path(key).parents}:
                sync_folder(self.root / folder)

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

    def remove(self, prefix: str) -> None:
        with _as_store_error("remove from the store"), suppress(FileNotFoundError):
            shutil.rmtree(self.root / prefix)

    def check(self) -> None:
        with _as_store_error("reach the store"):
            free = shutil.disk_usage(self.root).free
        if free < MIN_FREE_BYTES:
            raise StoreError(f"the store's disk is full ({free / 2**20:.1f} MiB free)")
        if not os.access(self.root, os.W_OK):
            raise StoreError("the store's folder is not writable")


def replace_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """A reader sees the old bytes or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with open(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise


def sync_folder(path: Path) -> None:
    """Makes the names in a folder outlast a power cut."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def _as_store_error(action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(f"cannot {action}: {error.strerror or error}") from error
