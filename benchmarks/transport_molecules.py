"""The dc transport of gases with molecules over that of kinetic theory: python -m benchmarks.transport_molecules FOLDER

Each solve takes up to a minute, and is kept in FOLDER.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np

import lwcore
from benchmarks import mixture
from lwcore.requests.cautions import CAUTIONS

GASES = {  # beta mu, by inv_a
    0.5: (-3.0,),
    1.0: (-4.0, -2.0, -0.5),
    1.25: (-4.0, -2.0, -1.0),
    1.5: (-6.5, -5.0, -4.0, -3.0, -2.2, -1.6),
    1.75: (-3.5,),
    1.95: (-6.0, -4.3, -3.2),
}
COMPARED = ("shear_viscosity", "thermal_conductivity", "spin_conductivity")


def solved(folder: Path, beta_mu: float, inv_a: float) -> lwcore.Solution:
    if not (path := folder / f"tr_{beta_mu}_{inv_a}.lw").exists():
        lwcore.solve(lwcore.Gas(beta_mu, inv_a), "draft", transport=True).save(path)
    return lwcore.load(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    (folder := parser.parse_args().folder).mkdir(exist_ok=True)
    warnings.simplefilter("ignore", lwcore.TheoryWarning)
    print("inv_a  beta_mu  T/T_F  bound    eta  kappa  sigma_s  met  warnings")
    for beta_mu, inv_a in ((mu, coupling) for coupling, mus in GASES.items() for mu in mus):
        result = solved(folder, beta_mu, inv_a).summary()
        atoms, density = 2 * np.exp(beta_mu) / (4 * np.pi) ** 1.5, result["density"]
        kinetic = mixture.coefficients(inv_a, atoms, (density - atoms) / 2)
        ratios = "".join(f"{result['transport'][name] / kinetic[name]:7.2f}" for name in COMPARED)
        warned = [name for name, it in CAUTIONS.items() if it.level == "warnings" and it.sentence(result)]
        gas = f"{inv_a:5.2f} {beta_mu:8.1f} {result['T_over_TF']:6.2f} {1 - atoms / density:6.3f}"
        print(gas + ratios, result["certificate"]["met"], *warned, flush=True)


if __name__ == "__main__":
    main()
