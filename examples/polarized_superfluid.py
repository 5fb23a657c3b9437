"""The figure of docs/polarized-superfluid.md: python examples/polarized_superfluid.py FILE"""

import re
import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

from lwcore import Gas, GasAtDensity, PhaseSeparatedError, SuperfluidError, solve

FIELDS = (0, 0.7, 1.5, 2.5, 4.2, 6, 8.2, 11.5, 14.7)  # beta h along the end of the normal gas
SEPARATED = ((0.032, 0.18), (0.038, 0.2), (0.043, 0.21))  # T/T_F and polarization, of gases that are refused
SHOWN = GasAtDensity(0.06, 0, 0.2)
MOMENTA, EDGES = np.linspace(0, 1.6, 65), np.linspace(-2, 2, 161)


def normal_end(field: float) -> tuple[float, float]:
    """The polarization and T/T_F."""
    mu = np.hypot(3, field)  # well past it
    try:
        solve(Gas((mu + field, mu - field)), "draft", spectra=False)
    except SuperfluidError as error:
        mu = error.beta_mu_c - 0.005
    s = solve(Gas((mu + field, mu - field)), "draft", spectra=False)
    return s.polarization, s.T_over_TF


def superfluid_end(T_over_TF: float, polarization: float) -> tuple[float, float]:
    """The same, as the refusal names them."""
    try:
        solve(GasAtDensity(T_over_TF, 0, polarization), "draft", phase="superfluid", spectra=False)
    except PhaseSeparatedError as error:
        found = re.search(r"T/T_F = ([\d.]+) and the polarization ([\d.]+)", str(error))
        return float(found[2]), float(found[1])
    return np.nan, np.nan


def draw(path: str) -> None:
    figure, (diagram, *maps) = plt.subplots(1, 3, figsize=(13, 4.2), layout="constrained")
    diagram.plot(*np.transpose([normal_end(field) for field in FIELDS]), "C0.-", label="the normal gas ends")
    diagram.plot(*np.transpose([superfluid_end(*gas) for gas in SEPARATED]), "C3s-", label="the superfluid goes soft")
    diagram.errorbar(0, 0.167, 0.013, fmt="ko", label="measured: Ku et al., arXiv:1110.3309")
    diagram.plot(SHOWN.polarization, SHOWN.T_over_TF, "C2*", markersize=12, label="the gas of the spectra")
    for words, x, y in (("superfluid", 0.06, 0.08), ("normal", 0.25, 0.125), ("separated", 0.135, 0.02)):
        diagram.text(x, y, words)
    diagram.set(xlabel="polarization", ylabel="$T/T_F$", xlim=(-0.01, 0.33), ylim=(0, 0.24))
    diagram.legend(frameon=False, fontsize="small", loc="upper right")
    s = solve(SHOWN, "draft", phase="superfluid")
    scale = LogNorm(0.02, 8)
    for axes, spin, role in zip(maps, ("up", "down"), ("majority", "minority"), strict=True):
        values = s.spectral(MOMENTA, omega_edges=EDGES, spin=spin, units="fermi").T.clip(0.02)
        image = axes.pcolormesh(MOMENTA, (EDGES[1:] + EDGES[:-1]) / 2, values, cmap="magma", norm=scale)
        axes.axhline(0, color="w", linewidth=0.6)
        axes.set(title=f"{spin}, the {role}", xlabel="$p/k_F$", ylabel="$\\omega/E_F$")
    figure.colorbar(image, ax=maps, label="$A\\,E_F$", pad=0.01)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    draw(sys.argv[1])
