"""What a folder and a bucket both offer."""

from collections.abc import Mapping
from typing import Protocol

PARALLEL_WRITES = 8


class StoreError(Exception):
    """The store cannot be reached, read or written."""


class StoreBusyError(StoreError):
    """It has not refused: it is overloaded or out of reach, which passes."""


class Blobs(Protocol):
    is_remote: bool  # so that many reads are quicker side by side

    def read(self, key: str) -> bytes | None:
        """The bytes, or None if there are none."""

    def write(self, key: str, data: bytes) -> None:
        """The blob appears whole, and outlasts a power cut once this returns."""

    def add(self, blobs: Mapping[str, bytes]) -> None:
        """For new keys that nobody reads yet: all are whole, and outlast a power cut, once this returns."""

    def children(self, prefix: str) -> list[str]:
        """The names of the folders directly under a prefix."""

    def versions(self, prefix: str) -> dict[str, str]:
        """For each key under a prefix, a text that changes whenever the blob is written."""

    def size(self, prefix: str) -> int:
        """The bytes that everything under a prefix takes."""

    def remove(self, key: str) -> None:
        """Removes one blob, if it is there."""

    def remove_all(self, prefix: str) -> None:
        """Removes everything under a prefix."""

    def check(self, prefix: str) -> None:
        """Raises StoreError if a write under this prefix is bound to fail."""
