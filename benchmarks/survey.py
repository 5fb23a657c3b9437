"""Solves seeded random gases over the whole range, and holds each result against a solve at `fine`.

    python -m benchmarks.survey [--points 200] [--seed 1] [--theory t_matrix] [--draw labs|plane]

A third of the gases are polarized. One that is superfluid must say so quickly, and is then replaced by the gas 0.02
below the reported critical mu, so the survey also runs along the edge of the normal phase. Most of the range is
dilute, so `--draw labs` takes gases by density instead: T/T_F from 0.05 to 2, evenly in its logarithm, and
|1/k_F a| up to 2. `--draw plane` takes two dimensions: beta E_b from 0.05 to 8, and T/T_F from 0.09 to 900,
half below 0.9.
"""

import argparse
import sys
import time
import warnings
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from lwcore import Gas, GasAtDensity, OutOfRangeError, Solution, SuperfluidError, solve, warm_up
from lwcore.model import limits
from lwcore.model.errors import TheoryWarning

EDGE = 0.02
LIMITS = {"density": 3e-4, "contact": 3e-4, "lines": 1e-2}  # of standard accuracy
MOMENTA = np.array([0, 0.5, 1, 2, 3, 4, 5, 5.7])
STEP_BLUR = 3  # energies over which a line in two dimensions is averaged: it has steps, with logarithmic peaks on top
ENERGIES = np.arange(-80, 50, 0.03)  # they hold the most deeply bound pair


@dataclass
class Outcome:
    verdict: str
    seconds: float
    refinements: int = 0
    errors: dict[str, float] | None = None


def random_gas(rng: np.random.Generator, polarized: bool) -> Gas:
    inv_a, mu = rng.uniform(limits.INV_A.low, limits.INV_A.high), rng.uniform(limits.BETA_MU.low, limits.BETA_MU.high)
    return Gas((mu, rng.uniform(limits.BETA_MU_MINORITY.low, mu)) if polarized else mu, inv_a)


def lab_gas(rng: np.random.Generator, polarized: bool) -> GasAtDensity | None:
    """None, if 1/a lies outside the range."""
    try:
        return GasAtDensity(0.05 * 40 ** rng.uniform(), rng.uniform(-2, 2), rng.uniform(0, 0.95) if polarized else 0.0)
    except ValueError:
        return None


def plane_gas(rng: np.random.Generator, polarized: bool) -> GasAtDensity:
    T_over_TF, beta_eb = 0.09 * 10 ** (4 * rng.uniform() ** 2), 0.05 * 160 ** rng.uniform()
    return GasAtDensity(T_over_TF, (beta_eb * T_over_TF / 2) ** 0.5, rng.uniform(0, 0.95) if polarized else 0.0, 2)


def differences(got: Solution, want: Solution) -> dict[str, float]:
    up, down = want.gas.mus
    energies = ENERGIES[got.trust["up"]["omega_min"] + up < ENERGIES]

    def lines(s: Solution) -> np.ndarray:
        fermions = s.self_energy(MOMENTA, energies - up), s.self_energy(MOMENTA, energies - down, "down")
        return np.array([*fermions, s.pair_self_energy(MOMENTA, energies - up - down)])

    own = lines(got)
    misses = (own - lines(want)) / abs(own).max(axis=-1, keepdims=True)
    return {
        "density": abs(np.divide(got.densities, want.densities) - 1).max(),
        "contact": abs(got.contact / want.contact - 1),
        "lines": abs(uniform_filter1d(misses, STEP_BLUR) if got.dimension == 2 else misses).max(),
        "lines, point by point": abs(misses).max(),
    }


def examine(gas: Gas | GasAtDensity | None, theory: str) -> list[Outcome]:
    if gas is None:
        return [Outcome("out of range", 0.0)]
    start = time.perf_counter()
    try:
        solution = solve(gas, theory=theory)
    except SuperfluidError as error:
        refusal = Outcome("superfluid", time.perf_counter() - start)
        if not isinstance(gas, Gas):
            return [refusal]
        up, down = np.add(gas.mus, error.beta_mu_c - EDGE - sum(gas.mus) / 2)
        return (
            [refusal, *examine(Gas((up, down), gas.inv_a), theory)]
            if down >= limits.BETA_MU_MINORITY.low
            else [refusal]
        )
    except OutOfRangeError:
        return [Outcome("out of range", time.perf_counter() - start)]
    except Exception as error:
        print(f"{gas}: {type(error).__name__}: {error}")
        return [Outcome("crashed", time.perf_counter() - start)]
    seconds, certificate = time.perf_counter() - start, solution.certificate
    errors = differences(solution, solve(solution.gas, "fine", solution, theory=theory))
    right = all(errors[name] <= limit for name, limit in LIMITS.items())
    verdict = "flagged" if not certificate["met"] else "met" if right else "silently wrong"
    if verdict != "met":
        print(f"{gas}: {verdict}; {certificate['message']} {errors}")
    return [Outcome(verdict, seconds, certificate["refinements"], errors)]


DRAWS = {"range": random_gas, "labs": lab_gas, "plane": plane_gas}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--points", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--theory", choices=("luttinger_ward", "t_matrix"), default="luttinger_ward")
    parser.add_argument("--draw", choices=DRAWS, default="range")
    args = parser.parse_args()
    warm_up()
    warnings.simplefilter("ignore", TheoryWarning)
    rng = np.random.default_rng(args.seed)
    draw = DRAWS[args.draw]
    outcomes = [each for k in range(args.points) for each in examine(draw(rng, k % 3 == 0), args.theory)]

    counts = Counter(outcome.verdict for outcome in outcomes)
    print(dict(counts))
    for verdict in counts:
        seconds = [outcome.seconds for outcome in outcomes if outcome.verdict == verdict]
        print(f"{verdict}: median {np.median(seconds):.2f} s, longest {max(seconds):.2f} s")
    met = [outcome for outcome in outcomes if outcome.verdict == "met"]
    print(f"refined at least once: {sum(outcome.refinements > 0 for outcome in met)}")
    for name in met[0].errors:
        print(f"largest difference from fine in {name}: {max(outcome.errors[name] for outcome in met):.1e}")
    normal = len(outcomes) - counts["superfluid"] - counts["out of range"]
    return int(counts["crashed"] + counts["silently wrong"] > 0 or counts["met"] < 0.98 * normal)


if __name__ == "__main__":
    sys.exit(main())
