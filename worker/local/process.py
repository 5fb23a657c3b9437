"""One process that solves for a local client. It reads "ID PROCESSES" on each line, and answers with a line."""

import logging
import math
import os
import queue
import sys
import threading
import warnings
from contextlib import suppress
from pathlib import Path

import lwcore
from lwcore.numerics.kernels import share_cores
from worker.attempt import Attempt, SolveFailedError
from worker.blobs import StoreError
from worker.catalog import Catalog
from worker.local.ledger import FolderLedger
from worker.settings import Settings


def main(folder: str) -> None:
    warnings.simplefilter("ignore")  # the result's certificate holds them, and the client passes them on
    logging.basicConfig(format="%(message)s", level=logging.ERROR)
    orders: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    settings = Settings("", f"{folder}/store", time_limit=math.inf, lease_seconds=math.inf, max_queued=sys.maxsize)
    ledger = FolderLedger(Path(folder))
    catalog = Catalog(ledger, settings.store)
    lwcore.warm_up(tables=False)
    while True:
        solve_id, processes = orders.get().split()
        share_cores(int(processes))
        try:
            with ledger.records.holding(solve_id) as is_mine, suppress(SolveFailedError):
                if is_mine and (solve := ledger.start(solve_id)):
                    Attempt(solve, catalog, settings, lambda: False, int(processes)).run()
            print(flush=True)
        except (OSError, StoreError) as error:
            print(*str(error).split(), flush=True)


def _listen(orders: "queue.SimpleQueue[str]") -> None:
    """However the client ends, this process ends with it. A result appears whole or not at all."""
    for line in sys.stdin:
        orders.put(line)
    os._exit(0)
