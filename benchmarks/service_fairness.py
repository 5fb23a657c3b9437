"""Light solves beside a sweep of long quenches, on two processes: python -m benchmarks.service_fairness"""

import os
import tempfile
import time
from pathlib import Path

from api_tests.harness import Api, Server, add_key, new_request, until

QUENCHES = [{"beta_mu": -n / 10, "inv_a": 0, "quench": {"t_max": 15}} for n in range(3, 7)]
SINGLES = 10


def measure(folder: Path, memory_gb: float) -> None:
    keys = {name: add_key(folder, name) for name in ("ada", "bob")}
    ada = Server(folder, "--workers", 2, env={"LWSPECTRA_MEMORY_GB": str(memory_gb)}, key=keys["ada"])
    try:
        bob, sweep = Api(ada.url, keys["bob"]), ada.ready().sweep(points=QUENCHES)

        def running() -> int:
            return ada.http.get(sweep["links"]["self"]).json()["counts"]["running"]

        until(running)
        solves = [bob.solve(**new_request()) for _ in range(SINGLES)]
        waits = [it["started"] - it["created"] for it in solves]
        began = time.monotonic()
        points = bob.ended_sweep(bob.sweep(points=[new_request() for _ in range(8)]))
        assert {points["status"], *(it["status"] for it in solves)} == {"succeeded"}
        print(f"with {memory_gb:g} GB, {running()} quenches run; load average {os.getloadavg()[0]:.1f}")
        print(f"  another key's draft solves wait {waits[0]:.2f} s at first, and then at most {max(waits[1:]):.2f} s")
        print(f"  its sweep of eight takes {time.monotonic() - began:.1f} s")
    finally:
        ada.program.stop()


if __name__ == "__main__":
    for gigabytes in (8, 3):
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch) / "data", gigabytes)
