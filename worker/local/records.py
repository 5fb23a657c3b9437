"""What a local folder knows of one solve. A result is its manifest in the store; only any other state has a file."""

import json
import os
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lwcore.requests.fields import kind_of
from lwcore.requests.results import completed
from worker.blobs import Folder, StoreError
from worker.records import DELETED, ID_PATTERN, Solve
from worker.space import UNFINISHED, Holding
from worker.store import DeletedError, Store, UnreadableError


class Records:
    """Each file is replaced whole, and none is flushed: what a power cut takes is asked for again."""

    def __init__(self, folder: Path) -> None:
        self.store = Store(Folder(folder / "store"))
        self.path = folder / "local" / "solves"
        self._manifests = f"{folder}/store/solves"
        self._stored: dict[str, tuple[tuple[int, int], Solve | None]] = {}

    def ids(self) -> set[str]:
        names = {*self.store.blobs.children("solves"), *(path.stem for path in self.path.glob("*.json"))}
        return set(filter(ID_PATTERN.fullmatch, names))

    def read(self, solve_id: str) -> tuple[Solve | None, list[str]]:
        """The solve, and the lanes that wait for it. A file counts only while the store is as its writer saw it."""
        record = self._json(f"{solve_id}.json")  # first: a result is stored before its file goes
        stored = self.stored(solve_id)
        with suppress(TypeError, KeyError):
            if record and record["over"] == _mark(stored):
                return Solve(**record["solve"]), record["lanes"]
        return stored, []

    def holdings(self) -> Iterator[Holding]:
        """With the open solves, and the remains of those that have no record."""
        for solve_id in sorted(self.ids()):
            solve = self.read(solve_id)[0] or Solve(solve_id, "failed", {}, solver_version="")
            if solve.status != DELETED:
                kind = kind_of(solve.request) if solve.status == "succeeded" else UNFINISHED
                since = solve.finished or solve.created
                yield Holding(solve_id, kind, solve.owner, solve.solver_version, since, self.store.size(solve_id))

    def write(self, solve: Solve, lanes: list[str]) -> None:
        record = {"over": _mark(self.stored(solve.id)), "lanes": lanes, "solve": asdict(replace(solve, progress=None))}
        self._replace(f"{solve.id}.json", record)

    def remove(self, solve_id: str, *more: str) -> None:
        for ending in ("json", "progress", *more):
            with suppress(OSError):
                (self.path / f"{solve_id}.{ending}").unlink()

    def progress(self, solve_id: str) -> dict[str, Any] | None:
        return self._json(f"{solve_id}.progress")

    def report(self, solve_id: str, progress: dict[str, Any] | None) -> None:
        with suppress(StoreError):
            self._replace(f"{solve_id}.progress", progress)

    def stored(self, solve_id: str) -> Solve | None:
        try:
            stat = os.stat(f"{self._manifests}/{solve_id}/solve.json")
        except OSError:
            return None
        version = stat.st_ino, stat.st_ctime_ns
        if self._stored.get(solve_id, (None,))[0] != version:
            self._stored[solve_id] = version, self._from_manifest(solve_id)
        return self._stored[solve_id][1]

    @contextmanager
    def holding(self, solve_id: str) -> Iterator[bool]:
        """Whether no other process holds it. The system takes the lock back from one that dies."""
        path = self.path / f"{solve_id}.lock"
        with ExitStack() as stack:
            is_mine = False
            with suppress(Timeout):
                with suppress(NotImplementedError):  # a file system without locks, where two may do the same work
                    stack.enter_context(FileLock(path, timeout=0))
                is_mine = True
            yield is_mine

    def is_worked_on(self, solve_id: str) -> bool:
        with suppress(OSError), self.holding(solve_id) as is_free:
            return not is_free
        return False

    def _from_manifest(self, solve_id: str) -> Solve | None:
        try:
            manifest = self.store.manifest(solve_id)
        except DeletedError:
            return Solve(solve_id, DELETED, {})
        except UnreadableError:
            return None
        if manifest is None:
            return None
        names = ("owner", "created", "started", "finished", "attempt", "solver_version")
        known = {name: getattr(manifest, name) for name in names}
        result = completed(manifest.result, manifest.request)
        return Solve(solve_id, "succeeded", manifest.request, result=result, attempts=1, **known)

    def _json(self, name: str) -> Any:
        with suppress(OSError, ValueError), open(f"{self.path}/{name}", "rb") as file:
            return json.load(file)
        return None

    def _replace(self, name: str, content: Any) -> None:
        draft = self.path / f".{secrets.token_hex(8)}"
        try:
            draft.write_text(json.dumps(content))
            draft.replace(self.path / name)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise StoreError(f"cannot write to {self.path}: {error.strerror}") from error


def _mark(stored: Solve | None) -> str:
    return "" if stored is None else stored.attempt or stored.status
