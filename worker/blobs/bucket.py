"""Blobs in an S3-compatible bucket. The endpoint and the credentials come from the usual AWS_* variables."""

import itertools
import random
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, ConnectionError, HTTPClientError

from worker.blobs.interface import PARALLEL_WRITES, StoreBusyError, StoreError

# Some stores take one write a second to a key. So checks go round many keys, and other writes wait that second out.
PROBES = 256
THROTTLED = ("SlowDown", "TooManyRequests", "OperationAborted", "ConditionalRequestConflict")
THROTTLED_TRIES = 3
CONFIG = Config(
    connect_timeout=3,
    read_timeout=6,
    retries={"mode": "standard", "total_max_attempts": 3},
    max_pool_connections=40,  # one for each of the API's threads
    # Results carry their own checksums, and several S3-compatible servers refuse the optional ones.
    request_checksum_calculation="when_required",
    response_checksum_validation="when_required",
)


class Bucket:
    is_remote = True

    def __init__(self, url: str) -> None:
        self.name, _, prefix = url.removeprefix("s3://").strip("/").partition("/")
        self.root = f"{prefix}/" if prefix else ""
        self._probes = itertools.count(random.SystemRandom().randrange(PROBES))
        with self._as_store_error("open"):
            self.client = boto3.session.Session().client("s3", config=CONFIG)

    def read(self, key: str) -> bytes | None:
        with self._as_store_error("read from"):
            try:
                return self.client.get_object(Bucket=self.name, Key=self.root + key)["Body"].read()
            except self.client.exceptions.NoSuchKey:
                return None

    def write(self, key: str, data: bytes) -> None:
        with self._as_store_error("write to"):
            _unthrottled(lambda: self.client.put_object(Bucket=self.name, Key=self.root + key, Body=data))

    def add(self, blobs: Mapping[str, bytes]) -> None:
        with ThreadPoolExecutor(PARALLEL_WRITES) as pool:
            list(pool.map(self.write, blobs, blobs.values()))

    def children(self, prefix: str) -> list[str]:
        folders = self._list(prefix, "CommonPrefixes", Delimiter="/")
        return [folder["Prefix"].split("/")[-2] for folder in folders]

    def versions(self, prefix: str) -> dict[str, str]:
        return {blob["Key"].removeprefix(self.root): blob["ETag"] for blob in self._list(prefix, "Contents")}

    def size(self, prefix: str) -> int:
        return sum(blob["Size"] for blob in self._list(prefix, "Contents"))

    def remove(self, key: str) -> None:
        with self._as_store_error("remove from"):
            _unthrottled(lambda: self.client.delete_object(Bucket=self.name, Key=self.root + key))

    def remove_all(self, prefix: str) -> None:
        with ThreadPoolExecutor(PARALLEL_WRITES) as pool:
            list(pool.map(self.remove, self.versions(prefix)))

    def check(self, prefix: str) -> None:
        with self._as_store_error("write to"):
            key = f"{self.root}{prefix}/.probe-{next(self._probes) % PROBES}"
            self.client.put_object(Bucket=self.name, Key=key, Body=b"?")
        with self._as_store_error("list"):
            self.client.list_objects_v2(Bucket=self.name, Prefix=self.root, MaxKeys=1)

    def _list(self, prefix: str, part: str, **options: str) -> list[dict[str, Any]]:
        paginator = self.client.get_paginator("list_objects_v2")
        with self._as_store_error("list"):
            pages = paginator.paginate(Bucket=self.name, Prefix=f"{self.root}{prefix}/", **options)
            return [item for page in pages for item in page.get(part, [])]

    @contextmanager
    def _as_store_error(self, action: str) -> Iterator[None]:
        try:
            yield
        except (BotoCoreError, ClientError, ValueError) as error:
            is_busy = isinstance(error, ConnectionError | HTTPClientError) or _status(error) >= 500
            kind = StoreBusyError if is_busy or _is_throttled(error) else StoreError
            raise kind(f"cannot {action} the bucket {self.name}: {error}") from error


def _status(error: Exception) -> int:
    return error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0) if isinstance(error, ClientError) else 0


def _is_throttled(error: Exception) -> bool:
    code = error.response.get("Error", {}).get("Code") if isinstance(error, ClientError) else None
    return code in THROTTLED or _status(error) == 429


def _unthrottled(write: Callable[[], object]) -> object:
    for _ in range(THROTTLED_TRIES - 1):
        try:
            return write()
        except ClientError as error:
            if not _is_throttled(error):
                raise
        time.sleep(1 + random.SystemRandom().random())  # apart from whoever else is waiting for this key
    return write()
