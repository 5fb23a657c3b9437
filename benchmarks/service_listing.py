"""Every filter of the listing on a server in its second year: python -m benchmarks.service_listing --solves 100000

The broker is filled with copies of one real record, of random gases, kinds and owners; no listing reads the store.
Each time is the median of three. The exit code is 1 if a filter takes more than a second.
"""

import argparse
import json
import os
import random
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from api_tests.harness import Server
from worker import upkeep
from worker.blobs import Folder
from worker.jobs import Jobs
from worker.records import solve_id_of
from worker.store import Store

KINDS = [({}, 0.97), ({"trap": "harmonic"}, 0.02), ({"quench": {"t_max": 1.0}}, 0.01)]
FILTERS = [
    {},
    {"kind": "quench"},
    {"phase": "superfluid"},
    {"owner": "cy", "accuracy": "draft"},
    {"beta_mu_min": -2, "beta_mu_max": 0},
    {"inv_a_max": 0, "phase": "superfluid", "solver_version": "1"},
    # Nothing matches these, so every record is looked at.
    {"kind": "quench", "phase": "superfluid"},
    {"owner": "nobody"},
    {"solver_version": "0"},
    {"theory": "virial"},
    {"dimension": 2},
    {"accuracy": "fine"},
    {"status": ["failed"], "beta_mu_min": -9},
    {"beta_mu_min": -1, "T_over_TF_min": 1.1, "inv_a_min": -9, "kind": "uniform"},
]


def _queued(jobs: Jobs, pipeline, operation: str, *arguments: object) -> None:
    encoded = [it if isinstance(it, str) else json.dumps(it) for it in arguments]
    jobs._script(args=[jobs.changes_channel, operation, *encoded], client=pipeline)


def fill(server: Server, model_id: str, count: int) -> list[str]:
    jobs, dice, ids = Jobs(server.broker_url), random.Random(0), []
    model = Store(Folder(server.data / "store")).manifest(model_id)
    assert model is not None
    jobs.run = partial(_queued, jobs, pipeline := jobs.redis.pipeline(transaction=False))
    for _ in range(count):
        mu, inv_a = dice.uniform(-5, 3), dice.randrange(-16, 12) / 4
        (kind,) = dice.choices(*zip(*KINDS, strict=True))
        phase = "superfluid" if not kind and dice.random() < 0.01 else "normal"
        request = model.request | {"beta_mu": mu, "inv_a": inv_a, **kind}
        result = model.result | {"beta_mu": [mu, mu], "inv_a": inv_a, "T_over_TF": 2 ** (-mu - 1), "phase": phase}
        labels = {
            "owner": dice.choice(["ada", "bob", "cy"]),
            "solver_version": dice.choice(["1", model.solver_version]),
        }
        ids.append(solve_id_of(request))
        jobs.restore(replace(model, id=ids[-1], request=request, result=result, created=time.time(), **labels))
        if len(ids) % 200 == 0 or len(ids) == count:
            pipeline.execute()
    return ids


def seconds(call) -> float:
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def busy(server: Server) -> float:
    return sum(sum(server.part(name).cpu_times()[:2]) for name in ("api", "broker"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=100_000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder) / "data", "--workers", 1)
        try:
            model = server.ready().solve(beta_mu=1, inv_a=0)
            server.broker().config_set("appendonly", "no")  # or filling it would wait for the disk so many times
            ids = fill(server, model["id"], args.solves)
            jobs = Jobs(server.broker_url)
            print(f"{args.solves} solves take {jobs.redis.info('memory')['used_memory'] / 1e6:.0f} MB of the broker")
            slowest = 0.0
            for query in FILTERS:
                ask = lambda query=query: server.http.get("/v1/solves", params=query).raise_for_status()  # noqa: E731
                before = busy(server)
                median = sorted(seconds(ask) for _ in range(3))[1]
                slowest = max(slowest, median)
                print(f"{median:.3f} s, of which API and broker work {(busy(server) - before) / 3:.2f} s, for {query}")
            jobs.note_sizes(dict.fromkeys(ids, 2_000_000))
            print(f"{seconds(lambda: server.http.get('/v1/storage').raise_for_status()):.1f} s for /v1/storage")
            print(f"{seconds(lambda: upkeep.mend_indexes(jobs)):.1f} s for the hourly look at every record")
        finally:
            server.program.stop()
    print(f"the slowest filter took {slowest:.2f} s; load average {os.getloadavg()[0]:.1f}")
    return int(slowest > 1)


if __name__ == "__main__":
    sys.exit(main())
