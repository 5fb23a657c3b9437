"""An upgrade, one part at a time, from a release: python -m benchmarks.service_upgrade OTHER

OTHER is a checkout's folder or a git revision. Its server works beside a worker of today and is killed with solves
open; today's goes on from its data folder, beside a worker of OTHER. An AssertionError tells of any loss.
"""

import argparse
import tempfile
from contextlib import ExitStack
from pathlib import Path

from api_tests.harness import COMMAND, START_SECONDS, Program, Server, kill, lasting_request, new_request, until
from benchmarks.service_speed import checkout
from lwcore import SOLVER_VERSION

POINTS = 10


def solves_a_sweep_without(server: Server, worker: Program) -> None:
    until(lambda: " ready" in worker.log.read_text(), START_SECONDS)
    sweep = server.ended_sweep(server.sweep(points=[new_request() for _ in range(POINTS)]))
    assert sweep["status"] == "succeeded", sweep
    assert " started" not in worker.log.read_text(), worker.log.read_text()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder = Path(name)
        released = {"PYTHONPATH": str(checkout(args.other, folder / "code")), "NUMBA_CACHE_DIR": f"{folder}/numba"}

        def started(part: Program) -> Program:
            stack.callback(lambda: kill(*part.family()))
            return part

        def worker_of(server: Server, log: str, env: dict[str, str]) -> Program:
            places = {"LWSPECTRA_BROKER_URL": server.broker_url, "LWSPECTRA_STORE": str(server.data / "store")}
            return started(Program([*COMMAND, "worker", "--workers", 1], folder / log, env | places))

        old = Server(folder / "data", "--workers", 1, env=released)
        started(old.program)
        solves_a_sweep_without(old.ready(), early := worker_of(old, "early.log", {}))
        print("a worker of today beside the release's API: handed nothing, and no point failed")
        kill(*early.family())
        is_same_solver = old.http.get("/health").json().get("solver_version") == SOLVER_VERSION
        old.running(running := old.submit(lasting_request()))
        waiting = [*old.sweep(points=[new_request() for _ in range(3)])["solves"], old.submit(new_request())]
        kill(*old.program.family())

        new = Server(folder / "data", "--workers", 1, env={"LWSPECTRA_LEASE_SECONDS": "3"})
        started(new.program)
        ended = [new.ready().get(solve_id, wait=120) for solve_id in (running, *waiting)]
        for solve in ended:
            is_refused = not is_same_solver and "solver version" in str(solve["error"])
            assert solve["status"] == "succeeded" or is_refused, solve
        assert len(new.http.get("/v1/solves?kind=uniform&phase=normal").json()["items"]) >= POINTS
        print(f"today's server on its folder: the open solves ended as {[it['status'] for it in ended]}")
        solves_a_sweep_without(new, worker_of(new, "late.log", released))
        print("the release's worker beside today's API: handed nothing;", new.http.get("/health").json())


if __name__ == "__main__":
    main()
