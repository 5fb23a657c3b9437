"""What a warm start, a request by density and a larger grid cost, as ratios to a cold solve; memory; and the profile.

python -m benchmarks.solver_costs
"""

import cProfile
import multiprocessing
import pstats
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from lwcore import Gas, GasAtDensity, Grid, solve, warm_up

PAPER_POINTS = [(1, 0), (1.5, 0), (2, 0), (2.5, 0), (-4, 2), (-3.75, 2), (-3.5, 2)]
HEAVIEST = [Gas((-4.1, -12.3), 2.98), Gas((-15, -30), 3), Gas((10, -30), 3)]  # the largest meshes in the range
REPEATS = 5
STAGES = {
    "projection of the spectra (inverse integrator)": ["project"],
    "convolutions (sine transform, FFT)": ["to_space_time", "pair_width", "fermion_width"],
    "Kramers-Kronig and splines": ["species.py:dress"],
    "sharp thresholds": ["pair_thresholds", "fermion_thresholds"],
    "imaginary time: convolutions": ["convolve"],
    "imaginary time: Dyson equations": ["dress_fermions", "soft_pairs", "dress_pairs", "pair_lift"],
    "certificate": ["measure_errors"],
    "mixing": ["anderson.py:next"],
}


def fastest(*tasks: Callable[[], object]) -> np.ndarray:
    """The least time of each task, with the tasks taking turns."""
    times = np.empty((REPEATS, len(tasks)))
    for repeat, k in np.ndindex(times.shape):
        start = time.perf_counter()
        tasks[k]()
        times[repeat, k] = time.perf_counter() - start
    return times.min(axis=0)


def print_costs(label: str, times: np.ndarray) -> None:
    cold, (warm, scan, density) = times[0], times[1:] / times[0]
    print(f"{label:16}{cold:8.2f}{warm:7.2f}{scan:7.2f}{density:9.2f}")


def starts() -> None:
    print(f"{'beta_mu, inv_a':16}{'cold s':>8}{'warm':>7}{'scan':>7}{'density':>9}")
    total = np.zeros(4)
    for mu, inv_a in PAPER_POINTS:
        gas, seeds = Gas(mu, inv_a), [solve(Gas(mu - 0.1 * k, inv_a)) for k in (1, 2, 3)]
        result = solve(gas).summary()
        by_density = partial(solve, GasAtDensity(result["T_over_TF"], result["inv_kFa"]))
        times = fastest(*(partial(solve, gas, start=start) for start in (None, seeds[0], seeds)), by_density)
        total += times
        print_costs(f"{mu}, {inv_a}", times)
    print_costs("all", total)


def scaling() -> None:
    grids = [Grid(d_omega=0.5 / k, omega_max=100, d_p=0.2 / k, p_max=10) for k in (1, 2, 4)]
    times = fastest(*(partial(solve, Gas(2.5), grid=grid) for grid in grids))
    print(
        "from the paper's grid, each fourfold number of points costs",
        np.round(times[1:] / times[:-1], 2),
        "times as much",
    )


def peak_megabytes(accuracy: str) -> float:
    warm_up()
    for gas in HEAVIEST:
        solve(gas, accuracy).tables()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def memory() -> None:
    for accuracy in ("standard", "fine"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            print(f"peak memory of a process at {accuracy}: {pool.submit(peak_megabytes, accuracy).result():.0f} MB")


def profile() -> None:
    with cProfile.Profile() as profiler:
        for mu, inv_a in PAPER_POINTS:
            solve(Gas(mu, inv_a))
    stats = pstats.Stats(profiler).strip_dirs()
    for stage, names in STAGES.items():
        matches = (row for (file, _, name), row in stats.stats.items() if name in names or f"{file}:{name}" in names)
        print(f"{sum(row[3] for row in matches) / stats.total_tt:5.0%}  {stage}")


if __name__ == "__main__":
    warm_up()
    memory()
    starts()
    scaling()
    profile()
