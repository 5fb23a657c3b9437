"""Seeded gases over the range of transport: python -m benchmarks.transport_survey [COUNT] [SEED] [--alone]

Each is held against `fine`, unless it is solved `--alone`. A certified curve that differs too much counts as silent.
"""

import sys
import time

import numpy as np
from scipy.interpolate import CubicSpline

from lwcore import Gas, Solution, SolverError, critical_line, solve

OMEGA = np.append(0, np.geomspace(1e-4, 1e3, 71))
CURRENTS = ("spin", "thermal", "shear")
BLUR = 1.0  # this close to the molecules' threshold, the curves are documented to be blurred
LIMIT, CONTACT_LIMIT = 0.03, 0.1


def gases(count: int, seed: int) -> list[Gas]:
    """One in each stretch of the coupling, and as often dilute or nearly critical as in between."""
    critical = CubicSpline(*np.array([(row["inv_a"], row["beta_mu_c"]) for row in critical_line()]).T)
    random = np.random.default_rng(seed)
    couplings = -2 + 3.5 * ((np.arange(count) + random.random(count)) / count) ** 0.75
    places = (1 - np.cos(np.pi * random.permutation(np.arange(count) + random.random(count)) / count)) / 2
    return [
        Gas(round(-5 + place * (float(critical(inv_a)) + 4.9), 2), round(inv_a, 2))
        for inv_a, place in zip(couplings, places, strict=True)
    ]


def differences(solution: Solution, fine: Solution) -> dict[str, float]:
    assert solution.transport and fine.transport
    inv_a, found = solution.gas.inv_a, {}
    omega = OMEGA[(abs(OMEGA - 2 * inv_a**2) > BLUR * min(inv_a, 1)) | (OMEGA == 0)]
    for name, curve in solution.transport.curves.items():
        lowest = max(it.transport.contact_resolved_above for it in (solution, fine) if it.transport)
        at = omega[omega >= lowest] if name == "contact" else omega
        found[name] = float(abs(curve(at) / fine.transport.curves[name](at) - 1).max())
    return found


def main(count: int = 16, seed: int = 1) -> None:
    tally = dict.fromkeys(("met", "flagged", "refused", "silent", "with a dc bulk viscosity"), 0)
    for gas in gases(count, seed):
        start = time.process_time()
        print(f"{gas.beta_mu:6} {gas.inv_a:6}", end=" ")
        try:
            solution = solve(gas, transport=True)
        except SolverError as error:
            tally["refused"] += 1
            print(error, flush=True)
            continue
        certificate, numbers = solution.certificate, solution.summary()["transport"]
        errors = (f"{certificate[name]:.4f}" for name in certificate if name.startswith("transport"))
        print(
            f"{time.process_time() - start:5.1f} s",
            *errors,
            f"K above {numbers['contact_resolved_above']:.2g}",
            end=" ",
        )
        tally["met" if certificate["met"] else "flagged"] += 1
        tally["with a dc bulk viscosity"] += numbers["contact_correlation"] is not None
        if "--alone" not in sys.argv:
            found = differences(solution, solve(gas, "fine", transport=True))
            wrong = max(found[name] for name in CURRENTS) > LIMIT or found["contact"] > CONTACT_LIMIT
            tally["silent"] += wrong and certificate["met"]
            print(*(f"{name} {value:.3f}" for name, value in found.items()), "DIFFERS" * wrong, end=" ")
        print("" if certificate["met"] else "FLAGGED", flush=True)
    print(tally)


if __name__ == "__main__":
    main(*(int(word) for word in sys.argv[1:] if word != "--alone"))
