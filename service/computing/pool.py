"""Runs calls in helper processes, so that heavy work holds up no light work and stops when nobody waits for it.

What a call will cost is not guessed. Each starts in the first tier, and moves on to the next once it has used that
tier's time. If that one is full, the call is stopped and starts again when its turn comes.
"""

import asyncio
import math
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, Self, TypeVar

import psutil

from service.computing.forker import LENGTH, Forker, framed
from service.errors import ApiError
from service.turns import Claim, Turns

T = TypeVar("T")


class Tier(NamedTuple):
    seconds: float  # of processor time, so that a busy machine does not make light work count as heavy
    places: int


TIERS = (Tier(0.3, 3), Tier(5, 2), Tier(math.inf, 2))
WATCH_SECONDS = 0.05
KEPT_IDLE = 2  # helpers that wait for the next call, with their solutions loaded
HEAVY_NICENESS = 5  # a third of the share of a worker or of a light call


class Helper:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._process: psutil.Process | None = None
        self._answer: asyncio.Task[Any] | None = None
        self._spent = 0.0

    async def greet(self) -> Self:
        self._process = psutil.Process(await self._receive())
        return self

    @property
    def is_alive(self) -> bool:
        return not self._reader.at_eof()

    def call(self, message: list[bytes]) -> None:
        self._spent = self._seconds()
        self._writer.writelines(message)
        self._answer = asyncio.create_task(self._receive())

    async def ends_within(self, seconds: float) -> bool:
        assert self._answer
        while not (await asyncio.wait([self._answer], timeout=WATCH_SECONDS))[0]:
            if self._seconds() - self._spent > seconds:
                return False
        return True

    def outcome(self) -> Any:
        assert self._answer
        return self._answer.result()

    def give_way(self) -> None:
        assert self._process
        with suppress(psutil.AccessDenied):
            self._process.nice(psutil.Process().nice() + HEAVY_NICENESS)

    def kill(self) -> None:
        if self._answer and not self._answer.cancel() and not self._answer.cancelled():
            self._answer.exception()  # or asyncio logs it as overlooked
        if self._process:
            with suppress(psutil.NoSuchProcess):
                self._process.kill()
        self._writer.close()

    def _seconds(self) -> float:
        assert self._process
        return sum(self._process.cpu_times()[:2])

    async def _receive(self) -> Any:
        (length,) = LENGTH.unpack(await self._reader.readexactly(LENGTH.size))
        return pickle.loads(await self._reader.readexactly(length))


class Pool:
    def __init__(self, forker: Forker) -> None:
        self._forker = forker
        self._turns = [Turns(tier.places) for tier in TIERS]
        self._idle: list[Helper] = []

    async def run(self, claim: Claim, function: Callable[..., T], *arguments: Any) -> T:
        """`function(*arguments)`, which may raise ApiError. All of it must be picklable."""
        try:
            outcome = await self._outcome(claim, (function, arguments))
        except (OSError, EOFError, psutil.NoSuchProcess) as error:
            message = "The process that worked on this has died, perhaps for lack of memory. Ask for less at a time."
            raise ApiError(500, "internal", message) from error
        if isinstance(outcome, ApiError):
            raise outcome
        return outcome

    async def _outcome(self, claim: Claim, call: object) -> Any:
        helper = None
        try:
            for tier, turns in zip(TIERS, self._turns, strict=True):
                if helper and not turns.is_free:
                    helper.kill()
                    helper = None
                async with turns.take(claim):
                    if helper is None:
                        helper = self._idle_helper()
                        if helper is None:
                            helper = Helper(*await asyncio.open_unix_connection(sock=self._forker.new_helper()))
                            await helper.greet()
                        helper.call(framed(call))
                    if tier is not TIERS[0]:
                        helper.give_way()
                    if await helper.ends_within(tier.seconds):
                        outcome = helper.outcome()
                        if tier is TIERS[0] and len(self._idle) < KEPT_IDLE:  # the others give their memory back
                            self._idle.append(helper)
                            helper = None
                        return outcome
        finally:
            if helper:
                helper.kill()

    def _idle_helper(self) -> Helper | None:
        while self._idle:
            if (helper := self._idle.pop()).is_alive:
                return helper
            helper.kill()
        return None

    def close(self) -> None:
        while self._idle:
            self._idle.pop().kill()
