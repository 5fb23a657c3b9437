"""The solver's speed here and at another commit: python -m benchmarks.solver_speed OTHER

OTHER is a checkout's folder or a git revision. Each runs in a process of its own, with no compiled kernels at first,
and the two take turns, so that a noisy moment hits both.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.service_speed import HERE, checkout

PAPER = [(1, 0), (1.5, 0), (2, 0), (2.5, 0), (-4, 2)]
UNITARY = [(0, 0), (0.6, 0), (1.2, 0), (1.8, 0), (2.3, 0)]
CORNERS = [(-15, -4), (-15, 3), (-8.5, 3), (-5, 0), (6, -2), (9.9, -4), ([10, -30], 0), ([10, -30], 3), ([4, -6], 0)]
REPEATS = 7
SERVANT = """
import json, sys, time
from lwcore import Gas, solve
for line in sys.stdin:
    beta_mu, inv_a, options = json.loads(line)
    began = time.perf_counter()
    solve(Gas(beta_mu, inv_a), **options)
    print(time.perf_counter() - began, flush=True)
"""


class Solver:
    def __init__(self, code: Path, cache: str) -> None:
        env = os.environ | {"PYTHONPATH": str(code), "NUMBA_CACHE_DIR": cache}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, "-P", "-c", SERVANT], env=env, text=True, **pipes)

    def seconds(self, beta_mu: float | list[float], inv_a: float, **options: bool) -> float:
        print(json.dumps([beta_mu, inv_a, options]), file=self.process.stdin, flush=True)
        return float(self.process.stdout.readline())


def medians(here: Solver, other: Solver, gases: list, **options: bool) -> np.ndarray:
    """Shape (gas, here or other). Each repeat is another gas, so that no cache helps; only `here` gets the options."""
    times = []
    for beta_mu, inv_a in gases:
        moved = [
            (np.array(beta_mu) * (1 - 1e-4 * repeat) - 1e-9 * (beta_mu == 0) * repeat).tolist()
            for repeat in range(REPEATS)
        ]
        times.append([(here.seconds(mu, inv_a, **options), other.seconds(mu, inv_a)) for mu in moved])
    return np.median(times, axis=1)


def report(title: str, times: np.ndarray) -> None:
    (here, other), ratios = times.mean(axis=0), times[:, 0] / times[:, 1]
    spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
    print(f"{title}: {here:.3f} s here, {other:.3f} s there; ratio {here / other:.2f} ({spread})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", metavar="OTHER")
    with tempfile.TemporaryDirectory() as scratch:
        codes = HERE, checkout(parser.parse_args().other, Path(scratch, "code"))
        here, other = (Solver(code, tempfile.mkdtemp(dir=scratch)) for code in codes)
        report("the first solve, with compiling", np.array([[here.seconds(2.5, 0), other.seconds(2.5, 0)]]))
        report("five of the paper's points", medians(here, other, PAPER))
        report("corners of the range up to beta mu = 10", medians(here, other, CORNERS))
        report("unitarity without spectra, against a whole solve there", medians(here, other, UNITARY, spectra=False))
        for solver in (here, other):
            solver.process.communicate()


if __name__ == "__main__":
    main()
