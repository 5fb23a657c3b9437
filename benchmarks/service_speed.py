"""What a user of the service waits for, here and at another commit: python -m benchmarks.service_speed OTHER

OTHER is a checkout's folder or a git revision. Both are measured in one run, each with `lwspectra serve` as it starts
by default, and with compiled kernels of its own that do not exist at first.
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from api_tests.harness import START_SECONDS, Server, until

HERE = Path(__file__).parents[1]
MUS = np.linspace(0, 2.3, 12)


def checkout(other: str, folder: Path) -> Path:
    if Path(other, "service").is_dir():
        return Path(other).absolute()
    files = subprocess.run(["git", "-C", HERE, "archive", other], check=True, stdout=subprocess.PIPE).stdout
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
    return folder


@contextmanager
def serving(code: Path, folder: Path, name: str, *options: str) -> Iterator[Server]:
    caches = {"NUMBA_CACHE_DIR": str(folder / "numba")}
    server = Server(folder / name, *options, env={"PYTHONPATH": str(code), **caches})
    try:
        yield server
    finally:
        server.program.stop()


def first_number(code: Path, folder: Path, name: str) -> float:
    began = time.perf_counter()
    with serving(code, folder, name, "--demo") as server:
        until(lambda: "contact" in server.program.log.read_text(), START_SECONDS)
        return time.perf_counter() - began


def waits(servers: dict[str, Server], rounds: int) -> dict[str, list[tuple[float, float]]]:
    """The seconds of each solve, and those beyond it. The servers take turns, so that a noisy moment hits both."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in servers}
    for server in servers.values():
        server.ready().solve(beta_mu=-1, inv_a=-3)
    time.sleep(3)  # until all that starts with a server has settled
    for _ in range(rounds):
        solved = []
        for mu in MUS:
            for name, server in servers.items():
                began = time.perf_counter()
                solve = server.solve(beta_mu=mu, inv_a=0, accuracy="standard")
                seconds = solve["result"]["seconds"]
                times[name].append((seconds, time.perf_counter() - began - seconds))
                solved.append((server, solve))
        for server, solve in solved:
            server.http.delete(solve["links"]["self"]).raise_for_status()
    return times


def solves_per_second(code: Path, folder: Path, count: int, **options: bool) -> float:
    with serving(code, folder, f"sweep-{len(options)}") as server:
        server.ready()
        time.sleep(3)
        began = time.perf_counter()
        sweep = server.sweep(base={"inv_a": 0, **options}, vary={"beta_mu": np.linspace(0, 2.3, count).tolist()})
        while sweep["status"] in ("queued", "running") and time.perf_counter() - began < 900:
            sweep = server.ended_sweep(sweep)
        assert sweep["status"] == "succeeded", sweep["counts"]
        return count / (time.perf_counter() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", metavar="OTHER")
    parser.add_argument("--rounds", type=int, default=3, help="over the twelve gases (%(default)s)")
    parser.add_argument("--points", type=int, default=500, help="of the sweep; 0 leaves it out (%(default)s)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        codes = {"here": HERE, "other": checkout(args.other, Path(scratch, "code"))}
        places = {name: (code, Path(tempfile.mkdtemp(dir=scratch))) for name, code in codes.items()}
        for start in ("first", "second"):
            here, other = (first_number(*place, start) for place in places.values())
            print(
                f"{start} start to the first number: {here:.1f} s here, {other:.1f} s there; ratio {here / other:.2f}"
            )

        with ExitStack() as stack:
            servers = {name: stack.enter_context(serving(*place, "waits")) for name, place in places.items()}
            times = waits(servers, args.rounds)
        for column, part in enumerate(("the solve", "the wait beyond the solve")):
            here, other = (statistics.median(pair[column] for pair in pairs) for pairs in times.values())
            print(f"{part}, median: {1e3 * here:.0f} ms here, {1e3 * other:.0f} ms there; ratio {here / other:.2f}")

        if args.points:
            here, other = (solves_per_second(*place, args.points) for place in places.values())
            print(f"{args.points} points: {here:.1f} solves/s here, {other:.1f} there; ratio {here / other:.2f}")
            print(
                f"without spectra: {solves_per_second(*places['here'], args.points, spectra=False):.1f} solves/s here"
            )


if __name__ == "__main__":
    main()
