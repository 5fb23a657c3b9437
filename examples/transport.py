"""The figure and the comparisons of docs/transport.md: python examples/transport.py FOLDER"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.interpolate import CubicSpline

from lwcore import Gas, Solution, solve

BETA_MU = (2.55, 2.4, 2.0, 1.5, 1.0, 0.5, 0.0, -0.5, -1.0, -2.0, -3.0)
# Enss, PRL 123, 205301 (2019), Fig. 3c, as kept in colinjdale/ChiPyLab: T/T_F, and dC/d(1/a) over 18 pi n.
SUM_RULE = {0.16: 0.234, 0.25: 0.185, 0.5: 0.147, 1.0: 0.100, 2.0: 0.0545}
FIRST_MATSUBARA = 2 * np.pi


def numbers(gas: Solution) -> dict[str, float]:
    """Beside those of the result: the two sum rules, and D_s if one Drude peak were read off imaginary time."""
    found = {name: np.nan if it is None else it for name, it in gas.summary()["transport"].items()}
    static, omega = gas.susceptibilities(), np.geomspace(1e-6, 1e6, 3000)
    kept = gas.spin_conductivity(omega) * omega / (1 + (omega / FIRST_MATSUBARA) ** 2)
    share = 2 / np.pi * np.trapezoid(kept, np.log(omega)) / (2 * gas.density)
    return found | {
        "T": gas.T_over_TF,
        "isothermal": static["contact_isothermal"] / (18 * np.pi * gas.density),
        "adiabatic": static["contact_adiabatic"] / (18 * np.pi * gas.density),
        "drude": gas.density * share / (FIRST_MATSUBARA * (1 - share) * static["spin_susceptibility"]),
    }


def draw(rows: dict[str, np.ndarray], path: Path) -> None:
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(13, 4.1), layout="constrained")
    T, published = rows["T"], {"linestyle": "--", "linewidth": 1}
    left.loglog(T, rows["eta_over_s"], ".-", label="lwspectra")
    left.axhline(7 / (4 * np.pi), color="C0", label="least: Enss, Haussmann, Zwerger 2011", **published)
    left.axhspan(0.4, 0.6, color="0.9", label="least, measured: Bluhm, Hou, Schäfer 2017")
    left.set(ylabel="$\\eta/s$ in $\\hbar/k_B$", title="shear viscosity", ylim=(0.35, 25))
    for name in ("spin", "sound", "thermal"):
        middle.loglog(T, rows[f"{name}_diffusivity_times_m"], ".-", label=name)
    middle.axhline(1.3, color="C0", label="least $D_s$: Enss, Haussmann 2012", **published)
    middle.set(ylabel="$D$ in $\\hbar/m$", title="diffusivities", ylim=(0.8, 100))
    right.loglog(T, rows["isothermal"], ".-", label="sum rule with the delta function")
    right.loglog(list(SUM_RULE), list(SUM_RULE.values()), "o", color="C0", mfc="none", ms=9, label="Enss 2019")
    right.loglog(T, rows["adiabatic"], ".-", label="sum rule without it")
    right.loglog(T, rows["zeta_kFa2_over_n"], ".-", label="dc value, where it is resolved")
    right.set(ylabel="$\\zeta\\,(k_F a)^2/n$; sum rules in $E_F$", title="contact correlation", ylim=(0.001, 0.3))
    for axes in (left, middle, right):
        axes.set_xlabel("$T/T_F$")
        axes.set_xticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
        axes.tick_params(which="minor", labelbottom=False, labelleft=False)
        axes.legend(fontsize=8.5, loc="lower left" if axes is right else "upper left")
    left.set_yticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
    figure.savefig(path, dpi=110)


def main(folder: Path) -> None:
    each = [numbers(solve(Gas(beta_mu), transport=True)) for beta_mu in BETA_MU]
    rows = {name: np.array([it[name] for it in each]) for name in each[0]}
    draw(rows, folder / "transport.png")
    fine = np.geomspace(rows["T"][0], 2, 500)
    for name, sign in {"eta_over_s": 1, "spin_diffusivity_times_m": 1, "drude": 1, "spin_drag_over_EF": -1}.items():
        values = CubicSpline(np.log(rows["T"]), rows[name])(np.log(fine))
        best = (sign * values).argmin()
        print(f"{name}: {values[best]:.3f} at T/T_F = {fine[best]:.2f}")
    for name in (
        "T",
        "eta_over_n",
        "sound_diffusivity_times_m",
        "prandtl_number",
        "zeta_kFa2_over_n",
        "isothermal",
        "adiabatic",
    ):
        print(name, rows[name].round(4))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
