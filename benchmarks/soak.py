"""Seeded kills of the API, a worker, the broker or all of them during sweeps: python -m benchmarks.soak --kills 1000

Afterwards every accepted solve must have ended, every result must be whole, and a sweep that got no 2xx must have been
taken whole or not at all. The exit code is 1 otherwise. Victims and pauses follow the seed. Each kill waits until a
solve is running, on the victim if that is a worker, but not until all parts have recovered.
"""

import argparse
import hashlib
import itertools
import json
import os
import random
import re
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import psutil
import xarray as xr

from api_tests.harness import COMMAND, START_SECONDS, Api, Program, free_port, kill, until
from lwcore.kinds import KINDS
from lwcore.requests.fields import kind_of
from service.launch.broker import broker_command
from service.schemas.solves import SolveRequest
from worker.broker import PREFIX
from worker.jobs import Jobs
from worker.ledger import MAX_ATTEMPTS
from worker.records import solve_id_of

# A solver is a process that a worker forks. "sigterm" goes to all processes of a worker, and must cost no attempt.
VICTIMS = {"solver": 47, "broker": 30, "api": 8, "worker": 7, "sigterm": 5, "all": 3}
WORKERS = ("worker 1", "worker 2")
LONGEST_PAUSE = 0.3  # seconds between two kills; a few solves long
POINTS = 12  # of a sweep; a new one is sent whenever fewer are queued
LULL_EVERY, LULL_SECONDS = 20, 8  # kills, and a pause after them in which the slow kinds of solve can end
OTHER_KINDS = {  # one point of each sweep is of the next of these, at a random x from 0 to 1
    "quench": lambda x: {"beta_mu": x, "inv_a": 0, "quench": {"t_max": 1}},
    "cloud": lambda x: {"T_over_TF": 0.6 + x, "inv_kFa": 0, "trap": "harmonic", "spectra": False},
    "superfluid": lambda x: {"beta_mu": 4 + x, "inv_a": 0, "phase": "superfluid"},
    "transport": lambda x: {"beta_mu": x, "inv_a": 0, "transport": True},
    "two dimensions": lambda x: {"beta_mu": -x, "inv_a": 0.7, "dimension": 2},
    "susceptibilities": lambda x: {"beta_mu": x, "inv_a": 0, "susceptibilities": True},
}


class Cluster:
    """The parts as on separate machines, each started again at once."""

    def __init__(self, folder: Path) -> None:
        port, url = free_port(), f"unix://{folder}/valkey.sock"
        self.store, self.api, self.jobs = folder / "store", Api(f"http://127.0.0.1:{port}"), Jobs(url)
        env = {"LWSPECTRA_BROKER_URL": url, "LWSPECTRA_STORE": str(self.store), "LWSPECTRA_LEASE_SECONDS": "1"}
        commands = {
            "broker": broker_command(folder, folder / "valkey.sock"),
            "api": [*COMMAND, "api", "--port", port, "--data", folder],
            **dict.fromkeys(WORKERS, (*COMMAND, "worker", "--workers", 1)),
        }
        self._struck: set[str] = set()
        self.attempts_killed = 0  # at most: each solving process that was killed may have had one
        env["NUMBA_NUM_THREADS"] = "1"
        self.parts = {name: Program(command, folder / f"{name}.log", env) for name, command in commands.items()}

    def _at_work(self) -> dict[str, str]:
        """The attempt that each worker is running."""
        running = [key for key, beats in self.jobs.leases() if beats]
        records = [self.jobs.redis.hmget(f"{PREFIX}solve:{key}", "node", "attempt") for key in running]
        attempts = {node: attempt for node, attempt in records if attempt not in self._struck}
        ready = {name: rf"\[{self.parts[name].process.pid}] worker (\S+) ready" for name in WORKERS}
        nodes = {name: re.findall(pattern, self.parts[name].log.read_text()) for name, pattern in ready.items()}
        return {name: attempts[node[-1]] for name, node in nodes.items() if node and node[-1] in attempts}

    def strike(self, victim: str, pick: int) -> None:
        if victim == "api":
            until(self.api.workers, START_SECONDS)
        at_work = until(self._at_work, START_SECONDS)
        worker = list(at_work)[pick % len(at_work)]
        if victim in ("solver", "worker", "sigterm"):
            self._struck.add(at_work[worker])
        if victim == "solver":
            solvers = self.parts[worker].process.children()
            self.attempts_killed += len(solvers)
            return kill(*solvers)
        if victim == "sigterm":
            for process in reversed(self.parts[worker].family()):
                with suppress(psutil.NoSuchProcess):
                    process.terminate()
            self.parts[worker].process.wait(30)
        names = {"worker": [worker], "sigterm": [worker], "all": list(self.parts)}.get(victim, [victim])
        self.attempts_killed += sum(len(self.parts[name].family()[1:]) for name in names if name in WORKERS)
        self.stop(names)
        for name in names:
            self.parts[name].start()
        return None

    def stop(self, names: list[str]) -> None:
        kill(*(process for name in names for process in self.parts[name].family()))
        for name in names:
            self.parts[name].process.wait()


