"""Solves the corners of the quench's range and seeded random quenches, and holds each against a solve at `fine`.

    python -m benchmarks.quench_survey [--points 20] [--seed 1] [--accuracy draft] [--longest 8]

The corners run to the longest time, which counts in 1/max(E_F, T), and the others to a random one.
"""

import argparse
import itertools
import sys
import time
from collections import Counter

import numpy as np

from lwcore import Gas, Quench, quench
from lwcore.kinds.quench.protocol import BETA_MU, COUPLING, Protocol

TAIL = 3.0  # from this momentum on, in units of sqrt(max(E_F, T)), the relative error is reported too


def differences(got: Quench, want: Quench) -> dict[str, float]:
    t = got.t_max * np.r_[np.geomspace(1e-4, 0.1, 40), np.linspace(0.1, 1, 91)]
    p = np.r_[0:6:0.02, np.geomspace(6, 100, 60)]
    occupation, expected = (it.occupation(p * got.protocol.scale**0.5, t) for it in (got, want))
    return {
        "contact_error": abs(got.contact(t) / want.contact(t) - 1).max(),
        "occupation_error": (abs(occupation - expected) / (expected + 0.01)).max(),
        "tail": abs(occupation / expected - 1)[p > TAIL].max(),
    }


def examine(beta_mu: float, coupling: float, duration: float, accuracy: str) -> tuple[str, dict[str, float]]:
    scale = Protocol(beta_mu, 0, 0).scale
    gas, start = Gas(beta_mu, coupling * scale**0.5), time.process_time()
    got = quench(gas, duration / scale, accuracy)
    seconds, certificate = time.process_time() - start, got.certificate
    want = quench(gas, got.t_max, "fine")
    errors = differences(got, want)
    right = all(errors[name] <= certificate["limits"][name] for name in ("contact_error", "occupation_error"))
    verdict = "flagged" if not certificate["met"] else "met" if right else "silently wrong"
    found = errors | {name: certificate[name] for name in ("density_drift", "energy_drift")}
    print(
        f"{beta_mu:7.2f}{coupling:9.2f}{duration:7.2f}{seconds:8.1f}{''.join(f'{it:9.1e}' for it in found.values())}",
        verdict + ", refined" * certificate["refinements"] + ", but not at fine" * (not want.certificate["met"]),
        flush=True,
    )
    return verdict, found | {"seconds": seconds}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--points", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--accuracy", choices=("draft", "standard"), default="standard")
    parser.add_argument("--longest", type=float, default=4.0)
    args = parser.parse_args()
    quench(Gas(0), 0.1, "draft")  # compiles
    # T = E_F near beta mu = 0, where the gas ends up warmest against its own scale.
    corners = itertools.product((BETA_MU.low, 0, BETA_MU.high), (COUPLING.low, COUPLING.high), [args.longest])
    low, high = (BETA_MU.low, COUPLING.low, 0), (BETA_MU.high, COUPLING.high, args.longest)
    drawn = np.random.default_rng(args.seed).uniform(low, high, (args.points, 3))
    print("beta mu coupling   time seconds     C(t)  n(p, t)     tail  density   energy")
    verdicts, found = zip(*(examine(*point, args.accuracy) for point in [*corners, *drawn]), strict=True)
    print(dict(Counter(verdicts)), "largest:", {name: f"{max(it[name] for it in found):.2g}" for name in found[0]})
    return int(set(verdicts) != {"met"})


if __name__ == "__main__":
    sys.exit(main())
