"""Seeded random clouds, each held against one with many more shells: python -m benchmarks.trap_survey

A cloud is silently wrong if it says `met` and one of its sums differs by more than the certificate allows.
"""

import argparse
import math
import time
import warnings
from unittest.mock import patch

import numpy as np

from lwcore import Cloud, GasAtDensity, OutOfRangeError, SuperfluidError, TheoryWarning, cloud
from lwcore.kinds.trap import solver, spectra

TIGHTER = 8.0
NUMBERS = ("contact_over_NkF", "potential_energy_over_NEF", "entropy_per_particle")


def drawn(random: np.random.Generator) -> GasAtDensity:
    """What labs make: T/T_F from 0.08 to 2, a third in two dimensions, and a third polarized."""
    while True:
        T_over_TF, planar = math.exp(random.uniform(math.log(0.08), math.log(2))), random.random() < 1 / 3
        inv_kFa = math.exp(-random.uniform(-0.5, 2.5)) if planar else random.uniform(-2, 2)
        polarization = random.uniform(0.05, 0.95) * (random.random() < 1 / 3)
        try:
            return GasAtDensity(round(T_over_TF, 3), round(inv_kFa, 2), round(polarization, 2), 2 if planar else 3)
        except ValueError:
            continue


def differences(found: Cloud, exact: Cloud) -> dict[str, float]:
    ours, theirs, axes = found.summary(), exact.summary(), exact.stored_axes
    measure = axes["p"] ** (found.dimension - 1) * axes["p"][1] / {2: 2 * math.pi, 3: 2 * math.pi**2}[found.dimension]
    each_spin = [
        {
            "density": abs(found.density(axes["r"], spin) - exact.density(axes["r"], spin)).max()
            / exact.density(axes["r"], spin).max(),
            "n(p)": abs(found.occupation(axes["p"], spin) - exact.occupation(axes["p"], spin)) @ measure / 2,
        }
        for spin in ("up", "down")
    ]
    lines = zip(found.lines, exact.lines, strict=True)
    return {
        "numbers": max(abs(ours[name] / theirs[name] - 1) for name in NUMBERS),
        **{name: max(each[name] for each in each_spin) for name in each_spin[0]},
        "rf": max((abs(one.between(other.edges) - other.weights).sum() / 2 for one, other in lines), default=0.0),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--phase", default="any")
    parser.add_argument("--no-spectra", dest="spectra", action="store_false")
    given = parser.parse_args()
    random, options = np.random.default_rng(given.seed), {"phase": given.phase, "spectra": given.spectra}
    warnings.simplefilter("ignore", TheoryWarning)
    for _ in range(given.points):
        gas, began = drawn(random), time.process_time()
        print(f"{gas.dimension}D {gas.spelled}: ", end="")
        try:
            found = cloud(gas, **options)
        except (SuperfluidError, OutOfRangeError) as error:
            print(error.code, flush=True)
            continue
        seconds, verdict = time.process_time() - began, found.certificate
        with patch.dict(solver.SUMS, standard=solver.SUMS["standard"] / TIGHTER), patch.object(spectra, "FEW", 0.0):
            apart = differences(found, cloud(gas, **options))
        wrong = verdict["met"] and max(apart.values()) > solver.SUMS["standard"]
        print(
            f"{found.phase}, {seconds:.1f} s, {'SILENTLY WRONG' if wrong else 'met' if verdict['met'] else 'flagged'}",
            f"\n    says {verdict['sums_error']:.1e}, rf {verdict.get('rf_error', 0):.1e}; differs by",
            ", ".join(f"{name} {value:.1e}" for name, value in apart.items()),
            flush=True,
        )


if __name__ == "__main__":
    main()
