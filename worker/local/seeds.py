"""The index of seeds of a local folder: a file that every process appends to, and reads on from where it stopped."""

import json
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from worker import index
from worker.store import DeletedError, Manifest, Store, UnreadableError


class Seeds:
    """It only suggests: a seed that was deleted or damaged since is noticed when it is loaded."""

    def __init__(self, path: Path, store: Store) -> None:
        self._path, self._store = path, store
        self._sets: defaultdict[str, list[tuple[float, str]]] = defaultdict(list)
        self._known: set[str] = set()
        self._read_bytes = 0
        self._is_complete = False

    def add(self, manifest: Manifest) -> None:
        entries = [list(entry) for entry in index.seed_entries(manifest)]
        with suppress(OSError), self._path.open("ab") as file:
            file.write(json.dumps([manifest.id, entries]).encode() + b"\n")
        self._take(manifest.id, entries)

    def around(self, keys: Sequence[str], score: float, count: int) -> set[str]:
        self._catch_up()
        found = set()
        for members in (self._sets[key] for key in keys if key in self._sets):
            place = bisect_left(members, (score, ""))
            found |= {member for _, member in members[max(place - count, 0) : place + count]}
        return found

    def _take(self, solve_id: str, entries: list[list[str]]) -> None:
        if solve_id not in self._known:
            self._known.add(solve_id)
            for key, score, member in entries:
                insort(self._sets[key], (float(score), member))

    def _catch_up(self) -> None:
        with suppress(OSError), self._path.open("rb") as file:
            file.seek(self._read_bytes)
            for line in (line for line in file if line.endswith(b"\n")):
                self._read_bytes += len(line)
                with suppress(ValueError, TypeError):  # two machines may append at the same place
                    self._take(*json.loads(line))
        if not self._is_complete:  # with what a server has stored here, or a line that was lost
            self._is_complete = True
            for solve_id in set(self._store.ids()) - self._known:
                with suppress(UnreadableError, DeletedError):
                    if manifest := self._store.manifest(solve_id):
                        self.add(manifest)
