"""Blobs in an S3-compatible bucket. The endpoint and the credentials come from the usual AWS_* variables."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from worker.blobs.interface import PARALLEL_WRITES, StoreError

PROBE = ".probe"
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
            self.client.put_object(Bucket=self.name, Key=self.root + key, Body=data)

    def add(self, blobs: Mapping[str, bytes]) -> None:
        with ThreadPoolExecutor(PARALLEL_WRITES) as pool:
            list(pool.map(self.write, blobs, blobs.values()))

    def children(self, prefix: str) -> list[str]:
        folders = self._list(prefix, "CommonPrefixes", Delimiter="/")
        return [folder["Prefix"].split("/")[-2] for folder in folders]

    def versions(self, prefix: str) -> dict[str, str]:
        return {blob["Key"].removeprefix(self.root): blob["ETag"] for blob in self._list(prefix, "Contents")}

    def remove(self, key: str) -> None:
        with self._as_store_error("remove from"):
            self.client.delete_object(Bucket=self.name, Key=self.root + key)

    def remove_all(self, prefix: str) -> None:
        for key in self.versions(prefix):
            self.remove(key)

    def check(self, prefix: str) -> None:
        self.write(f"{prefix}/{PROBE}", b"?")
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
            raise StoreError(f"cannot {action} the bucket {self.name}: {error}") from error
