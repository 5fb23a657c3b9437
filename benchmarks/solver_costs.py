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
HEAVIEST = {  # the largest meshes in the range
    3: [Gas(-35.63, 6), Gas((30, -60), 3), Gas((30, -60), -9)],
    2: [Gas((-15, -30), 2, 2), Gas(-1.5, 2, 2), Gas((12, -8), 0.2, 2)],
}
REPEATS = 5
STAGES = {
    "projection of the spectra (inverse integrator)": ["projection.py:__call__"],
    "convolutions (radial transform, FFT)": ["to_space_time", "pair_width", "fermion_width"],
    "Kramers-Kronig and splines": ["species.py:dress"],
    "sharp thresholds": ["pair_thresholds", "fermion_thresholds"],
    "imaginary time: convolutions": ["panels.py:__call__"],
    "imaginary time: Dyson equations": [
        "dress_fermions",
        "soft_pairs.py:of",
        "soft_pairs.py:gap",
        "dress_pairs",
        "pair_lift",
    ],
    "certificate": ["certify"],
    "mixing": ["anderson.py:next"],
}


def fastest(*tasks: Callable[[], object], repeats: int = REPEATS) -> np.ndarray:
    """The least time of each task, with the tasks taking turns."""
    times = np.empty((repeats, len(tasks)))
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


def dimensions() -> None:
    for T_over_TF, ln_kFa, inv_kFa in ((0.1, 2.5, -1), (0.16, 0.5, 0), (0.3, 1, 0), (1, 0, 0), (100, -2, 0)):
        gases = [GasAtDensity(T_over_TF, ln_kFa=ln_kFa, dimension=2), GasAtDensity(T_over_TF, inv_kFa)]
        two, three = fastest(*(partial(solve, solve(gas, spectra=False).gas) for gas in gases))
        print(f"T/T_F = {T_over_TF}: two dimensions {two:.2f} s, three {three:.2f} s; ratio {two / three:.1f}")


def scaling() -> None:
    grids = [Grid(d_omega=0.5 / k, omega_max=100, d_p=0.2 / k, p_max=10) for k in (1, 2, 4)]
    times = fastest(*(partial(solve, Gas(2.5), grid=grid) for grid in grids))
    print(
        "from the paper's grid, each fourfold number of points costs",
        np.round(times[1:] / times[:-1], 2),
        "times as much",
    )


def peak_megabytes(accuracy: str, dimension: int) -> float:
    warm_up()
    for gas in HEAVIEST[dimension]:
        solve(gas, accuracy).tables()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def memory() -> None:
    for accuracy, dimension in (("standard", 3), ("fine", 3), ("standard", 2)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            megabytes = pool.submit(peak_megabytes, accuracy, dimension).result()
        print(f"peak memory of a process at {accuracy}, in {dimension} dimensions: {megabytes:.0f} MB")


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
    dimensions()
    scaling()
    profile()