class User(threading.Thread):
    """Keeps the queue filled with short sweeps, and never sends one twice."""

    def __init__(self, url: str, seed: int) -> None:
        super().__init__(daemon=True)
        self._api, self._dice, self.done = Api(url), random.Random(seed), threading.Event()
        self.accepted: list[dict[str, Any]] = []
        self.unconfirmed: list[list[str]] = []
        self.kinds: dict[str, str] = {}  # by id, of the points that are no plain normal gas
        self._kinds = itertools.cycle(OTHER_KINDS)

    def run(self) -> None:
        while not self.done.wait(0.1):
            with suppress(httpx.TransportError):
                if self._api.http.get("/health").json().get("queued", POINTS) < POINTS:
                    self._send()

    def _send(self) -> None:
        first = self._dice.uniform(-2, 1)
        base = {"inv_a": self._dice.choice([-0.5, 0]), "accuracy": "draft", "spectra": self._dice.random() < 0.7}
        points = [base | {"beta_mu": first + n / 20} for n in range(POINTS - 1)]
        points.append(OTHER_KINDS[kind := next(self._kinds)](self._dice.random()) | {"accuracy": "draft"})
        self.unconfirmed.append([solve_id_of(SolveRequest(**point).normalised()) for point in points])
        self.kinds[self.unconfirmed[-1][-1]] = kind
        if (answer := self._api.http.post("/v1/sweeps", json={"points": points})).is_success:
            self.unconfirmed.pop()
            self.accepted.append(answer.json())


def fault_of(cluster: Cluster, solve_id: str) -> str:
    """Reads the files itself, and not through the store's own checks."""
    solve = cluster.api.get(solve_id)
    if solve.get("status") != "succeeded":
        may_be_lost = (solve.get("error") or {}).get("code") == "worker_lost" and solve["attempts"] == MAX_ATTEMPTS
        return "" if may_be_lost else f"{solve.get('status')}: {solve['error']}"
    manifest = json.loads((cluster.store / "solves" / solve_id / "solve.json").read_bytes())
    folder = cluster.store / "solves" / solve_id / manifest["attempt"]
    for name, digest in manifest["files"].items():
        if not (folder / name).exists() or hashlib.sha256((folder / name).read_bytes()).hexdigest() != digest:
            return f"{name} is not whole"
    dataset = xr.open_zarr(folder / "dataset.zarr", chunks=None)
    seconds = {it["result"]["seconds"] for it in (solve, manifest, dataset.attrs)}
    if len(seconds) > 1 or not solve["request"] == manifest["request"] == dataset.attrs["request"]:
        return "its record, manifest and dataset are not of one solve"
    request, main_array = solve["request"], KINDS[kind_of(solve["request"])].main_array
    if kind_of(request) == "uniform" and solve["result"]["beta_mu"][0] != request["beta_mu"]:
        return "its result is of another gas"
    if (request.get("spectra", True) or main_array in dataset) and not np.isfinite(dataset[main_array]).all():
        return f"its {main_array} is not finite"
    return ""


def audit(cluster: Cluster, user: User) -> list[str]:
    api = cluster.api
    until(lambda: api.workers() == len(WORKERS), START_SECONDS)
    with suppress(AssertionError):  # what is still open is named below
        until(lambda: api.http.get("/v1/solves?status=queued&status=running").json().get("items") == [], 120)
    ids = [solve_id for sweep in user.accepted for solve_id in sweep["solves"]]
    faults = [f"sweep {it['id']} is gone" for it in user.accepted if api.http.get(it["links"]["self"]).is_error]
    for points in user.unconfirmed:
        if known := [status for status in cluster.jobs.statuses(points) if status]:
            ids += points
            faults += [f"{len(known)} of the {POINTS} points of a sweep were taken"] * (len(known) < POINTS)
    faults += [f"solve {solve_id}: {fault}" for solve_id in ids if (fault := fault_of(cluster, solve_id))]
    counts = cluster.jobs.counts()
    print(f"{len(user.accepted)} sweeps accepted, {len(user.unconfirmed)} refused or unanswered; {len(ids)} solves")
    lost = cluster.jobs.totals().get("lost", 0)
    print(f"{counts['succeeded']} succeeded, {counts['failed']} failed, {lost:.0f} attempts lost their worker")
    ended = Counter(zip(map(user.kinds.get, ids), cluster.jobs.statuses(ids), strict=True))
    for kind in OTHER_KINDS:
        print(f"{kind}: {ended[kind, 'succeeded']} succeeded, {ended[kind, 'failed']} failed")
    if lost > cluster.attempts_killed:
        faults.append("more attempts were lost than were killed")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    dice, began = random.Random(args.seed), time.monotonic()
    victims = dice.choices(list(VICTIMS), list(VICTIMS.values()), k=args.kills)
    with tempfile.TemporaryDirectory() as folder:
        cluster = Cluster(Path(folder))
        try:
            until(lambda: cluster.api.workers() == len(WORKERS), START_SECONDS)
            (user := User(cluster.api.url, args.seed)).start()
            for count, victim in enumerate(victims, 1):
                time.sleep(dice.uniform(0, LONGEST_PAUSE))
                cluster.strike(victim, dice.randrange(len(WORKERS)))
                if count % LULL_EVERY == 0:
                    time.sleep(LULL_SECONDS)
                if count % 50 == 0:
                    print(f"{count} kills after {time.monotonic() - began:.0f} s", flush=True)
            user.done.set()
            user.join()
            print(f"{args.kills} kills: {dict(Counter(victims))}")
            faults = audit(cluster, user)
        finally:
            cluster.stop(list(cluster.parts))
    took = f"in {time.monotonic() - began:.0f} s, at a load average of {os.getloadavg()[1]:.1f}"
    print(*faults, f"{len(faults)} faults, {took}", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
