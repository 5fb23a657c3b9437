"""The order in which processes take the solves that wait."""

import itertools


class Walks:
    """A sweep comes in an order in which each point is a good seed for the next, and each process walks along it."""

    def __init__(self) -> None:
        self._first: dict[str, None] = {}
        self._places: dict[str, int] = {}
        self._ids: dict[int, str] = {}
        self._count = itertools.count()

    def __len__(self) -> int:
        return len(self._first) + len(self._places)

    def add(self, ids: list[str], is_first: bool) -> None:
        for solve_id in (it for it in ids if it not in self._first):
            if is_first:
                self._ids.pop(self._places.pop(solve_id, -1), None)
                self._first[solve_id] = None
            elif solve_id not in self._places:
                self._places[solve_id] = place = next(self._count)
                self._ids[place] = solve_id

    def take(self, last: int | None, is_alone: bool) -> tuple[str, int | None]:
        """The solve after the one at the `last` place, and its own place."""
        if self._first:
            del self._first[solve_id := next(iter(self._first))]
            return solve_id, last
        if last is not None and last + 1 in self._ids:
            place = last + 1
        else:
            place = min(self._ids) if is_alone else self._amid_the_longest_stretch()
        del self._places[solve_id := self._ids.pop(place)]
        return solve_id, place

    def _amid_the_longest_stretch(self) -> int:
        stretches = itertools.groupby(enumerate(self._ids), key=lambda it: it[1] - it[0])
        longest = max(([place for _, place in stretch] for _, stretch in stretches), key=len)
        return longest[len(longest) // 2]
