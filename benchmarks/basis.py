"""The error of the imaginary-time nodes, against denser ones, and whether a solve without spectra owns up to it.

python -m benchmarks.basis
"""

import functools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.survey import random_gas
from lwcore import Gas, SuperfluidError, solve
from lwcore.numerics import time_basis
from lwcore.phases.normal.imaginary import momenta

CORNERS = [Gas((30, -60), -9), Gas((30, -60), 3), Gas((30, 15), -9), Gas(20, -9), Gas(-36, 6), Gas(-40, 6), Gas(2.65)]


def denser_nodes() -> None:
    time_basis.TIME_STEP, time_basis.POLE_STEP, time_basis.FREQUENCY_STEP, time_basis.CONSECUTIVE = 0.33, 0.17, 0.2, 24
    usual = momenta.panel_edges

    def edges(*arguments: object) -> np.ndarray:
        below = [edge for edge in usual(*arguments) if edge <= momenta.TAIL_EDGES[0]]
        places = np.linspace(0, len(below) - 1, int(1.5 * len(below)))
        return np.concatenate([np.interp(places, np.arange(len(below)), below), [22, 32, 60, 120, 400, 2000]])

    momenta.panel_edges = edges


def numbers(gas: Gas, accuracy: str) -> list[float] | None:
    try:
        s = solve(gas, accuracy, spectra=False)
    except SuperfluidError:
        return None
    return [
        *s.densities,
        s.contact,
        *(s.certificate[name] for name in ("density_error", "density_error", "contact_error")),
    ]


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    gases = CORNERS + [random_gas(rng, k % 2 == 0) for k in range(80)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), denser_nodes) as pool:
        better = pool.map(functools.partial(numbers, accuracy="fine"), gases)
        pairs = np.array(
            [(got, want) for gas, want in zip(gases, better, strict=True) if want and (got := numbers(gas, "standard"))]
        )
    errors, stated = abs(pairs[:, 0, :3] / pairs[:, 1, :3] - 1), pairs[:, 0, 3:]
    print(f"{len(pairs)} normal gases; largest error of n {errors[:, :2].max():.1e}, of C {errors[:, 2].max():.1e}")
    print(f"largest ratio of an error to the stated one: {(errors / stated).max():.2f}")
