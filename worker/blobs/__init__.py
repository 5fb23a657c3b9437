"""Bytes under keys such as `solves/ID/solve.json`, in a folder or in a bucket."""

from pathlib import Path

from worker.blobs.folder import Folder
from worker.blobs.interface import Blobs, StoreBusyError, StoreError

__all__ = ["Blobs", "Folder", "StoreBusyError", "StoreError", "open_blobs"]


def open_blobs(location: str) -> Blobs:
    if location.startswith("s3://"):
        from worker.blobs.bucket import Bucket  # boto3 is slow to import, and large

        return Bucket(location)
    path = location.removeprefix("file://")
    if "://" in path:
        raise StoreError(f"the store must be a folder or s3://BUCKET/PREFIX, not {location!r}")
    return Folder(Path(path).expanduser().absolute())
