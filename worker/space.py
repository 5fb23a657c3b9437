"""What takes the space in a store, and which solves to remove: for a server's admin, and for a local folder."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

DAY = 86_400
UNFINISHED = "unfinished"  # stands for the kind of a solve that has no result
AGES = {1: "under a day", 7: "under a week", 30: "under 30 days", 365: "under a year"}
OLDEST = "a year or more"
AT_ONCE = 8


class Holding(NamedTuple):
    id: str
    kind: str
    owner: str
    solver_version: str
    since: float  # when it ended, or else was asked for
    size: int | None = None  # bytes, once they have been measured

    @property
    def days(self) -> float:
        return (time.time() - self.since) / DAY

    @property
    def age(self) -> str:
        days = self.days
        return next((words for most, words in AGES.items() if days < most), OLDEST)


@dataclass(frozen=True)
class Choice:
    """All that is given must hold."""

    older_than_days: float | None = None
    owner: str | None = None
    solver_version: str | None = None
    kind: str | None = None

    def among(self, holdings: Iterable[Holding]) -> list[Holding]:
        labels = {name: it for name in ("owner", "solver_version", "kind") if (it := getattr(self, name)) is not None}
        old = (it for it in holdings if self.older_than_days is None or it.days > self.older_than_days)
        return [it for it in old if all(getattr(it, name) == label for name, label in labels.items())]


def total_size(holdings: Iterable[Holding]) -> int:
    return sum(it.size or 0 for it in holdings)


def shares(holdings: Iterable[Holding], by: str) -> list[dict[str, Any]]:
    """For each value of one attribute, the number of solves and their bytes; the largest first."""
    counts, sizes = Counter[str](), Counter[str]()
    for it in holdings:
        counts[name := getattr(it, by)] += 1
        sizes[name] += it.size or 0
    return [{"name": name, "solves": counts[name], "bytes": size} for name, size in sizes.most_common()]


def for_a_while(work: Callable[[str], T], ids: Sequence[str], seconds: float) -> dict[str, T]:
    """What the work gives for as many ids as the time allows, so that no proxy gives up on the answer."""
    deadline, done = time.monotonic() + seconds, dict[str, T]()
    with ThreadPoolExecutor(AT_ONCE) as pool:
        for start in range(0, len(ids), 4 * AT_ONCE):
            some = ids[start : start + 4 * AT_ONCE]
            done |= zip(some, pool.map(work, some), strict=True)
            if time.monotonic() > deadline:
                break
    return done
