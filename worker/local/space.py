"""Freeing the space in a local folder, which no server need be serving."""

import fcntl
from contextlib import suppress
from pathlib import Path

from worker.local.records import Records
from worker.settings import SetupError
from worker.space import Holding


def free(folder: Path, chosen: list[Holding], with_sweeps: bool) -> list[Holding]:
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
