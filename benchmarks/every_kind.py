"""One solve of every kind, to compare two installs: python -m benchmarks.every_kind --save FILE, then --compare FILE

The exit code is 1 if a solve misses its accuracy, or if the two differ by more than a compiler can excuse.
"""

import argparse
import json
import sys
import warnings
from pathlib import Path

import numpy as np

from lwcore.requests.answers import answer
from lwcore.requests.fields import normalised

UNITARY = {"beta_mu": 2.5, "inv_a": 0.0}
DRAFT = {"accuracy": "draft"}
REQUESTS = {
    "unitary": UNITARY,
    "polarized molecules": {"beta_mu": [-2.0, -3.0], "inv_a": 1.0},
    "two dimensions": {"beta_mu": 0.0, "inv_a": 0.7, "dimension": 2},
    "virial": {"beta_mu": -3.0, "inv_a": 0.5, "theory": "virial", **DRAFT},
    "superfluid": {"beta_mu": 4.0, "inv_a": 0.0, "phase": "any", **DRAFT},
    "transport": {"beta_mu": 0.0, "inv_a": 0.0, "transport": True, "susceptibilities": True, **DRAFT},
    "cloud": {"T_over_TF": 0.6, "inv_kFa": 0.0, "trap": "harmonic", "spectra": False, **DRAFT},
    "quench": {"beta_mu": 1.0, "inv_a": 0.0, "quench": {"t_max": 1.0}},
}
AGREEMENT = 1e-4  # relative, in each number and in the norm of each stored array; `fine` promises no more
# A quench's drifts are the small remains of sums in single precision. They move by 1e-2 of themselves when beta_mu
# moves by 1e-6, so only the certificate holds them.
DRIFTS = ("opening_density", "opening_energy", "whole_density", "whole_energy")


def measured(request: dict) -> dict:
    outcome = answer(normalised(request))
    arrays = {name: it for name, it in outcome.state()[0].items() if name not in DRIFTS}
    sizes = {name: float(np.linalg.norm(np.nan_to_num(it).ravel())) for name, it in arrays.items()}
    summary = outcome.summary()
    numbers = {name: it for name, it in summary.items() if isinstance(it, float) and name != "residual"}
    return {"met": summary["certificate"]["met"], "numbers": numbers | sizes}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", type=Path)
    parser.add_argument("--compare", type=Path)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    found = {name: measured(request) for name, request in REQUESTS.items()}
    if args.save:
        args.save.write_text(json.dumps(found))
    others = json.loads(args.compare.read_text()) if args.compare else found
    is_well = True
    for name, ours in found.items():
        theirs = others[name]["numbers"]
        gap, worst = max((abs(it - theirs[key]) / (abs(it) + 1e-6), key) for key, it in ours["numbers"].items())
        difference = f"; the largest difference is {gap:.1e}, in {worst}" if args.compare else ""
        print(f"{name}: accuracy {'met' if ours['met'] else 'MISSED'}{difference}")
        is_well &= ours["met"] and gap <= AGREEMENT
    return int(not is_well)


if __name__ == "__main__":
    sys.exit(main())
