"""Solves seeded superfluids and holds each against a solve at `fine`; or counts the labs' gases that get spectra.

    python -m benchmarks.superfluid_survey [--points 60] [--seed 1] [--draw required|range|polarized|labs]

`required` takes inv_a from -3 to 3 and beta mu from the fold up to 10, `range` the normal gas's whole range; both lean
towards the fold. `polarized` takes gases by density, with T/T_F from 0.05 to 0.12, 1/(k_F a) from -0.65 to 1 and a
polarization up to 0.15, or from T/T_F = 0.075 on up to 0.27; normal ones are drawn again. `labs` takes the draw of
that name in survey.py, in `any` phase.
"""

import argparse
import sys
import warnings
from collections import Counter

import numpy as np
from scipy.ndimage import gaussian_filter1d

from benchmarks.survey import lab_gas
from lwcore import Gas, GasAtDensity, NoSuperfluidError, Solution, SolverError, TheoryWarning, solve
from lwcore.model import limits
from lwcore.phases.superfluid.fold import fold_at

# Energies count in E_F. A width counts by how far it is off, or by how far it lies above its bound, relative to itself.
LIMITS = {"density": 3e-4, "contact": 3e-4, "gap": 3e-4, "lines": 1e-2, "energies": 1e-2, "widths": 0.5}
MOMENTA = np.array([0, 0.13, 0.37, 0.63, 0.85, 1.07, 1.31, 1.6])  # in k_F, and none of the certificate's but the first
RANGES = {"required": (-3, 3, 10), "range": (limits.INV_A.low, limits.INV_A.high, limits.BETA_MU.high)}


def random_polarized(rng: np.random.Generator) -> GasAtDensity:
    while True:
        T_over_TF, inv_kFa = rng.uniform(0.05, 0.12), rng.uniform(-0.65, 1)
        most = 0.27 if T_over_TF >= 0.075 and inv_kFa <= 0.6 else 0.15
        gas = GasAtDensity(T_over_TF, inv_kFa, most * rng.uniform(-1, 1))
        try:
            solve(gas, "draft", phase="superfluid", spectra=False)
        except NoSuperfluidError:
            continue
        except SolverError:
            pass  # it counts as a crash when it is examined
        return gas


def random_superfluid(rng: np.random.Generator, draw: str) -> Gas | GasAtDensity:
    if draw == "polarized":
        return random_polarized(rng)
    *couplings, top = RANGES[draw]
    inv_a = rng.uniform(*couplings)
    least = fold_at(inv_a).mu
    return Gas(least + (top - least) * rng.uniform(0.03, 1) ** 2, inv_a)


def differences(got: Solution, want: Solution) -> dict[str, float]:
    p, step = MOMENTA * want.k_F, got.certificate["grid"]["d_omega"] / 4
    omega = np.arange(0.7 * got.trust["up"]["omega_min"], 0.7 * got.trust["up"]["omega_max"], step)

    def lines(s: Solution) -> np.ndarray:
        names = ("self_energy", "anomalous_self_energy", "pair_self_energy", "anomalous_pair_self_energy")
        values = np.array([*(getattr(s, name)(p, omega) for name in names), s.self_energy(p, omega, "down")])
        blur = got.certificate["line_resolution"]
        return gaussian_filter1d(values, blur / step) if blur else values

    def energies(s: Solution) -> np.ndarray:
        return np.array([s.least_quasiparticle[0], *s.quasiparticles(p)["energy"], *s.goldstone_mode(p[1:3])["energy"]])

    def widths(name: str, momenta: np.ndarray) -> float:
        own, better = (getattr(s, name)(momenta) for s in (got, want))
        excess = better["width"] / own["width"] - 1
        known = (better["width_is_bound"] == 0) & (own["width"] < got.certificate["grid"]["d_omega"])
        return np.where(own["width_is_bound"], excess, abs(excess)).max(where=known, initial=0)

    own = lines(got)
    return {
        **{name: abs(getattr(got, name) / getattr(want, name) - 1) for name in ("density", "contact", "gap")},
        "lines": (abs(own - lines(want)).max(axis=-1) / abs(own).max(axis=-1)[[0, 0, 2, 2, 4]]).max(),
        "energies": np.nanmax(abs(energies(got) - energies(want))) / want.k_F**2,
        "widths": max(widths("quasiparticles", p), widths("goldstone_mode", p[1:])),
    }


def examine(gas: Gas | GasAtDensity) -> tuple[str, dict[str, float]]:
    try:
        solution = solve(gas, phase="superfluid")
        errors = differences(solution, solve(gas, "fine", phase="superfluid"))
    except Exception as error:
        print(f"{gas}: {type(error).__name__}: {error}", flush=True)
        return "crashed", {}
    right = all(errors[name] <= limit for name, limit in LIMITS.items())
    verdict = "flagged" if not solution.certificate["met"] else "met" if right else "silently wrong"
    if verdict != "met":
        print(f"{gas}: {verdict}; {solution.certificate['message']} {errors}", flush=True)
    return verdict, errors | {"refinements": solution.certificate["refinements"]}


def lab_verdict(rng: np.random.Generator, polarized: bool) -> str:
    if (gas := lab_gas(rng, polarized)) is None:
        return "out_of_range"
    try:
        solution = solve(gas, phase="any")
    except SolverError as error:
        return error.code
    return f"{solution.phase}, {'met' if solution.certificate['met'] else 'flagged'}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--points", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--draw", choices=(*RANGES, "polarized", "labs"), default="required")
    args = parser.parse_args()
    warnings.simplefilter("ignore", TheoryWarning)
    rng = np.random.default_rng(args.seed)
    if args.draw == "labs":
        counts = Counter(lab_verdict(rng, k % 3 == 0) for k in range(args.points))
        print(dict(counts))
        return int(counts["normal, met"] + counts["superfluid, met"] < 0.8 * args.points)

    outcomes = [examine(random_superfluid(rng, args.draw)) for _ in range(args.points)]
    counts, met = Counter(verdict for verdict, _ in outcomes), [it for verdict, it in outcomes if verdict == "met"]
    print(dict(counts), f"refined at least once: {sum(errors['refinements'] > 0 for errors in met)}")
    for name in LIMITS:
        print(f"largest difference from fine in {name}: {max(errors[name] for errors in met):.1e}")
    return int(counts["crashed"] + counts["silently wrong"] > 0 or counts["met"] < 0.9 * args.points)


if __name__ == "__main__":
    sys.exit(main())
