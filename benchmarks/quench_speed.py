"""Time and memory of a quench on one core, and the time that a dense solver needs for the same error.

    python -m benchmarks.quench_speed [--dense PATH] [--duration 4]

PATH is a Python file with a dense solver of the same equations: `evolve(beta_mu, inv_a, t_max, dt, dp)` returns a run
with `p` and `at(name, t)`. It gets the widest dp that it allows, and two steps are extrapolated as they are here.
Errors are the larger of that of C and that of n against n + 0.01, held against `fine`. The duration counts in
1/max(E_F, T). Each quench runs in a fresh process, and its time includes the final equilibrium but no compiling.
"""

import argparse
import functools
import multiprocessing
import os
import resource
import runpy
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.interpolate import make_interp_spline
from threadpoolctl import threadpool_limits

from lwcore import Gas, Quench, quench
from lwcore.kinds.quench.ideal_gas import fermi
from lwcore.kinds.quench.protocol import Protocol

GASES = (Gas(5, 0), Gas(2, -1.5), Gas(0, 1))
DENSE_STEPS = ((16, 24), (24, 36), (36, 54))  # in a unit of time
TIMES = np.array([1, 2, 4, 6, 8, 12, 16, 20, 24, 32]) / 32  # of the duration
MOMENTA = np.array([0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3])  # of sqrt(max(E_F, T))


def timed(gas: Gas, t_max: float) -> tuple[Quench, float, float]:
    """With its seconds, and the process's peak memory in GB."""
    quench(gas, t_max / 100, "draft")
    start = time.process_time()
    result = quench(gas, t_max)
    return result, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def compare(ours: Quench, seconds: float, evolve: Callable) -> None:
    gas, scale, best = ours.gas, ours.protocol.scale, quench(ours.gas, ours.t_max, "fine")
    t, p = TIMES * ours.t_max, MOMENTA * scale**0.5
    contact, occupation = best.contact(t), best.occupation(p, t)

    def error(values: np.ndarray) -> float:
        return max(abs(values[0] / contact - 1).max(), (abs(values[1:] - occupation) / (occupation + 0.01)).max())

    @functools.cache
    def dense(steps: int) -> tuple[np.ndarray, float]:
        dt, start = 1 / (steps * scale), time.process_time()
        dp = min(np.sqrt(2 * np.pi * dt) / ours.t_max, scale**0.5 / 8)
        run = evolve(gas.beta_mu, gas.inv_a, ours.t_max, dt, dp)
        spent = time.process_time() - start
        change = run.at("occupation", t) - fermi(gas.beta_mu, run.p[:, None])  # smoother than n itself
        moved = make_interp_spline(np.r_[-run.p[::-1], run.p], np.r_[change[::-1], change], k=7)(p)
        return np.vstack([run.at("contact", t), fermi(gas.beta_mu, p[:, None]) + moved]), spent

    own, ladder = error(np.vstack([ours.contact(t), ours.occupation(p, t)])), []
    print(f"    error {own:.1e}")
    for steps in DENSE_STEPS:
        (coarse, first), (fine, second) = map(dense, steps)
        ladder.append((error(fine + (fine - coarse) / ((steps[1] / steps[0]) ** 1.5 - 1)), first + second))
        print(f"    dense, {steps} steps: error {ladder[-1][0]:.1e} in {ladder[-1][1]:.2f} s")
    errors, spent = np.log(ladder).T
    errors, spent = np.minimum.accumulate(errors)[::-1], spent[::-1]
    ratio, bound = np.exp(np.interp(np.log(own), errors, spent)) / seconds, "at least " * bool(np.log(own) < errors[0])
    print(f"    at the same error it takes {bound}{ratio:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--dense", metavar="PATH")
    parser.add_argument("--duration", type=float, default=4.0)
    args = parser.parse_args()
    os.environ["NUMBA_NUM_THREADS"] = "1"  # of the fresh processes
    results = []
    for gas in GASES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            results.append(fresh.submit(timed, gas, args.duration / Protocol(gas.beta_mu, 0, 0).scale).result())
    for ours, seconds, memory in results:  # only now, since a child's peak memory starts from its parent's
        print(f"{ours.gas}: {seconds:.2f} s, {memory:.2f} GB. {ours.certificate['message']}", flush=True)
        if args.dense:
            with threadpool_limits(1):
                compare(ours, seconds, runpy.run_path(args.dense)["evolve"])


if __name__ == "__main__":
    main()
