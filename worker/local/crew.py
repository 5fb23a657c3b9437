"""The processes of a local client: as many as there are solves to do and cores to do them, each with a thread here."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from lwcore.declared.cost import USUAL
from lwcore.numerics.cores import usable_cores
from lwcore.numerics.kernels import USERS_THREADS
from lwcore.numerics.memory import usable_memory
from lwcore.requests.answers import cost_of
from worker.blobs import StoreError
from worker.ledger import MAX_ATTEMPTS, WORKER_LOST
from worker.local.ledger import FolderLedger
from worker.local.walks import Walks
from worker.settings import LIBRARY_THREADS, granted_memory

IDLE_SECONDS = 120  # after which a process gives its memory back
# A new interpreter, which imports nothing of the user's script, and finds this package wherever the client did.
START = "import sys; sys.path.append(sys.argv[1]); from worker.local.process import main; main(sys.argv[2])"


class Process:
    def __init__(self, folder: Path) -> None:
        command = [sys.executable, "-P", "-c", START, str(Path(__file__).parents[2]), str(folder)]
        environment = os.environ | dict.fromkeys(LIBRARY_THREADS, "1")
        # In a session of its own, so that Ctrl-C interrupts the waiting and not the work, as with a server.
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, text=True, start_new_session=True
        )

    def solve(self, solve_id: str, processes: int) -> str | None:
        """What kept it from using the folder, or else an empty text; None if it died."""
        with suppress(OSError, ValueError):
            assert self._child.stdin and self._child.stdout
            print(solve_id, processes, file=self._child.stdin, flush=True)
            return line.strip() if (line := self._child.stdout.readline()) else None
        return None

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()

    def close(self) -> None:
        self.kill()
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with suppress(OSError):
                pipe.close()


class Crew:
    def __init__(self, folder: Path, ledger: FolderLedger, heard: Callable[[str], None]) -> None:
        self._folder, self._ledger, self._heard = folder, ledger, heard
        self._memory = granted_memory() or usable_memory()
        self._bytes: dict[str, float] = {}  # of the solves that run
        fitting = int(self._memory / USUAL.bytes)
        self._size = max(1, min(usable_cores() // (USERS_THREADS or 1), fitting))
        self._changed = threading.Condition()
        self._waiting, self._taken = Walks(), set[str]()
        self._processes: dict[int, Process] = {}  # by the thread that talks to each
        self._threads = 0
        self._is_closed = False

    def attend(self, ids: Sequence[str], is_first: bool = False) -> None:
        with self._changed:
            self._waiting.add([it for it in ids if it not in self._taken], is_first)
            while self._threads < self._wanted() and not self._is_closed:
                self._threads += 1
                threading.Thread(target=self._work, name="lwspectra-crew", daemon=True).start()
            self._changed.notify_all()

    def close(self) -> None:
        """What is not finished stays queued in the folder."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
            for process in self._processes.values():
                process.kill()

    def _wanted(self) -> int:
        return min(self._size, len(self._waiting) + len(self._taken))

    def _work(self) -> None:
        place = None
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._is_closed, IDLE_SECONDS)
                if self._is_closed or not self._waiting:
                    self._threads -= 1
                    return self._end_process()
                solve_id, place = self._waiting.take(place, is_alone=not self._taken)
                self._taken.add(solve_id)
            with self._room_for(solve_id):
                self._solve(solve_id)
            with self._changed:
                self._taken.remove(solve_id)
                if not self._is_closed:
                    self._heard(solve_id)

    @contextmanager
    def _room_for(self, solve_id: str) -> Iterator[None]:
        """Waits until the solve fits into the memory beside those that run, or none does."""
        needed = USUAL.bytes
        with suppress(StoreError, KeyError, TypeError, ValueError):  # the attempt will say what is wrong
            if solve := self._ledger.get(solve_id):
                needed = cost_of(solve.request).bytes
        with self._changed:
            while self._bytes and sum(self._bytes.values()) + needed > self._memory and not self._is_closed:
                self._changed.wait()
            self._bytes[solve_id] = needed
        try:
            yield
        finally:
            with self._changed:
                del self._bytes[solve_id]
                self._changed.notify_all()

    def _solve(self, solve_id: str) -> None:
        """One that runs elsewhere is left. Should that process die, whoever waits for it brings it here again."""
        error, solve = WORKER_LOST, None
        for _ in range(MAX_ATTEMPTS):
            if self._is_closed or not (solve := self._ledger.get(solve_id)) or solve.status != "queued":
                return
            try:
                obstacle = self._process().solve(solve_id, self._wanted())
            except OSError as failure:
                obstacle = f"no process could be started: {failure}"
            if obstacle == "":
                return
            if obstacle:
                error = {"code": "store_unavailable", "message": f"The solve could not run: {obstacle}."}
                break
            self._end_process()
        if solve and not self._is_closed:
            self._ledger.fail(solve, error)

    def _process(self) -> Process:
        with self._changed:
            if (thread := threading.get_ident()) not in self._processes:
                self._processes[thread] = Process(self._folder)
            if self._is_closed:
                self._processes[thread].kill()
            return self._processes[thread]

    def _end_process(self) -> None:
        with self._changed:
            if process := self._processes.pop(threading.get_ident(), None):
                process.close()
