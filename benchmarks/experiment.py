"""How far the theory lies from nature at unitarity: python -m benchmarks.experiment FILE

FILE is the equation of state of Ku, Sommer, Cheuk and Zwierlein, Science 335, 563 (2012). The repository
ewolf20/BEC1-Analysis keeps it as Experimental_Unitary_Fermi_Gas_EOS.csv.
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from lwcore import Gas, solve

NORMAL = [2.64, 2.5, 2.25, 2, 1.6, 1.2, 0.8, 0.4, 0, -0.5, -1, -1.6, -2.3]  # beta mu
SUPERFLUID = [2.5, 2.6, 2.8, 3.1, 3.5, 4.1]
MEASURED_TC = 0.167
COMPARED = ("k/k0", "Cv/Nk", "P/P0", "S/Nk", "mu/E_F")
BANDS = [(0.0, 0.15), (MEASURED_TC, 0.2), (0.2, 0.5), (0.5, 3.0)]  # of T/T_F
POLARONS = [12.0, 20.0, 30.0]  # the majority's beta mu


def theory(beta_mu: float, phase: str) -> dict[str, float]:
    solution = solve(Gas(beta_mu), spectra=False, phase=phase)
    found = solution.summary()
    row = {"betamu": beta_mu, "T/T_F": found["T_over_TF"], "mu/E_F": found["mu_over_EF"][0]}
    row |= {"P/P0": 2.5 * found["pressure_over_nEF"], "S/Nk": found["entropy_per_particle"]}
    if phase == "normal":
        slopes = solution.susceptibilities()
        row |= {"k/k0": slopes["compressibility_over_kappa0"], "Cv/Nk": slopes["heat_capacity_per_particle"]}
    return row


def columns(rows: list[dict]) -> dict[str, np.ndarray]:
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def at(branch: dict[str, np.ndarray], name: str, by: str, places: np.ndarray) -> np.ndarray:
    order = branch[by].argsort()
    return CubicSpline(branch[by][order], branch[name][order], extrapolate=False)(places)


def compare(data: dict[str, np.ndarray], normal: dict[str, np.ndarray], superfluid: dict[str, np.ndarray]) -> None:
    for low, high in BANDS:
        branch = normal if low else superfluid
        band = {name: it[(data["T/T_F"] > low) & (data["T/T_F"] <= high)] for name, it in data.items()}
        print(f"T/T_F from {band['T/T_F'].min():.3f} to {band['T/T_F'].max():.3f}, {len(band['T/T_F'])} points")
        logarithmic = {"betamu": branch["betamu"], "ln": np.log(branch["T/T_F"])}
        ratios = {"n at a given mu": (band["T/T_F"] / np.exp(at(logarithmic, "ln", "betamu", band["betamu"]))) ** 1.5}
        ratios |= {name: at(branch, name, "T/T_F", band["T/T_F"]) / band[name] for name in COMPARED if name in branch}
        slopes = [name for name in COMPARED[:2] if name in branch]
        ratios |= {f"{name} at a given mu": at(branch, name, "betamu", band["betamu"]) / band[name] for name in slopes}
        for name, ratio in ratios.items():
            miss = 100 * (ratio - 1) if name != "mu/E_F" else (ratio - 1) * band[name]
            print(f"    {name:20} {np.nanmin(miss):+7.3f} to {np.nanmax(miss):+7.3f}, mean {np.nanmean(miss):+7.3f}")
    print("All are theory over experiment in percent, but mu/E_F, which is the difference.")


def polarons() -> None:
    for beta_mu in POLARONS:
        solution = solve(Gas((beta_mu, -0.7 * beta_mu - 8)))
        fermi_energy, found = solution.k_F**2 * (1 + solution.polarization) ** (2 / 3), solution.polaron()
        print(
            f"polaron at T/T_F = {1 / fermi_energy:.3f}: E = {found['energy'] / fermi_energy:.4f} E_F,",
            f"Z = {found['residue']:.3f}, m*/m = {found['effective_mass']:.3f}, met: {solution.certificate['met']}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    given = parser.parse_args()
    data = columns(list(csv.DictReader(given.file.read_text(encoding="utf-8-sig").splitlines())))
    normal = columns([theory(beta_mu, "normal") for beta_mu in NORMAL])
    superfluid = columns([theory(beta_mu, "superfluid") for beta_mu in SUPERFLUID])
    compare(data, normal, superfluid)
    polarons()


if __name__ == "__main__":
    main()
