"""Whether a worker can keep a result. Its solving processes find that out, and their parent announces it."""

import ctypes
import logging
import multiprocessing
import time

from redis import RedisError

from worker.blobs import StoreError
from worker.store import Store

log = logging.getLogger(__name__)

CHECK_SECONDS = 15  # between two checks of an idle worker's store; a bucket charges for each
RETRY_SECONDS = 1  # while the store fails
SILENT_SECONDS = 3 * CHECK_SECONDS  # without a check that came back
STAND_DOWN_SECONDS = 30  # for a worker whose store passes the check, and yet would not take a result
TROUBLE_BYTES = 400
UNCHECKED = "none of its processes has reached the store yet"


class Fitness:
    """In memory that all of a worker's processes share. It has no lock, which a process that is killed would keep."""

    def __init__(self) -> None:
        self._trouble = multiprocessing.RawArray(ctypes.c_char, TROUBLE_BYTES + 1)
        self._trouble.value = UNCHECKED.encode()
        self._checked, self._due, self._barred = (multiprocessing.RawValue(ctypes.c_double, 0) for _ in range(3))

    @property
    def trouble(self) -> str:
        if found := self._trouble.value.decode(errors="ignore"):
            return found
        return "its store does not answer" if self.unchecked_seconds > SILENT_SECONDS else ""

    @property
    def unchecked_seconds(self) -> int:
        return round(time.monotonic() - self._checked.value)

    def check(self, store: Store) -> bool:
        if time.monotonic() < self._barred.value:
            return False
        try:
            store.check()
        except StoreError as error:
            self.stand_down(error, seconds=0)
            return False
        if time.monotonic() < self._barred.value:  # by another process, meanwhile
            return False
        if self.trouble not in ("", UNCHECKED):
            log.info("this worker has its store again")
        self._checked.value = time.monotonic()
        self._due.value, self._trouble.value = self._checked.value + CHECK_SECONDS, b""
        return True

    def stand_down(self, error: StoreError, seconds: float = STAND_DOWN_SECONDS) -> None:
        if self.trouble in ("", UNCHECKED):
            log.error("this worker takes no solve until it can write to its store: %s", error)
        self._barred.value = time.monotonic() + seconds
        self._due.value = self._barred.value + RETRY_SECONDS
        self._trouble.value = f"its store is unavailable: {error}".encode()[:TROUBLE_BYTES]

    def watch(self, store: Store) -> None:
        """For ever, in a thread of each process. Whichever comes first when a check is due makes it."""
        while True:
            if time.monotonic() > self._due.value:
                self._due.value = time.monotonic() + RETRY_SECONDS
                try:
                    self.check(store)
                except RedisError:  # which is asked whether an empty store is a new one
                    log.debug("the store is checked once the broker is back")
            time.sleep(RETRY_SECONDS / 4)
