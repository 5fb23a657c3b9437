"""The figure of docs/superfluid.md: python examples/superfluid.py docs/figures/superfluid.png"""

import sys

import matplotlib.pyplot as plt
import numpy as np

from lwcore import GasAtDensity, solve

TEMPERATURES = (0.25, 0.16, 0.14, 0.05)  # T/T_F; the normal gas ends at 0.15
MOMENTA, EDGES, DETUNINGS = np.linspace(0.01, 1.8, 150), np.linspace(-2, 2, 161), np.linspace(-0.8, 2, 281)


def centres(edges: np.ndarray) -> np.ndarray:
    return (edges[1:] + edges[:-1]) / 2


def draw(path: str) -> None:
    figure = plt.figure(figsize=(12.5, 9), layout="constrained")
    above, below = figure.subfigures(2, height_ratios=(2, 1))
    maps, (dos, rf) = above.subplots(2, len(TEMPERATURES), sharex="row", sharey=True), below.subplots(1, 2)
    for (fermions, pairs), T_over_TF, colour in zip(maps.T, TEMPERATURES, ("C3", "C1", "C2", "C0"), strict=True):
        s = solve(GasAtDensity(T_over_TF), phase="any")
        k_F, E_F, label = s.k_F, s.k_F**2, f"$T/T_F$ = {T_over_TF}, {s.phase}"
        spectra = (
            s.spectral(MOMENTA * k_F, omega_edges=EDGES * E_F) * E_F,
            s.pair_keldysh(MOMENTA * k_F, omega_edges=EDGES * E_F) * k_F,
        )
        images = [
            axes.pcolormesh(MOMENTA, centres(EDGES), values.T.clip(low), cmap="magma", norm="log", vmin=low, vmax=high)
            for axes, values, (low, high) in zip((fermions, pairs), spectra, ((0.01, 20), (1, 3000)), strict=True)
        ]
        fermions.set(title=label, xlabel="$p/k_F$")
        pairs.set(xlabel="$q/k_F$")
        dos.plot(centres(EDGES), s.dos(omega_edges=EDGES * E_F) * 4 * np.pi**2 / k_F, colour)
        rf.plot(centres(DETUNINGS), s.rf_per_atom(omega_edges=DETUNINGS * E_F) * E_F, colour, label=label)
    labels = "fermions: $A\\,E_F$", "pairs: $A_\\mathrm{pair}\\coth(\\omega/2T)\\,k_F^3/E_F$"
    for row, image, label in zip(maps, images, labels, strict=True):
        above.colorbar(image, ax=row, label=label, pad=0.01)
        row[0].set(ylabel="$\\omega/E_F$")
    dos.set(xlabel="$\\omega/E_F$", ylabel="density of states, over\nthe ideal gas's at $E_F$", xlim=(-2, 2), ylim=0)
    rf.set(xlabel="rf detuning$/E_F$", ylabel="rf ejection for one atom, $I\\,E_F$", xlim=(-0.8, 2), ylim=0)
    rf.legend(frameon=False, fontsize="small")
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    draw(sys.argv[1])
