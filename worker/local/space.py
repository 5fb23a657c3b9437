"""What takes the space in a local folder, and freeing it."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lwcore.requests.fields import kind_of
from worker.local.records import Records
from worker.records import DELETED
from worker.settings import SetupError

DAY = 86_400


class Entry(NamedTuple):
    id: str
    kind: str  # of a result; otherwise "unfinished", which takes in the failed
    size: int
    days: float  # since it was solved, or else asked for


def size_of(path: Path) -> int:
    """On the disk."""
    total = 0
    for folder, _, names in os.walk(path):
        for name in (".", *names):
            with suppress(OSError):
                total += os.lstat(f"{folder}/{name}").st_blocks * 512
    return total


def entries(folder: Path) -> Iterator[Entry]:
    records = Records(folder)
    for solve_id in sorted(records.ids()):
        solve, place = records.read(solve_id)[0], folder / "store" / "solves" / solve_id
        if not (solve and solve.status == DELETED):
            kind = kind_of(solve.request) if solve and solve.status == "succeeded" else "unfinished"
            since = (solve.finished or solve.created) if solve else 0.0
            yield Entry(solve_id, kind, size_of(place), (time.time() - since) / DAY)


def free(folder: Path, chosen: list[Entry], with_sweeps: bool) -> list[Entry]:
    """Gives those that went: a solve that is being worked on stays. Nothing but solves and sweeps is ever touched."""
    _require_unserved(folder)
    records, gone = Records(folder), []
    records.path.mkdir(parents=True, exist_ok=True)
    for entry in chosen:
        with records.holding(entry.id) as is_mine:
            if not is_mine:
                continue
            if (folder / "broker").exists():  # whose records must be told that this is no damage
                records.store.delete(entry.id)
            else:
                records.store.blobs.remove(f"solves/{entry.id}/solve.json")
                records.store.blobs.remove_all(f"solves/{entry.id}")
            records.remove(entry.id, "lock")
            gone.append(entry)
    (folder / "local" / "seeds").unlink(missing_ok=True)
    if with_sweeps and len(gone) == len(chosen):
        records.store.blobs.remove_all("sweeps")
    return gone


def _require_unserved(folder: Path) -> None:
    with suppress(FileNotFoundError), (folder / "serve.lock").open() as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SetupError(f"a server is serving {folder}; stop it first, or delete solves through it") from None
