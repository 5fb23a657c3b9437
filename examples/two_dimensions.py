"""The figures and the comparisons of docs/two-dimensions.md: python examples/two_dimensions.py FOLDER"""

import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize_scalar

from lwcore import Gas, GasAtDensity, Solution, solve
from lwcore.model.errors import TheoryWarning

# Boettcher et al., PRL 116, 045303 (2016): beta E_b, and the largest n/n_free over mu.
EXPERIMENT = {0.45: 2.15, 1.2: 3.66, 2.0: 4.72, 3.1: 8.73, 5.0: 22.6, 8.2: 120}
# Shi, Chiesa and Zhang, PRA 92, 033603 (2015): ln(k_F a), and C/k_F^4 at T = 0 from the slope of their energies.
MONTE_CARLO = {0.24: 0.657, 0.73: 0.283, 1.20: 0.139, 1.69: 0.0765}
LN_KFA = 0.8


def at(T_over_TF: float, ln_kFa: float, spectra: bool = False) -> Solution:
    return solve(GasAtDensity(T_over_TF, ln_kFa=ln_kFa, dimension=2), spectra=spectra)


def spectra(path: Path) -> None:
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(13, 3.9), layout="constrained")
    edges, momenta = np.linspace(-3, 3, 241), np.linspace(0, 2, 101)
    omega, cold = (edges[1:] + edges[:-1]) / 2, at(0.14, LN_KFA, spectra=True)
    E_F = cold.k_F**2
    fermions = E_F * cold.cell_average("spectral", momenta * cold.k_F, edges * E_F)
    pairs = cold.cell_average("pair_keldysh", momenta * cold.k_F, edges * E_F)
    for axes, values, name, label, norm in (
        (left, fermions, "p", "$A\\,E_F$", "linear"),
        (middle, pairs, "q", "$A_\\mathrm{pair}\\coth(\\omega/2T)\\,k_F^2/E_F$", "log"),
    ):
        limits = {"vmin": 0.1, "vmax": 1000} if norm == "log" else {}
        figure.colorbar(axes.pcolormesh(momenta, omega, values.T, cmap="magma", norm=norm, **limits), label=label)
        axes.set(xlabel=f"${name}/k_F$", ylabel="$\\omega/E_F$")
    left.set_title(f"fermions, $T/T_F$ = 0.14, $\\ln(k_F a)$ = {LN_KFA}")
    middle.set_title("pairs")
    for T_over_TF in (1.0, 0.45, 0.25, 0.14):
        gas = at(T_over_TF, LN_KFA, spectra=True)
        right.plot(omega, 4 * np.pi * gas.cell_average("dos", None, edges * gas.k_F**2), label=f"{T_over_TF:g}")
    right.set(xlabel="$\\omega/E_F$", ylabel="density of states over $m/2\\pi$", title="the pseudogap", xlim=(-3, 3))
    right.legend(title="$T/T_F$")
    figure.savefig(path, dpi=110)


def scale_anomaly(path: Path) -> None:
    def anomaly(T_over_TF: float, ln_kFa: float) -> float:
        gas = at(T_over_TF, ln_kFa)
        return (gas.thermodynamics.pressure - gas.thermodynamics.energy) / (gas.density * gas.k_F**2)

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained", sharey=True)
    for T_over_TF in (0.125, 0.3, 1.0):
        couplings = np.linspace(0, 2.2, 12)
        left.semilogy(couplings, [anomaly(T_over_TF, each) for each in couplings], label=f"$T/T_F$ = {T_over_TF:g}")
    left.plot(list(MONTE_CARLO), list(MONTE_CARLO.values()), "ko", label="Monte Carlo, $T$ = 0")
    left.set(xlabel="$\\ln(k_F a)$", ylabel="$(P - E)/(n E_F) = C/k_F^4$")
    for ln_kFa in (0.0, 0.5, 1.0, 1.5):
        temperatures = np.geomspace(0.125, 4, 14)
        right.loglog(
            temperatures, [anomaly(each, ln_kFa) for each in temperatures], label=f"$\\ln(k_F a)$ = {ln_kFa:g}"
        )
    right.set_xticks([0.125, 0.25, 0.5, 1, 2, 4], ["0.125", "0.25", "0.5", "1", "2", "4"])
    right.set_xticks([], minor=True)
    right.set(xlabel="$T/T_F$", ylim=(0.02, 1.2))
    for axes in (left, right):
        axes.legend(loc="lower left", ncols=2)
        axes.grid(alpha=0.3, which="both")
    figure.savefig(path, dpi=110)


def comparisons() -> None:
    for beta_eb, measured in EXPERIMENT.items():

        def ratio(beta_mu: float, inv_a: float = (beta_eb / 2) ** 0.5) -> float:
            return solve(Gas(beta_mu, inv_a, 2), spectra=False).density * 2 * np.pi / np.logaddexp(0, beta_mu)

        found = minimize_scalar(
            lambda mu: -ratio(mu), bounds=(-beta_eb / 2 - 2, 1 - beta_eb / 2), options={"xatol": 0.02}
        )
        print(f"beta E_b {beta_eb}: largest n/n_free {-found.fun:.3g}, measured {measured}")
    for ln_kFa, contact in MONTE_CARLO.items():
        gas = at(0.15, ln_kFa)
        print(f"ln(k_F a) {ln_kFa}: C/k_F^4 {gas.contact / gas.k_F**4:.3g} at T/T_F = 0.15, Monte Carlo {contact}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", TheoryWarning)
    spectra(Path(sys.argv[1], "two_dimensions.png"))
    scale_anomaly(Path(sys.argv[1], "scale_anomaly.png"))
    comparisons()
