"""A few places for one kind of work, given out so that neither many requests nor large ones keep others waiting."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import NamedTuple


class Claim(NamedTuple):
    owner: str
    size: int


class Turns:
    """The next turn goes to the owner who holds the fewest, then to the smallest request, then to the earliest."""

    def __init__(self, places: int) -> None:
        self._places = places
        self._held = Counter[str]()
        self._waiting: dict[asyncio.Event, Claim] = {}

    @property
    def is_free(self) -> bool:
        return self._held.total() < self._places

    @asynccontextmanager
    async def take(self, claim: Claim) -> AsyncIterator[None]:
        called = asyncio.Event()
        self._waiting[called] = claim
        self._call_next()
        try:
            await called.wait()
            yield
        finally:
            if self._waiting.pop(called, None) is None:
                self._held[claim.owner] -= 1
                self._call_next()

    def _call_next(self) -> None:
        if self.is_free and self._waiting:
            called = min(self._waiting, key=lambda it: (self._held[self._waiting[it].owner], self._waiting[it].size))
            self._held[self._waiting.pop(called).owner] += 1
            called.set()
